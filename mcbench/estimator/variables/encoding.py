"""From entries as they are given to those that are learnt from, and from predictions back to fills.

A table has its columns of numbers first, and then the codes of its categories. In any other data, all of the last
mode is numbers.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Indices, Observed
from mcbench.estimator.facts import DENSE_ENOUGH, MOST_COLUMNS, Facts
from mcbench.estimator.tags import stored
from mcbench.estimator.variables.categories import are_related
from mcbench.estimator.variables.outliers import WIDEST, fences, shared_fences, widened
from mcbench.linalg.arrays import Array

FEWEST_LEVELS = 5


@stored("variables")
@dataclass(frozen=True, eq=False)
class Variables:
    fences: Array  # (numbers, 2): under the first and over the second, a value is an outlier
    is_whole: Array  # (numbers,)
    levels: tuple[int, ...] = ()  # how many of each category's have a column; with none, it is filled with the first

    @classmethod
    def of(cls, data: Observed, facts: Facts, keeps_all: bool = False) -> Self:
        """A table's column that is mostly holes, as one of ratings is, has no outliers of its own.

        Unless it `keeps_all`, a category that looks independent of the rest gets no columns.
        """
        columns, count = data.indices[-1], data.shape[-1] - len(facts.levels)
        fractions, sizes = (np.bincount(columns, each, data.shape[-1])[:count] for each in (data.values % 1, None))
        if not facts.is_table:
            is_by_rows = facts.order is not None and facts.order.mode == 1  # which are then the series
            return cls(shared_fences(data, is_by_rows), np.full(count, not fractions.any()))
        limits, grouped = np.tile([-WIDEST, WIDEST], (count, 1)), data.pattern().by_column
        values = data.values if grouped.order is None else data.values[grouped.order]
        for column in np.flatnonzero(sizes >= DENSE_ENOUGH * data.shape[0]):
            limits[column] = fences(values[grouped.starts[column] : grouped.starts[column + 1]])
        if facts.units is not None:
            limits = widened(limits, data.subset(columns < count), facts.units)
        levels = _levels(data, facts.levels, keeps_all) if facts.levels else ()
        return cls(limits, (fractions == 0) & (sizes > 0), levels)

    @property
    def numbers(self) -> int:
        return len(self.fences)

    @property
    def sources(self) -> Array:
        """(encoded columns,): the given column of each."""
        return np.repeat(np.arange(self.numbers + len(self.levels)), [1] * self.numbers + [*self.levels])

    def is_wild(self, entries: Observed) -> Array:
        limits, columns = np.vstack([self.fences, [[-np.inf, np.inf]] * (len(self.levels) + 1)]), entries.indices[-1]
        return np.asarray((entries.values < limits[columns, 0]) | (entries.values > limits[columns, 1]))

    def tamed(self, array: Array) -> Array:
        """A given array, with NaN for its outliers."""
        low, high = np.pad(self.fences, [(0, len(self.levels)), (0, 0)], constant_values=np.nan).T
        return np.where((array < low) | (array > high), np.nan, array)

    def encoded(self, entries: Observed) -> Observed:
        """Numbers without outliers, and then a column of 0 and 1 for each level."""
        entries = entries.subset(~wild) if (wild := self.is_wild(entries)).any() else entries
        if not self.levels:
            return entries
        sources = self.sources
        table = entries.dense(np.nan)[:, sources]
        codes, levels = table[:, self.numbers :], np.arange(len(sources)) - np.searchsorted(sources, sources)
        codes[:] = np.where(np.isnan(codes), np.nan, codes == levels[self.numbers :])
        return Observed.from_dense(table)

    def holes(self, array: Array) -> Indices:
        """Those of a given array, as cells in the encoded columns."""
        return np.nonzero(np.isnan(array)[..., self.sources])

    def decoded(self, array: Array, predicted: Array) -> Array:
        """A copy with what was `predicted` for its `holes`."""
        filled, holes, given = array.copy(), np.isnan(array), self.sources[self.holes(array)[-1]]
        filled[..., : self.numbers][holes[..., : self.numbers]] = predicted[given < self.numbers]
        for column, count in enumerate(self.levels, self.numbers):
            filled[holes[:, column], column] = predicted[given == column].reshape(-1, count).argmax(1) if count else 0
        return filled

    def drawn(self, array: Array, predicted: Array, rng: Generator) -> Array:
        """The same, with each category drawn by its levels' chances. Levels with no column share what is left."""
        filled, given = self.decoded(array, predicted), self.sources[self.holes(array)[-1]]
        for column, count in enumerate(self.levels, self.numbers):
            codes = array[:, column]
            holes, rare = np.isnan(codes), codes[codes >= count]
            chances = predicted[given == column].reshape(holes.sum(), count).clip(0, 1)
            left = (1 - chances.sum(axis=1)).clip(0) * bool(len(rare))
            sums = np.column_stack([chances + 1e-12, left]).cumsum(axis=1)
            found = np.sum(sums < sums[:, -1:] * rng.random((len(sums), 1)), axis=1)
            if len(rare):
                found = np.where(found < count, found, rng.choice(rare, len(found)))
            filled[holes, column] = found
        return filled


def _levels(data: Observed, levels: tuple[int, ...], keeps_all: bool) -> tuple[int, ...]:
    """The rarest levels go without a column where they would make the table too wide to be narrow."""
    count = data.shape[1] - len(levels)
    kept = np.maximum(np.multiply(levels, keeps_all or are_related(data.dense(np.nan), count)), count == 0)
    room, most = min(MOST_COLUMNS, data.shape[0] // 3) - count, kept.max()
    while room > 0 and most > FEWEST_LEVELS and np.minimum(kept, most).sum() > room:
        most -= 1
    return tuple(np.minimum(kept, most).tolist())
