"""Plain means, which every other model has to beat."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.random import Generator
from scipy import sparse

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.candidates.base import Fitted, Moments, Task, Trial, candidate
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array


@stored("means")
@dataclass(frozen=True, eq=False)
class Means(Fitted):
    shape: Shape
    side: int | None  # 0 for the rows' means, 1 for the columns', and None for the mean of all
    means: Array  # (that side + 1,): the last is the mean of all, for ids with no entries

    @classmethod
    def of(cls, data: Observed, side: int | None, level: float) -> Self:
        if side is None:
            return cls(data.shape, side, np.array([level]))
        index, size = data.indices[side], data.shape[side] + 1
        counts = np.bincount(index, minlength=size).clip(1)
        return cls(data.shape, side, level + np.bincount(index, data.values - level, size) / counts)

    def predict(self, cells: Indices) -> Moments:
        return Moments(self.means[np.zeros_like(cells[0]) if self.side is None else cells[self.side]])

    def draw(self, task: Task, cells: Indices, rng: Generator) -> Array:
        """Rubin's Bayesian bootstrap of each column's residuals."""
        data, values = task.data, self.predict(cells).means
        residuals = data.values - self.predict(data.indices).means
        for column in np.unique(cells[1][cells[1] < task.numbers]):
            own, pool = cells[1] == column, residuals[data.indices[1] == column]
            pool = pool if len(pool) > 1 or (len(pool) and task.own_scales) else residuals
            values[own] += rng.choice(pool, own.sum(), p=rng.dirichlet(np.ones(len(pool))))
        return values

    def fold_in(self, entries: Observed, rows: Array) -> Self:
        return self.of(entries, 0, self.means[-1]) if self.side == 0 else replace(self, shape=entries.shape)

    def factors(self) -> tuple[Array, Array]:
        left, right = (np.ones((size + 1, 1)) for size in self.shape)
        return (left * self.means[:, None], right) if self.side == 0 else (left, right * self.means[:, None])

    def with_ids(self, side: int, features: sparse.csr_array) -> Self:
        more = [features.shape[0] if side == mode else 0 for mode in (0, 1, self.side)]
        shape = self.shape[0] + more[0], self.shape[1] + more[1]
        return replace(self, shape=shape, means=np.pad(self.means, (0, more[2]), "edge"))

    def describe(self) -> str:
        return {None: "the overall mean", 0: "row means", 1: "column means"}[self.side]

    def is_sound(self) -> bool:
        return self.side in (None, 0, 1) and self.means.shape == (
            1 if self.side is None else self.shape[self.side] + 1,
        )


@candidate("means", turn=0, can_draw=True)
def means(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial:
    data = task.data
    sides = [1] if task.own_scales else [None, 0, 1] if len(data.shape) == 2 else [None]
    folds = [(data.subset(~mask), data.subset(mask).indices) for mask in task.held]

    def held_out(side: int | None) -> Moments:
        return Moments.joined([Means.of(train, side, train.values.mean()).predict(cells) for train, cells in folds])

    return Trial(list(map(held_out, sides)), lambda weights: Means.of(data, sides[weights.argmax()], 0.0))
