"""Straight lines between the nearest values of a series, in true time."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.random import Generator

from mcbench.estimator.arranged import Arranged
from mcbench.estimator.candidates.base import Moments, Task, Trial, candidate
from mcbench.estimator.candidates.smoothers.base import Smoother, trial_of
from mcbench.estimator.facts import Watch
from mcbench.estimator.tags import stored
from mcbench.solvers.ordered.interpolation import straight_lines


@stored("lines")
@dataclass(frozen=True, eq=False)
class Lines(Smoother):
    def smooth(self, arranged: Arranged, watch: Watch) -> Moments:
        return Moments(straight_lines(arranged.x, arranged.order.times))

    def describe(self) -> str:
        return "straight lines between neighbours in time"


@candidate("lines", turn=1, uses_neighbours=True)
def lines(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    if not (task.arranged and task.arranged.order.has_time):
        return None
    return trial_of(task, lambda arranged: Lines(task.data.shape, arranged))
