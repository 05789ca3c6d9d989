"""Mixtures of Gaussians for the rows of a narrow table, on the raw values and on their normal scores."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Self

import numpy as np
from numpy.random import Generator

from mcbench.core.models.mixture import Marginals, Mixtures
from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.candidates.base import WORK, Fitted, Moments, Task, Trial, candidate
from mcbench.estimator.facts import Watch
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array
from mcbench.solvers.matrix.gaussian_mixture import clustered, first_guess, improved

COMPONENTS = (3, 8, 20)
RESTARTS = 3
STEPS = 10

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


@candidate("mixtures", turn=2)
def mixtures(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    if not task.is_narrow or (width := task.data.shape[1]) < 2:
        return None
    sample, watch = task.sampled(rng), task.setup.watch
    restarts = int(np.clip(WORK / task.row_cost // sample.data.shape[0], 1, RESTARTS if len(task.held) == 1 else 2))
    # Components may gather round a category's levels and miss the numbers' clusters, so some go without.
    widths = sorted({width, width - sum(task.facts.levels)} - {0}, reverse=True)
    folds, moments = [], []
    for mask in sample.held:
        table, (rows, columns) = sample.data.subset(~mask).dense(np.nan), sample.data.subset(mask).indices
        folds.append(_variants(table, widths, restarts, rng, watch))
        rows, places = np.unique(rows, return_inverse=True)
        among_holes = np.cumsum(np.isnan(table[rows])).reshape(-1, width)[places, columns] - 1
        moments.append(np.array(_at_holes(folds[-1], table[rows], task.bounds))[..., among_holes])

    def refit(weights: Array) -> WeightedMixtures:
        table, kept = task.data.dense(np.nan), np.union1d(0, np.flatnonzero(weights))
        steps = math.ceil(STEPS * sample.data.shape[0] / len(table))
        each = tuple(_refitted([fold[place] for fold in folds[:2]], table, steps, watch) for place in kept)
        return WeightedMixtures(table.shape, each, weights[kept], task.bounds, table)

    return Trial([Moments(*each) for each in np.concatenate(moments, axis=2)], refit)


def _variants(table: Array, widths: list[int], restarts: int, rng: Generator, watch: Watch) -> list[Mixtures]:
    found = []
    for width, kind in product(widths, (Marginals.raw, Marginals.normal)):
        marginals = kind(table[:, :width])
        scores = marginals.scored(table[:, :width])
        single, guess = first_guess(scores, marginals)
        found.append(single)
        for components in COMPONENTS:
            found.append(improved(clustered(guess, marginals, components, restarts, rng), scores, STEPS))
            watch()
    return found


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
