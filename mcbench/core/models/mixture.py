"""Mixtures of Gaussians for the rows of a narrow table, whose holes are NaN."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from mcbench.linalg.arrays import Array
from mcbench.linalg.cpu import gaussians
from mcbench.linalg.threads import over_range

KNOTS = 200
STEPS = 401  # of the table that takes scores back to values


@dataclass(frozen=True, eq=False)
class Scale:
    """For each column, a rising broken line from its values to scores. With no knots, a score is its value."""

    values: Array
    scores: Array

    @classmethod
    def raw(cls, table: Array) -> "Scale":
        return cls(*np.zeros((2, table.shape[1], 0)))

    @classmethod
    def normal(cls, table: Array) -> "Scale":
        """A value's score is the normal quantile of its rank. Ties share their middle rank."""
        knots = np.zeros((2, table.shape[1], min(KNOTS, len(table))))
        for place, column in enumerate(table.T):
            values, counts = np.unique(column[~np.isnan(column)], return_counts=True)
            if len(values):
                scores = ndtri((np.cumsum(counts) - (counts - 1) / 2) / (counts.sum() + 1))
                chosen = np.arange(knots.shape[2]).clip(max=len(values) - 1)
                if len(values) > KNOTS:
                    chosen = np.searchsorted(scores, np.linspace(scores[0], scores[-1], KNOTS))
                knots[:, place] = values[chosen], scores[chosen]
        return cls(*knots)

    def scored(self, table: Array) -> Array:
        if not self.values.size:
            return np.ascontiguousarray(table)
        return np.where(np.isnan(table), np.nan, np.column_stack([*map(np.interp, table.T, self.values, self.scores)]))

    @cached_property
    def way_back(self) -> Array:
        if not self.values.size:
            return np.zeros(self.values.shape)
        steps = np.linspace(-gaussians.REACH, gaussians.REACH, STEPS)
        return np.array([np.interp(steps, *line) for line in zip(self.scores, self.values, strict=True)])


@dataclass(frozen=True, eq=False)
class Mixtures:
    """The average of several mixtures of one size. Each array goes by mixture, and then by component."""

    scale: Scale
    sizes: Array
    means: Array
    precisions: Array

    @cached_property
    def _each(self) -> list[tuple[Array, Array, Array]]:
        logs = np.log(self.sizes) + np.linalg.slogdet(self.precisions)[1] / 2
        return list(zip(logs, self.means, self.precisions, strict=True))

    def expected_sums(self, scores: Array) -> Array:
        """For each component, the expected sum of [r, 1] [r, 1]' over its rows, with r = row - mean."""

        def piece(start: int, stop: int) -> Array:
            return np.array([gaussians.expect(scores[start:stop], *each) for each in self._each])

        return np.asarray(sum(over_range(piece, len(scores), len(scores) * self.precisions.size)))

    def moments(self, table: Array) -> Array:
        """The means and the mean squares of the holes, given the values in their rows."""
        scores, way_back = self.scale.scored(table), self.scale.way_back

        def piece(start: int, stop: int) -> Array:
            return np.asarray(sum(gaussians.predict(scores[start:stop], *each, way_back) for each in self._each))

        sums = np.vstack(over_range(piece, len(table), len(table) * self.precisions.size))
        return np.asarray(sums.T / len(self.sizes))
