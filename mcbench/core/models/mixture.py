"""Mixtures of Gaussians for the rows of a narrow table, whose holes are NaN."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy.special import ndtri

from mcbench.linalg.arrays import Array
from mcbench.linalg.cpu import gaussians
from mcbench.linalg.threads import over_range

KNOTS = 200
STEPS = 401  # of the table that takes scores back to values


@dataclass(frozen=True, eq=False)
class Marginals:
    """For each column, a rising broken line from its values to scores. With no knots, a score is its value."""

    values: Array  # (columns, knots)
    scores: Array

    @property
    def are_normal(self) -> bool:
        return self.values.size > 0

    @classmethod
    def raw(cls, table: Array) -> "Marginals":
        return cls(*np.zeros((2, table.shape[1], 0)))

    @classmethod
    def normal(cls, table: Array) -> "Marginals":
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
        if not self.are_normal:
            return np.ascontiguousarray(table)
        scores = np.column_stack([*map(np.interp, table.T, self.values, self.scores)])
        scores[np.isnan(table)] = np.nan
        return np.ascontiguousarray(scores)

    @cached_property
    def way_back(self) -> Array:
        if not self.are_normal:
            return np.zeros(self.values.shape)
        steps = np.linspace(-gaussians.REACH, gaussians.REACH, STEPS)
        return np.array([np.interp(steps, *line) for line in zip(self.scores, self.values, strict=True)])


@dataclass(frozen=True, eq=False)
class Mixtures:
    """The average of several mixtures of one size."""

    marginals: Marginals
    sizes: Array  # (mixtures, components)
    means: Array  # (mixtures, components, columns)
    precisions: Array  # (mixtures, components, columns, columns)

    def is_sound(self) -> bool:
        """The kernels trust these shapes."""
        (count, components, width), knots = self.means.shape, self.marginals.values.shape[-1]
        shapes = [each.shape for each in (self.sizes, self.precisions, self.marginals.values, self.marginals.scores)]
        expected = [(count, components), (count, components, width, width), (width, knots), (width, knots)]
        return shapes == expected and self.sizes.min() > 0

    @cached_property
    def _in_lanes(self) -> tuple[Array, Array, Array]:
        logs = np.log(self.sizes) + np.linalg.slogdet(self.precisions)[1] / 2
        return logs, gaussians.in_lanes(self.means), gaussians.in_lanes(self.precisions)

    def expected_sums(self, scores: Array) -> Array:
        """(mixtures, components, columns + 1, columns + 1): the expected sums of [r, 1] [r, 1]', for r = row - mean."""
        parts, width = self._in_lanes, scores.shape[1] + 1
        pieces = over_range(lambda lo, hi: gaussians.expect(scores[lo:hi], *parts), len(scores), self._work(scores))
        lower = np.moveaxis(sum(pieces[1:], pieces[0]), -1, 1).reshape(-1, width, width)[: self.sizes.size]
        return (lower + np.tril(lower, -1).mT).reshape(*self.sizes.shape, width, width)

    def moments(self, table: Array) -> Array:
        """(2, holes): their means and mean squares, given the values in their rows."""
        scores, parts = self.marginals.scored(table), (*self._in_lanes, self.marginals.way_back)
        pieces = over_range(lambda lo, hi: gaussians.predict(scores[lo:hi], *parts), len(table), self._work(table))
        return np.vstack(pieces).T / len(self.sizes)

    def one(self, place: int) -> "Mixtures":
        return Mixtures(self.marginals, self.sizes[[place]], self.means[[place]], self.precisions[[place]])

    def drawn(self, scores: Array, rng: Generator) -> tuple[Array, Array]:
        """Of a single mixture: a copy with each row's holes drawn jointly, and the component that each row drew."""
        rows, parts = np.array(scores, order="C"), self._in_lanes
        uniforms, noise = rng.random(len(rows)), rng.standard_normal(rows.shape)

        def piece(lo: int, hi: int) -> Array:
            return gaussians.draw(rows[lo:hi], *parts, uniforms[lo:hi], noise[lo:hi])

        return rows, np.concatenate(over_range(piece, len(rows), self._work(rows)))

    def _work(self, table: Array) -> int:
        return len(table) * self._in_lanes[2].size // 2
