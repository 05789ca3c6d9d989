"""Local kriging of a picture or a cube."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.random import Generator

from mcbench.estimator.arranged import Arranged
from mcbench.estimator.candidates.base import Moments, Task, Trial, candidate
from mcbench.estimator.candidates.smoothers.base import Smoother, trial_of
from mcbench.estimator.facts import Watch
from mcbench.estimator.tags import stored
from mcbench.solvers.ordered.kriging import kriged


@stored("kriging")
@dataclass(frozen=True, eq=False)
class Kriging(Smoother):
    def smooth(self, arranged: Arranged, watch: Watch) -> Moments:
        """For variances it gives the squared scale of the values around each hole."""
        return Moments(*kriged(arranged.x, watch))

    def describe(self) -> str:
        return "kriging from neighbours in space"


@candidate("kriging", turn=1, uses_neighbours=True)
def kriging(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    if not (task.arranged and task.arranged.order.is_picture):
        return None
    return trial_of(task, lambda arranged: Kriging(task.data.shape, arranged))
