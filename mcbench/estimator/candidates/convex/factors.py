"""A fitted low-rank model, with all that it needs to take in new rows."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.candidates.base import Fitted, Moments
from mcbench.estimator.candidates.convex.side_features import SideWeights
from mcbench.estimator.rowwise import products, rows_alike
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array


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


@stored("factors")
@dataclass(frozen=True, eq=False)
class Factors(Fitted):
    """Of a matrix, or of a tensor's unfolding with `modes` as its rows.

    `rows`, `columns` and `pattern` are (side + 1, rank + 1): factors and then an offset, and last an unknown id's.
    """

    shape: Shape
    modes: tuple[int, ...]
    rows: Array
    columns: Array
    pattern: Array  # what having an entry in a column adds to a row
    prior_variances: Array  # (rank + 1,): the inverse of the ridge on each of a row's own weights
    count_weight: float
    mean_count: float
    bounds: Array  # (last side + 1, 2)
    side_weights: tuple[SideWeights | None, SideWeights | None] = (None, None)
    gap: float = 0.0
    settings: str = "as it was saved"

    @property
    def rank(self) -> int:
        return len(self.prior_variances) - 1

    def predict(self, cells: Indices) -> Moments:
        rows, columns = unfolded(self.shape, cells, self.modes)
        means = products(self.rows[:, :-1], self.columns[:, :-1], rows, columns)
        return Moments((means + self.rows[rows, -1] + self.columns[columns, -1]).clip(*self.bounds[cells[-1]].T))

    def scores(self, rows: Array) -> Array:
        """They are not cut to the bounds, which would make ties."""
        left, right = self.rows[rows], self.columns[:-1]
        return np.asarray(left[:, :-1] @ right[:, :-1].T + left[:, -1:] + right[:, -1])

    def factors(self) -> tuple[Array, Array]:
        return np.c_[self.rows, np.ones(len(self.rows))], np.insert(self.columns, -1, 1, axis=1)

    def with_ids(self, side: int, features: sparse.csr_array) -> Self:
        sides, count = list(self.side_weights), features.shape[0]
        own = sides[side]
        assert own
        sides[side] = replace(own, shares=np.vstack([own.shares, features @ own.weights]))
        grown = np.insert(self.columns if side else self.rows, [-1], own.guess(features), axis=0)
        model = replace(self, side_weights=(sides[0], sides[1]))
        if side == 0:
            return replace(model, shape=(len(grown) - 1, self.shape[1]), rows=grown)
        pattern, bounds = (np.pad(each, ((0, count), (0, 0)), "edge") for each in (self.pattern, self.bounds))
        return replace(model, shape=(self.shape[0], len(grown) - 1), columns=grown, pattern=pattern, bounds=bounds)

    def fold_in(self, entries: Observed, rows: Array) -> Self:
        """The rows that the fit would give these entries if all else stood still: a ridge regression each."""
        width, columns = self.rank + 1, entries.indices[1]
        targets, found = entries.values - self.columns[columns, -1], np.zeros((entries.shape[0] + 1, width))
        if own := self.side_weights[0]:
            found[:-1][rows >= 0] = own.shares[rows[rows >= 0]]
        for batch, places in rows_alike(entries, width):
            count, seen = places.shape[1], self.columns[columns[places]]
            seen[..., -1] = 1
            prior = found[batch] + self.pattern[columns[places]].sum(axis=1) / count**0.5
            reach = np.sqrt(self.prior_variances * (count / self.mean_count) ** -self.count_weight)
            scaled, residual = seen * reach, targets[places, None] - seen @ prior[..., None]
            step = np.linalg.solve(np.eye(width) + scaled.mT @ scaled, scaled.mT @ residual)
            found[batch] = prior + reach * step[..., 0]
        found[~found.any(axis=1)] = self.rows[-1]
        return replace(self, shape=entries.shape, rows=found, side_weights=(None, self.side_weights[1]))

    def describe(self) -> str:
        return f"a low-rank model (rank {self.rank}, {self.settings})"

    def is_sound(self) -> bool:
        if not set() < set(self.modes) < set(range(len(self.shape))) or self.prior_variances.ndim != 1:
            return False
        (height, length), width = unfolded_shape(self.shape, self.modes), len(self.prior_variances)
        shapes = [(height + 1, width), (length + 1, width), (length + 1, width), (self.shape[-1] + 1, 2)]
        return (
            [array.shape for array in (self.rows, self.columns, self.pattern, self.bounds)] == shapes
            and self.prior_variances.min() >= 0
            and 0 <= self.count_weight <= 1 <= self.mean_count < math.inf
            and all(own.fits(size, width) for own, size in zip(self.side_weights, self.shape, strict=False) if own)
        )
