"""Ratings of 100 jokes (Goldberg, Roeder, Gupta and Perkins 2001)."""

from pathlib import Path

import numpy as np
from numpy.random import Generator
from pydantic import PositiveInt

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sources.download import describe, obtain_entries
from mcbench.datasets.sources.releases import Release
from mcbench.errors import InputError
from mcbench.formats.streams import File, text_blocks
from mcbench.linalg.arrays import Array

JOKES = 100
UNRATED = 99
_MEMBER = "jester-data-1.csv"
PART_1 = Release(
    "Jester", "jester-data-1.zip", (), "jester", _MEMBER, member_md5={_MEMBER: "ce1b885d8be61294391fee30ead51d6a"}
)


@loader("jester")
class Jester(Loader):
    """Part 1 of Jester: 24,983 users' ratings of 100 jokes. The file is yours to bring."""

    path: Path | None = None
    users: PositiveInt | None = None  # a random subset, drawn anew for each repeat

    def locate(self, folders: Folders) -> Source:
        source = describe(PART_1, folders, self.path)
        return Source(f"{source.title}, {self.users:,} users", source.files) if self.users else source

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        ratings = _read(file := obtain_entries(PART_1, folders, self.path))
        if self.users:
            if self.users > len(ratings):
                raise InputError(f"{file} has {len(ratings):,} users, which is fewer than {self.users:,}")
            ratings = ratings[np.sort(rng.choice(len(ratings), self.users, replace=False))]
        return Dataset(Observed.from_dense(np.where(ratings == UNRATED, np.nan, ratings)))


def _read(file: File) -> Array:
    """Without the first column, which counts each user's ratings."""
    try:
        table = np.loadtxt("".join(text_blocks(file)).splitlines(), delimiter=",", ndmin=2)
    except ValueError as error:
        raise InputError(f"{file} is not a table of numbers: {error}") from error
    if table.shape[1] != 1 + JOKES:
        raise InputError(f"{file} has {table.shape[1]} columns, and not a count and {JOKES} ratings")
    return table[:, 1:]
