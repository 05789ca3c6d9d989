"""Mixtures of Gaussians for the rows of a narrow table, on the raw values and on their normal scores."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator

from mcbench.core.models.mixture import Marginals, Mixtures
from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.candidates.augmentation import augmented
from mcbench.estimator.candidates.base import Fitted, Moments, Task, Trial, candidate
from mcbench.estimator.candidates.sampling import WORK, row_cost, sampled
from mcbench.estimator.facts import Watch
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array
from mcbench.solvers.matrix.gaussian_mixture import clustered, first_guess, improved

COMPONENTS = (3, 8, 20)
RESTARTS = 3
STEPS = 10
DEAR = 2e6  # nanoseconds of `row_cost`, from which a short trial decides what else is tried
FEW_ROWS = 10  # for each column: too few for clusters to make up for a single Gaussian that is far behind
BEHIND, HELP = 1.1, 0.99  # ratios of squared errors

stored("gaussians")(Mixtures)
stored("marginals")(Marginals)


@stored("mixtures")
@dataclass(frozen=True, eq=False)
class WeightedMixtures(Fitted):
    shape: Shape
    mixtures: tuple[Mixtures, ...]  # the first has all the columns; others may leave out the categories
    weights: Array  # (mixtures,)
    bounds: Array  # (columns + 1, 2)
    table: Array  # (rows, columns), with NaN for the holes

    def predict(self, cells: Indices) -> Moments:
        rows, places = np.unique(cells[0], return_inverse=True)
        table = np.full((len(rows), self.shape[1]), np.nan)
        table[rows >= 0] = self.table[rows[rows >= 0]]
        moments, holes = np.zeros((2, len(rows), self.shape[1] + 1)), np.nonzero(np.isnan(table))
        moments[0, :, :-1] = table
        moments[:, holes[0], holes[1]] = Moments.mixed(self.weights, _at_holes(self.mixtures, table, self.bounds))
        return Moments(*moments[:, places, cells[1]])

    def draw(self, task: Task, cells: Indices, rng: Generator) -> Array:
        start = self.mixtures[rng.choice(len(self.mixtures), p=self.weights)]
        return np.asarray(augmented(start, self.table, task.facts.levels, rng, task.setup.watch)[cells])

    def fold_in(self, entries: Observed, rows: Array) -> Self:
        return replace(self, shape=entries.shape, table=entries.dense(np.nan))

    def describe(self) -> str:
        normal = sum(
            weight for weight, each in zip(self.weights, self.mixtures, strict=True) if each.marginals.are_normal
        )
        return f"mixtures of Gaussians ({1 - normal:.0%} on the raw values, {normal:.0%} on their normal scores)"

    def is_sound(self) -> bool:
        widths = [each.means.shape[-1] for each in self.mixtures]
        shapes = self.weights.shape, self.bounds.shape, self.table.shape
        return (
            shapes == ((len(widths),), (widths[0] + 1, 2), self.shape)
            and widths[0] == max(widths) == self.shape[1]
            and all(each.is_sound() for each in self.mixtures)
        )


@candidate("mixtures", turn=5, can_draw=True)
def mixtures(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    if not task.is_narrow or (width := task.data.shape[1]) < 2:
        return None
    sample, watch = sampled(task, rng), task.setup.watch
    height = sample.data.shape[0]
    restarts = int(np.clip(WORK / row_cost(task.data) // height, 1, RESTARTS if len(task.held) == 1 else 2))
    folds = [_Fold(sample.data, mask, task.bounds, restarts, rng, watch) for mask in sample.held]
    # Components may gather round a category's levels and miss the numbers' clusters, so some go without.
    widths, are_normal = sorted({width, task.numbers} - {0}, reverse=True), [False, True]
    if task.setup.for_draws:  # An analysis needs every column, and relates the raw values.
        widths, are_normal = [width], [False]
    variants = [Variant(*each) for each in product(widths, are_normal, (1, *COMPONENTS))]

    def held_out(variant: Variant) -> Moments:
        return Moments.joined([fold.moments(variant) for fold in folds])

    def error(moments: Moments) -> float:
        return float(np.mean((moments.means - task.held_values) ** 2))

    if row_cost(task.data) * height * len(folds) > DEAR:
        if height < FEW_ROWS * width and not task.setup.for_draws:
            to_beat = min(error(each) for trial in rivals for each in trial.variants)
            if error(held_out(variants[0])) > BEHIND * to_beat:
                return None
        # Where several components do not help on the raw values, single Gaussians are enough.
        helps = {each: folds[0].is_helped(each) for each in widths}
        variants = [each for each in variants if each.components == 1 or helps[each.width]]

    def refit(weights: Array) -> WeightedMixtures:
        table, kept = task.data.dense(np.nan), np.union1d(0, np.flatnonzero(weights))
        steps = math.ceil(STEPS * height / len(table))
        each = tuple(_refitted([fold.fitted(variants[at]) for fold in folds[:2]], table, steps, watch) for at in kept)
        return WeightedMixtures(table.shape, each, weights[kept], task.bounds, table)

    return Trial(list(map(held_out, variants)), refit)


class Variant(NamedTuple):
    width: int  # of the first columns, which it has
    is_normal: bool
    components: int


class _Fold:
    """It fits a variant when that is first asked for."""

    def __init__(
        self, data: Observed, is_held: Array, bounds: Array, restarts: int, rng: Generator, watch: Watch
    ) -> None:
        self._table, held = data.subset(~is_held).dense(np.nan), data.subset(is_held)
        self._cells, self.values = held.indices, held.values
        self._bounds, self._restarts, self._rng, self._watch = bounds, restarts, rng, watch
        self._start, self.fitted, self.moments = cache(self._first), cache(self._fit), cache(self._predict)

    def _first(self, width: int, is_normal: bool) -> tuple[Array, Mixtures, Array]:
        marginals = (Marginals.normal if is_normal else Marginals.raw)(self._table[:, :width])
        scores = marginals.scored(self._table[:, :width])
        return scores, *first_guess(scores, marginals)

    def _fit(self, variant: Variant) -> Mixtures:
        scores, single, guess = self._start(variant.width, variant.is_normal)
        self._watch()
        if variant.components == 1:
            return single
        return improved(
            clustered(guess, single.marginals, variant.components, self._restarts, self._rng), scores, STEPS
        )

    def _predict(self, variant: Variant) -> Moments:
        """Categories are held out only where there are no numbers, so every variant has the held-out columns."""
        rows, places = np.unique(self._cells[0], return_inverse=True)
        table = self._table[rows, : variant.width]
        among_holes = np.cumsum(np.isnan(table)).reshape(table.shape)[places, self._cells[1]] - 1
        return Moments(*np.array(_at_holes([self.fitted(variant)], table, self._bounds)[0])[:, among_holes])

    def error(self, means: Array) -> float:
        return float(np.mean((means - self.values) ** 2))

    def is_helped(self, width: int) -> bool:
        single, several = (self.moments(Variant(width, False, count)).means for count in (1, COMPONENTS[1]))
        return self.error((single + several) / 2) < HELP * self.error(single)


def _at_holes(variants: Sequence[Mixtures], table: Array, bounds: Array) -> list[Moments]:
    """For the table's holes, row by row. One that leaves out the categories takes theirs from the first."""
    columns = np.nonzero(np.isnan(table))[1]
    found = np.zeros((len(variants), 2, len(columns)))
    for own, each in zip(found, variants, strict=True):
        width = each.means.shape[-1]
        own[:] = found[0]
        means, squares = each.moments(table[:, :width])
        own[:, columns < width] = means, np.maximum(squares - means**2, 0)
    return [Moments(means.clip(*bounds[columns].T), variances) for means, variances in found]


def _refitted(folds: list[Mixtures], table: Array, steps: int, watch: Watch) -> Mixtures:
    """The folds' mixtures become the restarts of one."""
    table = table[:, : folds[0].means.shape[-1]]
    marginals = Marginals.normal(table) if folds[0].marginals.are_normal else folds[0].marginals
    parts = zip(*((each.sizes, each.means, each.precisions) for each in folds), strict=True)
    watch()
    return improved(Mixtures(marginals, *map(np.concatenate, parts)), marginals.scored(table), steps)
