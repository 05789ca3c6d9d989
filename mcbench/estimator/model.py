"""A fitted low-rank model in the data's own units, with all that it needs to take in new rows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.scales import CENTRE, SPREAD, restored, standardized
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank

BLOCK = 1 << 20  # numbers in a batch of ridge regressions


def split_modes(shape: Shape, modes: tuple[int, ...]) -> list[list[int]]:
    return [list(modes), [mode for mode in range(len(shape)) if mode not in modes]]


def unfolded_shape(shape: Shape, modes: tuple[int, ...]) -> Shape:
    return tuple(math.prod(shape[mode] for mode in side) for side in split_modes(shape, modes))


def unfolded(shape: Shape, indices: Indices, modes: tuple[int, ...]) -> Indices:
    """The cells' places in the matrix whose rows are those modes. An unknown index, -1, gives one past the end."""
    places = []
    for (first, *rest), size in zip(split_modes(shape, modes), unfolded_shape(shape, modes), strict=True):
        place, unknown = indices[first].astype(np.int32, copy=False), indices[first] < 0
        for mode in rest:
            place, unknown = place * shape[mode] + indices[mode].astype(np.int32), unknown | (indices[mode] < 0)
        places.append(np.where(unknown, np.int32(size), place) if unknown.any() else place)
    return tuple(places)


def rows_alike(entries: Observed, width: int) -> Iterator[tuple[Array, Array]]:
    """Batches of rows that have as many of the sorted entries each, with the places of those entries."""
    counts = np.bincount(entries.indices[0], minlength=entries.shape[0])
    starts = np.cumsum(counts) - counts
    for count in np.unique(counts[counts > 0]).tolist():
        alike = np.flatnonzero(counts == count)
        for batch in np.array_split(alike, min(len(alike) * width * (count + width) // BLOCK + 1, len(alike))):
            yield batch, starts[batch, None] + np.arange(count)


@dataclass(frozen=True, eq=False)
class Completion:
    """Of a matrix, or of a tensor's unfolding with `modes` as its rows.

    Each row of `rows`, `columns` and `pattern` holds factors and then an offset. They and `scales` end in one more
    row, which stands for an unknown id.
    """

    shape: Shape
    modes: tuple[int, ...]
    rows: Array
    columns: Array
    scales: Array
    pattern: Array  # what having an entry in a column adds to a row
    softness: Array  # the inverse of the ridge on each of a row's own weights
    count_weight: float
    mean_count: float

    @property
    def rank(self) -> int:
        return len(self.softness) - 1

    @cached_property
    def _matrix(self) -> LowRank:
        left = np.column_stack([self.rows, np.ones(len(self.rows))])
        right = np.column_stack([self.columns[:, :-1], np.ones(len(self.columns)), self.columns[:, -1]])
        return LowRank.from_factors(left, right)

    def scores(self) -> LowRank:
        """They rank each row's columns as the predictions do before they are cut to the bounds."""
        unit = self.scales[:, SPREAD].max() or 1.0
        right = self._matrix.v * (self.scales[:, [SPREAD]] / unit)
        right[:, -1] += (self.scales[:, CENTRE] - self.scales[-1, CENTRE]) / unit
        return LowRank.from_factors(self._matrix.u, right[:-1])

    def predict(self, indices: Indices) -> Array:
        rows, columns = unfolded(self.shape, indices, self.modes)
        return restored(self._matrix.predict((rows, columns)), columns, self.scales)

    def fill(self, array: Array, typed: bool = False) -> Array:
        """A copy with predictions in place of NaN. With `typed`, they are whole if all the values are."""
        filled, holes = array.astype(np.float64), np.nonzero(np.isnan(array))
        filled[holes] = self.predict(holes)
        return np.rint(filled) if typed and not (array % 1 > 0).any() else filled

    def with_rows(self, rows: Array) -> "Completion":
        return replace(self, shape=(len(rows), self.shape[1]), rows=np.vstack([rows, self.rows[-1:]]))

    def grown(self, side: int, count: int) -> "Completion":
        """A matrix with more rows or columns, each like an unknown one."""
        places = np.append(np.arange(self.shape[side] + 1), np.full(count, -1))
        if side == 0:
            return self.with_rows(self.rows[places[:-1]])
        columns, shape = self.columns[places], (self.shape[0], len(places) - 1)
        return replace(self, shape=shape, columns=columns, scales=self.scales[places], pattern=self.pattern[places])

    def with_factors(self, side: int, places: Array, factors: Array) -> "Completion":
        changed = (self.columns if side else self.rows).copy()
        changed[places] = factors
        return replace(self, columns=changed) if side else replace(self, rows=changed)

    def fold_in(self, entries: Observed, shares: Array | None = None) -> Array:
        """The rows that the fit would give these entries if all else stood still: a ridge regression each.

        `shares` are what the rows' features add to them.
        """
        entries, width = entries.sorted(), self.rank + 1
        columns = entries.indices[1]
        targets = standardized(entries.values.astype(np.float64), columns, self.scales) - self.columns[columns, -1]
        design = np.column_stack([self.columns[:, :-1], np.ones(len(self.columns))])
        rows = np.zeros((entries.shape[0], width)) if shares is None else shares.copy()
        for batch, places in rows_alike(entries, width):
            count, seen = places.shape[1], design[columns[places]]
            prior = rows[batch] + self.pattern[columns[places]].sum(axis=1) / count**0.5
            reach = np.sqrt(self.softness * (count / self.mean_count) ** -self.count_weight)
            scaled, residual = seen * reach, targets[places, None] - seen @ prior[..., None]
            own = np.linalg.solve(np.eye(width) + scaled.mT @ scaled, scaled.mT @ residual)
            rows[batch] = prior + reach * own[..., 0]
        return rows

    def is_sound(self) -> bool:
        """Whether parts that were read from a file fit together."""
        if not set() < set(self.modes) < set(range(len(self.shape))) or self.softness.ndim != 1:
            return False
        (height, length), width = unfolded_shape(self.shape, self.modes), len(self.softness)
        shapes = [(height + 1, width), (length + 1, width), (length + 1, 4), (length + 1, width)]
        return (
            [array.shape for array in (self.rows, self.columns, self.scales, self.pattern)] == shapes
            and width > 0
            and bool((self.softness >= 0).all())
            and 0 <= self.count_weight <= 1 <= self.mean_count < math.inf
        )
