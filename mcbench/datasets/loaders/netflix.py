"""The Netflix Prize's ratings, which the user brings."""

import tarfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath
from typing import IO

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sources.cache import cached, checksum
from mcbench.datasets.sources.folders import resolve
from mcbench.datasets.sources.provenance import MARKER, Standing
from mcbench.errors import InputError
from mcbench.formats.netflix import NO_RATINGS, read_movies
from mcbench.formats.ordering import renumber
from mcbench.formats.streams import File, decode, find, is_zip, members, text_blocks
from mcbench.linalg.arrays import Array

PUBLISHED_RATINGS = 100_480_507
COMBINED, PER_MOVIE, TAR, PROBE = "combined_data_*.txt", "mv_*.txt", "training_set.tar*", "probe.txt"
LAYOUTS = (COMBINED, f"{COMBINED}.gz", PER_MOVIE, f"training_set/{PER_MOVIE}", TAR, "nf_prize_dataset.tar*")


@loader("netflix")
class Netflix(Loader):
    """The Netflix Prize, customers by movies, from your own copy."""

    path: Path | None = None
    probe: bool = False

    def held_out(self) -> frozenset[str]:
        return frozenset({"test"} if self.probe else ())

    def _copy(self, folders: Folders) -> "_Copy":
        places = [resolve(self.path, folders)] if self.path else [folders.data / "netflix", folders.data]
        for place in (root / inner for root in places for inner in ("", "download")):
            if ratings := _rating_files(place):
                is_whole = _is_tar(ratings[0]) and not ratings[0].path.match(TAR)
                probe = (_nearby(place, PROBE) or (ratings[0] if is_whole else None)) if self.probe else None
                if self.probe and probe is None:
                    raise InputError(f"`probe: true` needs probe.txt beside the ratings of {place}")
                return _Copy(ratings, probe, generated=_nearby(place, MARKER) is not None)
        raise InputError(
            f"the Netflix Prize data is not in {places[0]}, and cannot be downloaded. Put nf_prize_dataset.tar.gz, "
            "training_set.tar, the folder training_set, or combined_data_1.txt to _4.txt there, or set `path`"
        )

    def locate(self, folders: Folders) -> Source:
        copy = self._copy(folders)
        return Source(copy.standing().title("Netflix Prize"), copy.paths())

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        copy = self._copy(folders)
        return cached(folders, copy.paths(), ["netflix", self.probe], copy.parse)


@dataclass(frozen=True)
class _Copy:
    ratings: tuple[File, ...]
    probe: File | None
    generated: bool

    def paths(self) -> tuple[Path, ...]:
        """A folder stands for its 17,770 files."""
        paths = [file.path for file in (*self.ratings, self.probe) if file]
        many = len(self.ratings) > 1
        return tuple(dict.fromkeys(path.parent if many and path.match(PER_MOVIE) else path for path in paths))

    def standing(self) -> Standing:
        if self.generated:
            return Standing.GENERATED
        count = _count_ratings(self.ratings, tuple(map(checksum, self.paths())))
        return Standing.UNVERIFIED if count == PUBLISHED_RATINGS else Standing.DIFFERENT

    def parse(self) -> Dataset:
        """In the order of the movies, so that every layout splits alike."""
        if not (movies := read_movies(_texts(self.ratings, PER_MOVIE, COMBINED, TAR), rated=True)):
            raise InputError(f"{self.ratings[0]} has no entries")
        in_probe = _find_probe(movies, self.probe) if self.probe else None
        counts, ratings = list(map(len, movies.values())), np.concatenate(list(movies.values()))
        del movies
        (rows, height), columns = (
            renumber(ratings["customer"].copy()),
            np.arange(len(counts), dtype=np.int32).repeat(counts),
        )
        whole = Observed.of((height, len(counts)), (rows, columns), ratings["stars"].astype(np.float32))
        return Dataset(whole) if in_probe is None else Dataset(whole.subset(~in_probe), test=whole.subset(in_probe))


def _rating_files(place: Path) -> tuple[File, ...]:
    if place.is_dir():
        found = next((paths for layout in LAYOUTS if (paths := sorted(place.glob(layout)))), [])
        return tuple(File(path) for path in found)
    if place.is_file() and is_zip(place):
        names = sorted(name for name in members(place) if PurePosixPath(name).match(COMBINED))
        return tuple(File(place, name) for name in names)
    return (File(place),) if place.is_file() else ()


def _nearby(place: Path, name: str) -> File | None:
    beside = place.is_file() or place.name == "training_set"
    return find(place, name) or (find(place.parent, name) if beside else None)


def _is_tar(file: File) -> bool:
    return ".tar" in file.path.suffixes or file.path.suffix == ".tgz"


def _texts(files: Iterable[File], *patterns: str) -> Iterator[tuple[str, Iterable[str]]]:
    """Each file's name and blocks. Of a tar archive, or one inside it, those of the members that match."""

    def unpack(stream: IO[bytes], name: str) -> Iterator[tuple[str, Iterable[str]]]:
        with tarfile.open(fileobj=stream, mode="r:*") as archive:
            for member in archive:
                path, inner = PurePosixPath(member.name), f"{name}/{member.name}"
                if member.isfile() and any(map(path.match, patterns)) and (own := archive.extractfile(member)):
                    yield from unpack(own, inner) if path.match(TAR) else [(inner, decode(own, inner, "utf-8"))]

    for file in files:
        if _is_tar(file):
            with file.open() as stream:
                yield from unpack(stream, str(file))
        else:
            yield str(file), text_blocks(file)


@cache
def _count_ratings(files: tuple[File, ...], _checksums: tuple[str, ...]) -> int:
    return sum(block.count(",") for _, blocks in _texts(files, PER_MOVIE, COMBINED, TAR) for block in blocks) // 2


def _find_probe(movies: dict[int, Array], file: File) -> Array:
    """Which ratings the probe set lists."""
    if not (probe := read_movies(_texts([file], PROBE), rated=False)):
        raise InputError(f"{file} has no entries of a probe set")
    for movie, listed in probe.items():
        for customer in listed["customer"][~np.isin(listed["customer"], movies.get(movie, NO_RATINGS)["customer"])]:
            fault = f"{file} lists customer {customer} under movie {movie}, but the ratings have no such entry"
            raise InputError(f"{fault}; is a file missing?")
    found = [np.isin(own["customer"], probe.get(movie, NO_RATINGS)["customer"]) for movie, own in movies.items()]
    if all(map(np.all, found)):
        raise InputError(f"{file} lists every rating, which leaves none to train on")
    return np.concatenate(found)
