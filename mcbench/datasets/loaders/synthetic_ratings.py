"""Generated ratings with the skew and the spectrum of real ones, for tests of scale."""

import math
from typing import Self

import numpy as np
from numpy.random import Generator
from pydantic import Field, model_validator

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.sampling import Size, check_count, matrix_shape
from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import kernel

# Standard deviations, in stars, of a rating's parts around the mean.
MEAN_STARS = 3.6
ROW_EFFECT = 0.42
COLUMN_EFFECT = 0.48
TASTE = 0.55
# The counts are modelled on MovieLens-10M's.
FEWEST_IN_ROW = 20
FULLEST_ROW = 0.7
HEAD = 0.013  # the column of popularity rank j has the weight (j + HEAD n) ** -2
TRIES = 30


@loader("synthetic-ratings")
class SyntheticRatings(Loader):
    """Generated: star ratings of any size, with power-law counts and a decaying spectrum."""

    size: Size = (6040, 3706)
    entries: int = Field(default=1_000_000, gt=0)
    rank: int = Field(default=128, gt=0, le=4096)
    decay: float = Field(default=0.6, ge=0)  # the k-th taste has the weight k ** -decay
    noise: float = Field(default=0.72, ge=0)
    half_stars: bool = False

    @model_validator(mode="after")
    def _fits(self) -> Self:
        check_count(self.entries, matrix_shape(self.size))
        return self

    def locate(self, folders: Folders) -> Source:
        m, n = matrix_shape(self.size)
        return Source(f"{self.entries:,} generated ratings, {m:,} x {n:,}")

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        return Dataset(self.generate(rng))

    def generate(self, rng: Generator) -> Observed:
        """The ratings, in index order."""
        m, n = matrix_shape(self.size)
        counts = _row_counts(m, n, self.entries, rng)
        starts = np.append(0, np.cumsum(counts))
        columns = _choose_columns(starts, rng.permutation(n), rng)
        weights = np.arange(1.0, self.rank + 1) ** -self.decay
        qualities = rng.standard_normal((n, self.rank), np.float32)
        qualities *= TASTE * weights / np.linalg.norm(weights)
        means = rng.normal(MEAN_STARS, COLUMN_EFFECT, n)
        stars = _rate(starts, columns, qualities, means, self.noise, 0.5 if self.half_stars else 1.0, rng)
        return Observed.of((m, n), (np.repeat(np.arange(m, dtype=np.int32), counts), columns), stars)


def _row_counts(m: int, n: int, entries: int, rng: Generator) -> Array:
    """A floor for every row, and the rest shared out by a Pareto law among the rows that have room."""
    mean = entries / m
    ceiling = max(math.ceil(mean), int(FULLEST_ROW * n))
    counts = np.full(m, min(FEWEST_IN_ROW, math.ceil(mean / 2), int(mean)))
    appetite = rng.pareto(2, m)
    while missing := entries - counts.sum():
        appetite[counts == ceiling] = 0
        counts = np.minimum(counts + rng.multinomial(missing, appetite / appetite.sum()), ceiling)
    return counts


@kernel
def _choose_columns(starts: Array, by_popularity: Array, rng: Generator) -> Array:
    m, n = len(starts) - 1, len(by_popularity)
    head = HEAD * n
    columns = np.empty(starts[-1], np.int32)
    taken_by = np.full(n, -1, np.int32)
    for row in range(m):
        first_free = 0
        for entry in range(starts[row], starts[row + 1]):
            # Each column is first dealt to one row, so that none is left empty.
            place = row + (entry - starts[row]) * m
            for _ in range(TRIES):
                if place < n and taken_by[place] != row:
                    break
                place = int(head / (1 - rng.random() * n / (head + n)) - head)
            while place >= n or taken_by[place] == row:
                place = first_free
                first_free += 1
            taken_by[place] = row
            columns[entry] = by_popularity[place]
        columns[starts[row] : starts[row + 1]].sort()
    return columns


@kernel
def _rate(
    starts: Array, columns: Array, qualities: Array, means: Array, noise: float, step: float, rng: Generator
) -> Array:
    stars = np.empty(len(columns), np.float32)
    tastes = np.empty(qualities.shape[1], np.float32)
    for row in range(len(starts) - 1):
        effect = ROW_EFFECT * rng.standard_normal()
        for k in range(len(tastes)):
            tastes[k] = rng.standard_normal()
        for entry in range(starts[row], starts[row + 1]):
            column = columns[entry]
            liking = np.float32(0)
            for k in range(len(tastes)):
                liking += tastes[k] * qualities[column, k]
            score = means[column] + effect + liking + noise * rng.standard_normal()
            stars[entry] = min(max(np.rint(score / step) * step, step), 5.0)
    return stars
