"""Each unit's own level and scale, with or without time, and one Gaussian for how its rows differ from those."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mcbench.core.models.mixture import Marginals, Mixtures
from mcbench.estimator.arranged import Arranged
from mcbench.estimator.candidates.base import Moments, Task, Trial, candidate
from mcbench.estimator.candidates.smoothers.base import Smoother, trial_of
from mcbench.estimator.facts import MOST_COLUMNS, Watch
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array
from mcbench.solvers.matrix.gaussian_mixture import first_guess
from mcbench.solvers.ordered.trends.series import LOG_EVIDENCE, Scores, Series

STEPS = 10  # of EM
MOST_ROWS = 20_000  # to learn from


@stored("units")
@dataclass(frozen=True, eq=False)
class Units(Smoother):
    take_logs: Array  # (numbers,)
    gaussian: Mixtures | None  # of the numbers' scores, unless they are too many

    def smooth(self, arranged: Arranged, watch: Watch) -> Moments:
        """A category's levels get their shares in the unit."""
        order, each = arranged.order, _scored(arranged, self.take_logs)
        table = np.column_stack([scores.series.values for scores in each])
        holes, found = np.isnan(table), np.array([np.zeros(table.shape), np.ones(table.shape)])
        if self.gaussian:
            mean, square = self.gaussian.moments(table)
            found[:, holes] = mean, np.maximum(square - mean**2, 0)
        means, variances = order.repeated(order.levels(arranged.x)), np.zeros(arranged.x.shape)
        for column, scores in enumerate(each):
            shift, doubt = _shrunk_levels(scores)
            amounts, variances[:, column] = scores.restored(found[0, :, column] + shift, found[1, :, column] + doubt)
            means[:, column] = amounts + arranged.origins[column]
        return Moments(means, variances)

    def misses(self, arranged: Arranged, rng: Generator) -> Array:
        """A row's own, and that of its unit's level."""
        order, holes = arranged.order, np.isnan(arranged.x)
        found, numbers = rng.standard_normal(holes.shape), slice(len(self.take_logs))
        if self.gaussian:
            found[:, numbers] = self.gaussian.drawn(np.where(holes[:, numbers], np.nan, 0), rng)[0]
        counts = order.sums(~holes).clip(1)
        return np.asarray(found + order.repeated(rng.standard_normal(counts.shape) / np.sqrt(counts)))

    def describe(self) -> str:
        return "each unit's own level and scale"

    def is_sound(self) -> bool:
        fits = self.gaussian is None or (self.gaussian.is_sound() and self.gaussian.means.size == len(self.take_logs))
        return super().is_sound() and self.take_logs.dtype == bool and fits


@candidate("units", turn=2, uses_neighbours=True, can_draw=True)
def units(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    if not task.arranged or task.arranged.order.is_picture or not task.arranged.is_panel:
        return None

    def fit(arranged: Arranged) -> Units:
        take_logs = np.array([_logs_fit_better(arranged.series(pool)) for pool in arranged.pools])
        gaussian = None
        if 1 < len(take_logs) <= MOST_COLUMNS:
            table = np.column_stack([scores.series.values for scores in _scored(arranged, take_logs)])
            table = table[rng.permutation(len(table))[:MOST_ROWS]]
            gaussian = first_guess(table, Marginals.raw(table), STEPS)[0]
        return Units(task.data.shape, arranged, take_logs, gaussian)

    return trial_of(task, fit)


def _scored(arranged: Arranged, take_logs: Array) -> list[Scores]:
    return [Scores.of(arranged.series(np.array([at])), own, by_changes=False) for at, own in enumerate(take_logs)]


def _logs_fit_better(series: Series) -> bool:
    """By the likelihood of the values about their units' levels."""
    raw, logs = (Scores.of(series, takes_logs, by_changes=False) for takes_logs in (False, True))
    gains = raw.log_slopes - logs.log_slopes + (raw.series.values**2 - logs.series.values**2) / 2
    return bool(raw.sizes.any() and series.means(gains) @ (series.counts - 1) > LOG_EVIDENCE)


def _shrunk_levels(scores: Scores) -> tuple[Array, Array]:
    """(rows,), in scores: how far empirical Bayes moves each unit's level towards the others', and its variance."""
    series, shifts = scores.series, np.zeros(len(scores.levels))
    counts, is_first = series.counts[series.owners], np.diff(series.owners, prepend=-1) > 0
    doubts = scores.sizes**2 / counts.clip(1)
    for are_logs in False, True:
        own = (scores.are_logs == are_logs) & (counts > 0) & (doubts > 0)
        if (units := own & is_first).sum() > 2:
            between = max(scores.levels[units].var() - doubts[units].mean(), 0)
            pull = doubts[own] / (doubts[own] + between)
            shifts[own] = pull * (scores.levels[units].mean() - scores.levels[own]) / scores.sizes[own]
    return shifts, 1 / counts.clip(1)
