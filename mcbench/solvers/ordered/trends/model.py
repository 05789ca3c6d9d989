"""Each series is a structural model, whose level and scale are its own and whose shape all share."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.random import Generator

from mcbench.linalg.arrays import Array
from mcbench.solvers.base import solver
from mcbench.solvers.ordered.base import ORDERED, Filler
from mcbench.solvers.ordered.trends.movements import FACTORS, movements
from mcbench.solvers.ordered.trends.seasons import harmonics
from mcbench.solvers.ordered.trends.series import LOG_EVIDENCE, Scores, Series
from mcbench.solvers.ordered.trends.states import StateSpace, first_guess

SAMPLE = 4000  # cells to learn from


@solver("trends", solves=ORDERED)
class TrendsSolver(Filler):
    """A Kalman smoother along the first mode, with trends, seasons and the movements that the series share."""

    def fill(self, x: Array, rng: Generator) -> Array:
        series = Series.of(x.reshape(len(x), -1), np.arange(len(x)), np.array([0, len(x)]))
        means = Trends.learnt(series, rng).filled(series)[0]
        return np.where(np.isnan(x), means.reshape(-1, len(x)).T.reshape(x.shape), x)


@dataclass(frozen=True, eq=False)
class Trends:
    takes_logs: bool  # of the series whose values are all positive
    frequencies: Array  # of the seasons' harmonics
    alone: Array  # the parts' variances, for a series by itself
    together: Array  # the same beside the shared movements, whose own come last; or empty if there were none

    @classmethod
    def learnt(cls, series: Series, rng: Generator, like: Self | None = None) -> Self:
        """By the likelihood of a sample. It has the logarithms and the seasons of a model that it is `like`."""
        cells, starts = series.sampled(SAMPLE, rng)
        if not len(cells):
            return cls(False, np.zeros(0), first_guess(0), np.zeros(0))
        fits = []
        for takes_logs in [like.takes_logs] if like else {False, bool(series.are_positive.any())}:
            scores = Scores.of(series, takes_logs)
            sample = scores.series.subset(cells, starts)
            frequencies = like.frequencies if like else harmonics(sample)
            alone, surprise = StateSpace(sample, frequencies).tuned(first_guess(len(frequencies)))
            surprise += sample.means(scores.log_slopes[cells]) @ (sample.counts - 1) + LOG_EVIDENCE * takes_logs
            fits.append((surprise, cls(takes_logs, frequencies, alone, np.zeros(0)), scores.series))
        _, model, scored = min(fits, key=lambda fit: fit[0])
        followed = movements(scored, *StateSpace(scored, model.frequencies).smoothed(model.alone)[:2])[0]
        if not followed.regressors.any():
            return model
        sample = followed.subset(cells, starts)
        start = np.append(model.alone + first_guess(len(model.frequencies)) / 100, np.ones(FACTORS))
        return replace(model, together=StateSpace(sample, model.frequencies).tuned(start)[0])

    def filled(self, series: Series) -> tuple[Array, Array]:
        """(cells,): the medians, and the variances."""
        scores = Scores.of(series, self.takes_logs)
        means, variances = StateSpace(scores.series, self.frequencies).smoothed(self.alone)[:2]
        followed, remains = movements(scores.series, means, variances)
        if self.together.size and followed.regressors.any():
            together = StateSpace(followed, self.frequencies)
            means, given_movements = together.smoothed(self.together)[:2]
            variances = remains * variances + (1 - remains) * given_movements
        return scores.restored(means, variances)

    def misses(self, series: Series, rng: Generator) -> Array:
        """(cells,): of the smoother, on simulated scores with the same holes, after Durbin and Koopman (2002)."""
        simulated = StateSpace(series, self.frequencies).simulated(self.alone, rng)
        holed = replace(series, values=np.where(series.is_known, simulated, np.nan))
        return np.asarray(simulated - StateSpace(holed, self.frequencies).smoothed(self.alone).means)

    def is_sound(self) -> bool:
        parts = len(first_guess(len(self.frequencies)))
        shapes = self.frequencies.ndim, self.alone.shape, self.together.shape
        return shapes in [(1, (parts,), (size,)) for size in (0, parts + FACTORS)] and self.alone.min() > 0
