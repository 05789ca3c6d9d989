"""Five kinds of links among YouTube's users (Tang, Wang and Liu 2009), in Arizona State University's layout."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from pydantic import Field

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sources.cache import cached
from mcbench.datasets.sources.folders import resolve
from mcbench.datasets.sources.provenance import MARKER, Standing
from mcbench.datasets.split import mirrored
from mcbench.errors import InputError
from mcbench.formats.ordering import repeats
from mcbench.formats.streams import File, find
from mcbench.formats.text.entries import read_numbered

USERS, SLICES, ENTRIES = 15_088, 5, 27_257_790
_PLACES = ("asu-youtube", "YouTube-dataset", "YouTube-dataset.zip", "asu-youtube/YouTube-dataset.zip")
_INSIDE = ("", "data", "YouTube-dataset/data")


@loader("youtube")
class YouTube(Loader):
    """Users by users by five kinds of link. The files are yours to bring."""

    path: Path | None = None
    slices: int = Field(default=SLICES, gt=0, le=SLICES)  # the first so many
    users: int | None = Field(default=None, gt=1)  # a random subset, drawn anew for each repeat
    keep_pairs: bool = False  # split (i, j) and (j, i) together

    def _files(self, folders: Folders) -> list[File]:
        roots = [resolve(self.path, folders)] if self.path else [folders.data / place for place in _PLACES]
        first = next((file for root in roots for inner in _INSIDE if (file := find(root / inner, "1-edges.csv"))), None)
        if first is None:
            raise InputError(
                f"{roots[0]} does not hold 1-edges.csv. YouTube cannot be downloaded: "
                "get YouTube-dataset.zip from ASU's Social Computing Data Repository and put it there"
            )
        files = [first]
        for number in range(2, self.slices + 1):
            if (file := first.beside(f"{number}-edges.csv")) is None:
                raise InputError(
                    f"{number}-edges.csv is not beside {first}. The papers' data has {SLICES} slices; "
                    f"to run on what is there, set dataset.slices to {number - 1}"
                )
            files.append(file)
        return files

    def locate(self, folders: Folders) -> Source:
        files = self._files(folders)
        name = f"YouTube, {self.users:,} users" if self.users else "YouTube"
        if files[0].beside(MARKER):
            title = Standing.GENERATED.title(name)
        elif self.slices < SLICES:
            title = f"{name}, {self.slices} of {SLICES} slices (not the papers' data)"
        else:
            pairs = self._pairs(folders)
            is_whole = pairs.shape[0] == USERS and 2 * len(pairs) - np.equal(*pairs.indices[:2]).sum() == ENTRIES
            title = (Standing.UNVERIFIED if is_whole else Standing.DIFFERENT).title(name)
        return Source(title, tuple(dict.fromkeys(file.path for file in files)))

    def _pairs(self, folders: Folders) -> Observed:
        files = self._files(folders)
        settings = ["youtube", [file.member for file in files]]
        return cached(folders, [file.path for file in files], settings, lambda: Dataset(_read(files))).train

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        pairs = self._pairs(folders)
        pairs = _among(pairs, self.users, rng) if self.users else pairs
        return Dataset(pairs, is_half=True) if self.keep_pairs else Dataset(mirrored(pairs))


def _read(files: list[File]) -> Observed:
    """Each pair once, with the smaller user first."""
    columns = []
    for number, file in enumerate(files):
        edges = read_numbered(file, order=2)
        edges = replace(edges, indices=(np.minimum(*edges.indices), np.maximum(*edges.indices)))
        edges = replace(edges, shape=(max(edges.shape),) * 2)
        if len(twice := repeats(edges)[0]):
            first, second = (index[twice[0]] + 1 for index in edges.indices)
            raise InputError(f"{file} gives the pair ({first}, {second}) in both orders; each must come once")
        columns.append((*edges.indices, np.full(len(edges), number, np.int32), edges.values))
    *indices, values = map(np.concatenate, zip(*columns, strict=True))
    users = int(indices[1].max()) + 1
    return Observed.of((users, users, len(files)), indices, values)


def _among(pairs: Observed, count: int, rng: Generator) -> Observed:
    users, _, slices = pairs.shape
    if count > users:
        raise InputError(f"dataset.users is {count:,}, and the data has {users:,}")
    place = np.full(users, -1, np.int32)
    place[np.sort(rng.choice(users, count, replace=False))] = np.arange(count)
    first, second = (place[index] for index in pairs.indices[:2])
    kept = (first >= 0) & (second >= 0)
    if not kept.any():
        raise InputError(f"the {count:,} users that were drawn have no links; raise dataset.users")
    return Observed.of((count, count, slices), (first[kept], second[kept], pairs.indices[2][kept]), pairs.values[kept])
