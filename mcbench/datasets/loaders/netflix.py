"""The Netflix Prize's ratings, which the user brings."""

import tarfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache
from pathlib import Path, PurePosixPath

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sources.cache import cached, checksum
from mcbench.datasets.sources.folders import resolve
from mcbench.datasets.sources.provenance import MARKER, Standing
from mcbench.errors import InputError
from mcbench.formats.netflix import ID_LIMIT, BlockParser
from mcbench.formats.ordering import renumber
from mcbench.formats.streams import File, decode, find, is_zip, members, reading, text_blocks
from mcbench.linalg.arrays import Array
from mcbench.linalg.pattern import arrange, group
from mcbench.linalg.threads import kernel

PUBLISHED_RATINGS = 100_480_507
COMBINED, PER_MOVIE = "combined_data_*.txt", "mv_*.txt"
LAYOUTS = (COMBINED, f"{COMBINED}.gz", PER_MOVIE, f"training_set/{PER_MOVIE}", "training_set.tar*")


@loader("netflix")
class Netflix(Loader):
    """The Netflix Prize, customers by movies, from your own copy."""

    path: Path | None = None
    probe: bool = False

    def held_out(self) -> frozenset[str]:
        return frozenset({"test"} if self.probe else ())

    def _copy(self, folders: Folders) -> "_Copy":
        places = [resolve(self.path, folders)] if self.path else [folders.data / "netflix", folders.data]
        for place in places:
            if ratings := _rating_files(place):
                probe = _nearby(place, "probe.txt") if self.probe else None
                if self.probe and probe is None:
                    raise InputError(f"`probe: true` needs probe.txt beside the ratings of {place}")
                return _Copy(ratings, probe, generated=_nearby(place, MARKER) is not None)
        raise InputError(
            f"the Netflix Prize data is not in {places[0]}, and cannot be downloaded. Put training_set.tar, "
            "the folder training_set, or combined_data_1.txt to combined_data_4.txt there, or set `path`"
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
        customers, movies, stars = _read(self.ratings, rated=True)
        in_probe = _find_probe(customers, movies, self.probe) if self.probe else None
        customers, m = renumber(customers)
        movies, n = renumber(movies)

        def part(chosen: Array | slice) -> Observed:
            return Observed.of((m, n), (customers[chosen], movies[chosen]), stars[chosen].astype(np.float32))

        if in_probe is None:
            return Dataset(part(slice(None)))
        return Dataset(part(~in_probe), test=part(in_probe))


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


def _blocks(files: Iterable[File]) -> Iterator[tuple[str, str]]:
    """Blocks of text with their file's name, from inside tar archives too."""
    for file in files:
        if ".tar" not in file.path.suffixes and file.path.suffix != ".tgz":
            yield from ((str(file), block) for block in text_blocks(file))
            continue
        with reading(file), tarfile.open(file.path) as archive:
            for member in archive:
                wanted = any(fnmatch(PurePosixPath(member.name).name, form) for form in (PER_MOVIE, COMBINED))
                if wanted and member.isfile() and (stream := archive.extractfile(member)):
                    name = f"{file}/{member.name}"
                    yield from ((name, block) for block in decode(stream, name))


@cache
def _count_ratings(files: tuple[File, ...], _checksums: tuple[str, ...]) -> int:
    return sum(block.count(",") for _, block in _blocks(files)) // 2


def _read(files: tuple[File, ...], *, rated: bool) -> list[Array]:
    """Customers, movies and stars in the order of the movies, so that every layout splits alike."""
    parser = BlockParser(rated=rated)
    for name, block in _blocks(files):
        parser.feed(name, block)
    columns = parser.finish()
    if not len(columns[0]):
        raise InputError(f"{files[0]} has no entries")
    _, order = group(columns[1], int(columns[1].max()) + 1)
    return [arrange(column, order) for column in columns]


def _find_probe(customers: Array, movies: Array, probe: File) -> Array:
    """Which ratings the probe set lists."""
    probe_customers, probe_movies, _ = _read((probe,), rated=False)
    found = _match(customers, movies, probe_customers, probe_movies)
    if found.min() < 0:
        lost = found.argmin()
        raise InputError(
            f"{probe} lists customer {probe_customers[lost]} under movie {probe_movies[lost]}, "
            "but the ratings have no such entry; is a file missing?"
        )
    if len(found) == len(movies):
        raise InputError(f"{probe} lists every rating, which leaves none to train on")
    chosen = np.zeros(len(movies), bool)
    chosen[found] = True
    return chosen


@kernel
def _match(customers: Array, movies: Array, probe_customers: Array, probe_movies: Array) -> Array:
    """Each probe entry's number among the ratings, or -1. Both lists are in the order of the movies."""
    latest = np.full(ID_LIMIT, -1, np.int32)
    found = np.empty(len(probe_movies), np.int32)
    entry = 0
    for place, movie in enumerate(probe_movies):
        while entry < len(movies) and movies[entry] <= movie:
            latest[customers[entry]] = entry
            entry += 1
        match = latest[probe_customers[place]]
        found[place] = match if match >= 0 and movies[match] == movie else -1
    return found
