"""The model that a fit leaves: a weighted mean of candidates' models, in the data's own units."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.candidates.base import Fitted, Moments
from mcbench.estimator.facts import Watch
from mcbench.estimator.tags import stored
from mcbench.estimator.variables.encoding import Variables
from mcbench.estimator.variables.scales import CENTRE, SPREAD, restored, standard_bounds, standardized
from mcbench.linalg.arrays import Array

BLOCK = 100_000  # cells


@stored("blend")
@dataclass(frozen=True, eq=False)
class Blend:
    """Entries come as they were given, and cells are in the encoded columns, which differ only for categories."""

    variables: Variables
    scales: Array  # (last side + 1, 4), as `column_scales` gives them
    parts: tuple[Fitted, ...]
    weights: Array  # (parts,)

    @property
    def shape(self) -> Shape:
        return self.parts[0].shape

    def moments(self, cells: Indices, watch: Watch = lambda: None) -> Moments:
        """Standardised."""
        blocks, bounds = [], standard_bounds(self.scales)
        for start in range(0, len(cells[0]) or 1, BLOCK):
            block = tuple(index[start : start + BLOCK] for index in cells)
            each = [part.predict(block) for part in self.parts]
            each = [Moments(means.clip(*bounds[block[-1]].T), variances) for means, variances in each]
            blocks.append(Moments.mixed(self.weights, each))
            watch()
        means, variances = zip(*blocks, strict=True)
        return Moments(np.concatenate(means), None if variances[0] is None else np.concatenate(variances))

    def predict(self, cells: Indices, watch: Watch = lambda: None) -> Array:
        return restored(self.moments(cells, watch).means, cells[-1], self.scales)

    def scores(self, rows: Array) -> Array:
        """(rows, columns): predictions that need not be cut to the bounds."""
        means = sum(weight * part.scores(rows) for weight, part in zip(self.weights, self.parts, strict=True))
        return np.asarray(means * self.scales[:-1, SPREAD] + self.scales[:-1, CENTRE])

    def factors(self) -> tuple[Array, Array] | None:
        """The parts' side by side, as (side + 1, width), if all have them."""
        each = [own for part in self.parts if (own := part.factors())]
        if len(each) < len(self.parts):
            return None
        right = np.hstack([weight * own[1] for weight, own in zip(self.weights, each, strict=True)])
        left = np.column_stack([*(own[0] for own in each), np.ones(self.shape[0] + 1)])
        return left, np.c_[right * self.scales[:, [SPREAD]], self.scales[:, CENTRE]]

    def fold_in(self, entries: Observed, rows: Array | None = None) -> "Blend":
        """With these rows in place of its own. `rows` are their places in it, if they have any."""
        data, rows = self.variables.encoded(entries), np.full(entries.shape[0], -1) if rows is None else rows
        data = data.with_values(standardized(data.values.astype(np.float64), data.indices[1], self.scales))
        return replace(self, parts=tuple(part.fold_in(data, rows) for part in self.parts))

    def without_rows(self) -> "Blend":
        return self.fold_in(Observed.from_dense(np.zeros((0, self.variables.numbers + len(self.variables.levels)))))

    def fill(self, table: Array, typed: bool, watch: Watch = lambda: None) -> Array:
        """New rows, (rows, given columns) with NaN for their holes."""
        predicted = self.fold_in(Observed.from_dense(table)).predict(self.variables.holes(table), watch)
        return self.variables.decoded(table, predicted, typed)

    def with_ids(self, side: int, features: sparse.csr_array) -> "Blend":
        def grown(array: Array) -> Array:
            return np.concatenate([array, array[-1:].repeat(features.shape[0] if side else 0, axis=0)])

        parts = tuple(part.with_ids(side, features) for part in self.parts)
        variables = Variables(grown(self.variables.fences), grown(self.variables.is_whole))
        return Blend(variables, grown(self.scales), parts, self.weights)

    def is_sound(self) -> bool:
        variables, count = self.variables, self.shape[-1] - sum(self.variables.levels)
        shapes = [each.shape for each in (variables.fences, variables.is_whole, self.scales, self.weights)]
        return (
            shapes == [(count, 2), (count,), (self.shape[-1] + 1, 4), (len(self.parts),)]
            and min(variables.levels, default=0) >= 0
            and all(part.shape == self.shape and part.is_sound() for part in self.parts)
        )
