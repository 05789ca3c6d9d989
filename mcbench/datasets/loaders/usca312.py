"""A distance matrix from John Burkardt's CITIES collection."""

from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.random import Generator
from pydantic import Field

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sources.download import describe, obtain_entries
from mcbench.datasets.sources.releases import RELEASES
from mcbench.datasets.split import Split
from mcbench.errors import InputError
from mcbench.formats.cells.numbers import NumberReader
from mcbench.formats.streams import File, text_blocks
from mcbench.linalg.arrays import Array

CITIES = 312


@loader("usca312")
class Usca312(Loader):
    """Distances between 312 US and Canadian cities: a sampled fraction trains, the rest tests."""

    path: Path | None = None
    fraction: float = Field(default=0.3, gt=0, le=1)

    def held_out(self) -> frozenset[str]:
        return frozenset({"test"} if self.fraction < 1 else ())

    def locate(self, folders: Folders) -> Source:
        return describe(RELEASES["usca312"], folders, self.path)

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        distances = _read(obtain_entries(RELEASES["usca312"], folders, self.path))
        split = Split(train=self.fraction, test=1 - self.fraction)
        return split.apply(Dataset(Observed.from_dense(distances)), rng)


def _read(file: File) -> Array:
    """The rows are wrapped over many lines, so only the order of the numbers counts."""
    lines = enumerate("".join(text_blocks(file)).split("\n"), start=1)
    words = [(line, word) for line, text in lines for word in text.partition("#")[0].split()]
    cells = pa.array([word for _, word in words], pa.string())
    numbers = NumberReader(file, ".").read(cells, lambda at: f"line {words[at][0]}")
    if len(numbers := numbers[~np.isnan(numbers)]) != CITIES**2:
        raise InputError(f"{file} has {len(numbers):,} numbers, not {CITIES} x {CITIES}")
    return np.reshape(numbers, (CITIES, CITIES))
