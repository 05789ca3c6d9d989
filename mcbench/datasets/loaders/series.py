"""Time series in a text file, with gaps cut into them."""

from pathlib import Path

import numpy as np
from numpy.random import Generator
from pydantic import Field, PositiveInt

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.holes import Gaps, gaps
from mcbench.datasets.loaders.images import find
from mcbench.errors import InputError
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Reading
from mcbench.formats.text.wide import read_wide


@loader("series")
class Series(Loader):
    """Time series, a row for each step, each standardised. What falls into the gaps tests."""

    path: Path
    steps: PositiveInt | None = None  # only the first so many
    holes: Gaps = "runs"
    share: float = Field(default=0.1, gt=0, le=1)
    length: PositiveInt = 10

    def held_out(self) -> frozenset[str]:
        return frozenset({"test"})

    def locate(self, folders: Folders) -> Source:
        return Source(self.path.name, (find(self.path, folders),))

    def table(self, folders: Folders) -> np.ndarray:
        """(steps, series). Columns that are not numbers, or that never change, are left out."""
        values = np.ma.masked_invalid(read_wide(File(find(self.path, folders)), Reading()).values[: self.steps])
        values = values[:, values.std(axis=0).filled(0) > 0]
        return np.asarray(((values - values.mean(axis=0)) / values.std(axis=0)).filled(np.nan))

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        if not (table := self.table(folders)).size:
            raise InputError(f"{self.path} has no series that changes")
        hidden = gaps(table.shape, self.holes, self.share, self.length, rng)
        train, test = (Observed.from_dense(np.where(mask, np.nan, table)) for mask in (hidden, ~hidden))
        if not (len(train) and len(test)):
            raise InputError(
                f"these gaps leave {len(train):,} values of {self.path} to train and {len(test):,} to test"
            )
        return Dataset(train, test=test)
