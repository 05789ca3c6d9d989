"""Straight lines between the nearest values of a series, in true time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mcbench.estimator.arranged import Arranged
from mcbench.estimator.candidates.base import Moments, Task, Trial, candidate
from mcbench.estimator.candidates.smoothers.base import Smoother, trial_of
from mcbench.estimator.facts import Watch
from mcbench.estimator.order import APART
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array
from mcbench.solvers.ordered.interpolation import straight_lines


@stored("lines")
@dataclass(frozen=True, eq=False)
class Lines(Smoother):
    def smooth(self, arranged: Arranged, watch: Watch) -> Moments:
        return Moments(straight_lines(arranged.x, arranged.order.times))

    def misses(self, arranged: Arranged, rng: Generator) -> Array:
        """Brownian bridges."""
        times = arranged.order.times
        gaps = np.diff(times, prepend=times[0])[:, None]
        walks = np.cumsum(
            np.sqrt(np.where(gaps > APART / 2, 1, gaps.clip(0.01))) * rng.normal(size=arranged.x.shape), 0
        )
        return np.asarray(walks - straight_lines(np.where(np.isnan(arranged.x), np.nan, walks), times))

    def describe(self) -> str:
        return "straight lines between neighbours in time"


@candidate("lines", turn=1, uses_neighbours=True, can_draw=True)
def lines(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    if not (task.arranged and task.arranged.order.has_time):
        return None
    return trial_of(task, lambda arranged: Lines(task.data.shape, arranged))
