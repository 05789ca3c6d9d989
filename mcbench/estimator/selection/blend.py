"""The model that a fit leaves: a weighted mean of candidates' models, in the data's own units."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.arranged import Arranged, useful_order
from mcbench.estimator.candidates.base import Fitted, Moments
from mcbench.estimator.facts import Facts, Watch
from mcbench.estimator.selection.blocks import Blocks, effective_rank
from mcbench.estimator.selection.kinds import Weights
from mcbench.estimator.tags import stored
from mcbench.estimator.variables.encoding import Variables
from mcbench.estimator.variables.laws import Law, Monotone, bounds_by, kept
from mcbench.estimator.variables.scales import (
    CENTRE,
    LOW,
    SPREAD,
    restored,
    standard_bounds,
    standard_zeros,
    standardized,
)
from mcbench.linalg.arrays import Array

BLOCK = 100_000  # cells


@stored("blend")
@dataclass(frozen=True, eq=False)
class Blend:
    """Entries come as they were given, and cells are in the encoded columns, which differ only for categories."""

    variables: Variables
    scales: Array  # (last side + 1, 4), as `column_scales` gives them
    parts: tuple[Fitted, ...]
    weights: Array  # (parts,), for a hole with no neighbours
    by_kind: Weights | None = None  # for the others, if their neighbours help
    arranged: Arranged | None = None  # then its own rows, if they have an order
    laws: tuple[Law, ...] = ()
    blocks: Blocks | None = None  # if a table has several

    @property
    def shape(self) -> Shape:
        return self.parts[0].shape

    def moments(self, cells: Indices, watch: Watch = lambda: None) -> Moments:
        """Standardised."""
        blocks = []
        for start in range(0, len(cells[0]) or 1, BLOCK):
            blocks.append(self._moments(tuple(index[start : start + BLOCK] for index in cells)))
            watch()
        return Moments.joined(blocks)

    def _moments(self, cells: Indices) -> Moments:
        bounds = standard_bounds(self.scales)[cells[-1]].T
        each = [part.predict(cells) for part in self.parts]
        each = [Moments(means.clip(*bounds), variances) for means, variances in each]
        means, variances = Moments.mixed(self.weights_at(cells), each)
        if self.blocks:
            means = np.where(self.are_unlinked(cells), self.blocks.typical[cells[-1]], means)
        if self.arranged:
            known = self.arranged.known(cells)
            means = np.where(np.isnan(known), means, known)
        return Moments(means, variances)

    def are_unlinked(self, cells: Indices) -> Array:
        """Which lie between blocks, with no neighbours either."""
        if not self.blocks:
            return np.zeros(len(cells[0]), bool)
        return np.asarray(self.blocks.are_unlinked(cells) & (not self.arranged or self.arranged.holes(cells).are_alone))

    def with_blocks(self, data: Observed) -> "Blend":
        """Those of the table that it was fitted to. They are as strict as its heaviest part needs."""
        factors = self.parts[self.weights.argmax()].factors()
        return replace(self, blocks=Blocks.found(data, effective_rank(*factors) if factors else 1))

    def weights_at(self, cells: Indices) -> Array:
        """(parts, cells), or (parts, 1) if all have the same."""
        if self.by_kind and self.arranged:
            return self.by_kind.at(self.arranged.holes(cells), self.weights)
        return self.weights[:, None]

    def predict(self, cells: Indices, watch: Watch = lambda: None) -> Array:
        """Of the laws, it keeps only those in time. For the others, a table's rows are filled as a whole."""
        values, arranged = restored(self.moments(cells, watch).means, cells[-1], self.scales), self.arranged
        laws = [law for law in self.laws if isinstance(law, Monotone)]
        if not (laws and arranged) or self.variables.levels:
            return values
        known = restored(np.where(arranged.is_known, arranged.values, np.nan), np.arange(self.shape[-1]), self.scales)
        is_own = arranged.places(cells) >= 0
        own = tuple(index[is_own] for index in arranged.own(cells))
        filled = known.copy()
        filled[own] = values[is_own]
        values[is_own] = replace(self, laws=tuple(laws)).kept(known, filled, False, Facts(order=arranged.order))[own]
        return values

    def bounds(self, array: Array, facts: Facts) -> tuple[Array, Array]:
        """The least and the greatest that each cell of a given array may be."""
        columns = np.vstack([self.scales[: self.variables.numbers, LOW:], *[[0, np.inf]] * len(self.variables.levels)])
        return bounds_by(self.laws, self.variables.tamed(array), columns, facts)

    def kept(self, array: Array, filled: Array, typed: bool, facts: Facts) -> Array:
        """The fills of a given array, as the laws allow. With `typed`, whole numbers stay whole."""
        rounds = np.append(self.variables.is_whole & typed, np.ones(len(self.variables.levels), bool))
        if self.laws:
            filled = kept(self.laws, filled, *self.bounds(array, facts), rounds, facts)
        return np.where(np.isnan(array), np.where(rounds, np.rint(filled), filled), array)

    def scores(self, rows: Array) -> Array:
        """(rows, columns): predictions that need not be cut to the bounds."""
        if self.arranged or self.blocks:
            places, columns = np.indices((len(rows), self.shape[1])).reshape(2, -1)
            return self.predict((rows[places], columns)).reshape(len(rows), -1)
        means = sum(weight * part.scores(rows) for weight, part in zip(self.weights, self.parts, strict=True))
        return np.asarray(means * self.scales[:-1, SPREAD] + self.scales[:-1, CENTRE])

    def factors(self) -> tuple[Array, Array] | None:
        """The parts' side by side, as (side + 1, width), if all have them."""
        each = [own for part in self.parts if (own := part.factors())]
        if len(each) < len(self.parts) or self.arranged or self.blocks:
            return None
        right = np.hstack([weight * own[1] for weight, own in zip(self.weights, each, strict=True)])
        left = np.column_stack([*(own[0] for own in each), np.ones(self.shape[0] + 1)])
        return left, np.c_[right * self.scales[:, [SPREAD]], self.scales[:, CENTRE]]

    def fold_in(self, entries: Observed, rows: Array | None = None, facts: Facts | None = None) -> "Blend":
        """With these rows in place of its own. `rows` are their places in it, if they have any.

        If `facts` have their order or their units, they are each other's neighbours. Else they keep those they had.
        """
        data, rows = self.variables.encoded(entries), np.full(entries.shape[0], -1) if rows is None else rows
        data = data.with_values(standardized(data.values.astype(np.float64), data.indices[1], self.scales))
        arranged = None
        if self.by_kind and facts and (order := useful_order(data, facts, is_tested=False)):
            arranged = Arranged.of(data, order, standard_zeros(self.scales), sum(self.variables.levels))
        elif self.arranged and (rows >= 0).any():
            arranged = self.arranged.with_rows(data, rows)
        parts = tuple(part.fold_in(data, rows).among(arranged) for part in self.parts)
        return replace(self, parts=parts, arranged=arranged, blocks=self.blocks and self.blocks.with_rows(data))

    def without_rows(self) -> "Blend":
        return self.fold_in(Observed.from_dense(np.zeros((0, self.variables.numbers + len(self.variables.levels)))))

    def fill(self, table: Array, typed: bool, watch: Watch = lambda: None, facts: Facts | None = None) -> Array:
        """New rows, (rows, given columns) with NaN for their holes."""
        folded, cells = self.fold_in(Observed.from_dense(table), facts=facts), self.variables.holes(table)
        predicted = restored(folded.moments(cells, watch).means, cells[-1], self.scales)
        return self.kept(table, self.variables.decoded(table, predicted), typed, facts or Facts())

    def with_ids(self, side: int, features: sparse.csr_array) -> "Blend":
        def grown(array: Array) -> Array:
            return np.concatenate([array, array[-1:].repeat(features.shape[0] if side else 0, axis=0)])

        parts = tuple(part.with_ids(side, features) for part in self.parts)
        variables = Variables(grown(self.variables.fences), grown(self.variables.is_whole))
        return Blend(variables, grown(self.scales), parts, self.weights)

    def is_sound(self) -> bool:
        variables, count = self.variables, self.shape[-1] - sum(self.variables.levels)
        shapes = [each.shape for each in (variables.fences, variables.is_whole, self.scales, self.weights)]
        channels = (
            self.arranged.x.shape[-1] if self.arranged and not variables.levels else count + len(variables.levels)
        )
        return (
            shapes == [(count, 2), (count,), (self.shape[-1] + 1, 4), (len(self.parts),)]
            and min(variables.levels, default=0) >= 0
            and all(law.is_sound(channels) for law in self.laws)
            and (self.by_kind is None or self.by_kind.is_sound(len(self.parts)))
            and (self.arranged is None or self.arranged.is_sound(self.shape))
            and (self.blocks is None or self.blocks.is_sound(self.shape))
            and all(part.shape == self.shape and part.is_sound() for part in self.parts)
        )
