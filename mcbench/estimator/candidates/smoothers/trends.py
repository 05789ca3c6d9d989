"""Trends, seasons and shared movements, for series that each have their own level and scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mcbench.estimator.arranged import Arranged
from mcbench.estimator.candidates.base import Moments, Task, Trial, candidate
from mcbench.estimator.candidates.smoothers.base import FEWEST_IF_UNSURE, Smoother, trial_of
from mcbench.estimator.facts import Watch
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array
from mcbench.solvers.ordered.interpolation import straight_lines
from mcbench.solvers.ordered.trends.model import Trends
from mcbench.solvers.ordered.trends.series import Series

stored("trends")(Trends)


@stored("structural")
@dataclass(frozen=True, eq=False)
class Structural(Smoother):
    models: tuple[Trends, ...]  # one for each variable of a panel, or one for all the channels

    def smooth(self, arranged: Arranged, watch: Watch) -> Moments:
        """Categories get straight lines."""
        means, variances = straight_lines(arranged.x, arranged.order.times), np.zeros(arranged.x.shape)
        pools = np.split(np.arange(arranged.numbers), len(self.models))
        for pool, model in zip(pools, self.models, strict=True):
            if np.isnan(arranged.x[:, pool]).any():
                amounts, spreads = model.filled(arranged.series(pool))
                means[:, pool] = amounts.reshape(len(pool), -1).T + arranged.origins[pool]
                variances[:, pool] = spreads.reshape(len(pool), -1).T
                watch()
        return Moments(means, variances)

    def misses(self, arranged: Arranged, rng: Generator) -> Array:
        found = np.zeros(arranged.x.shape)
        for pool, model in zip(np.split(np.arange(arranged.numbers), len(self.models)), self.models, strict=True):
            if np.isnan(arranged.x[:, pool]).any():
                found[:, pool] = model.misses(arranged.series(pool), rng).reshape(len(pool), -1).T
        return found

    def describe(self) -> str:
        frequencies = np.concatenate([model.frequencies for model in self.models])
        notes = [f"a season of {1 / frequencies.min():.4g} steps"] if len(frequencies) else []
        if any(model.together.size for model in self.models):
            notes.append("shared movements")
        if any(model.takes_logs for model in self.models):
            notes.append("logarithms")
        return "a Kalman smoother of each series' trend" + (f" (with {', '.join(notes)})" if notes else "")

    def is_sound(self) -> bool:
        return super().is_sound() and bool(self.models) and all(model.is_sound() for model in self.models)


@candidate("trends", turn=3, uses_neighbours=True, can_draw=True)
def trends(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    whole = task.arranged
    if not (whole and whole.order.has_time):
        return None
    if not (whole.order.is_sure or whole.is_panel or len(whole.x) >= FEWEST_IF_UNSURE):
        return None

    def learnt(series: Series, like: Trends | None = None) -> Trends:
        task.setup.watch()
        return Trends.learnt(series, rng, like)

    # What is left of a short series in a fold would hide its season, so the folds learn only their variances.
    models = tuple(learnt(whole.series(pool)) for pool in whole.pools)

    def fit(arranged: Arranged) -> Structural:
        each = models if arranged is whole else map(learnt, map(arranged.series, arranged.pools), models)
        return Structural(task.data.shape, arranged, tuple(each))

    return trial_of(task, fit)
