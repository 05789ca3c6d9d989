"""What the smoothers share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.arranged import Arranged
from mcbench.estimator.candidates.base import Fitted, Moments, Task, Trial
from mcbench.estimator.facts import Watch
from mcbench.linalg.arrays import Array

FEWEST_IF_UNSURE = 500  # steps. A short table whose order is not sure is more often sorted than a series

_SMOOTHED: WeakKeyDictionary["Smoother", Moments] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Smoother(Fitted):
    """It keeps what it has learnt, and smooths whatever rows it is given. With no order, it predicts nothing."""

    shape: Shape
    arranged: Arranged | None

    @abstractmethod
    def smooth(self, arranged: Arranged, watch: Watch) -> Moments:
        """For all the cells, in the shape of `arranged.x`."""

    def smoothed(self, watch: Watch = lambda: None) -> Moments:
        """Its own rows, which are smoothed only once."""
        assert self.arranged
        if self not in _SMOOTHED:
            _SMOOTHED[self] = self.smooth(self.arranged, watch)
        return _SMOOTHED[self]

    def predict(self, cells: Indices) -> Moments:
        if self.arranged is None:
            return Moments(np.zeros(len(cells[0])))
        places, (means, variances) = self.arranged.places(cells), self.smoothed()
        return Moments(means.take(places), None if variances is None else variances.take(places))

    def misses(self, arranged: Arranged, rng: Generator) -> Array:
        """How `smooth` misses on data that its model simulates, in the shape of `arranged.x`.

        Only their correlations count, since the hold-out gives their sizes.
        """
        raise NotImplementedError("a smoother that is registered with can_draw must define misses")

    def draw(self, task: Task, cells: Indices, rng: Generator) -> Array:
        assert self.arranged
        return np.asarray((self.smoothed().means + self.misses(self.arranged, rng)).take(self.arranged.places(cells)))

    def fold_in(self, entries: Observed, rows: Array) -> Self:
        return replace(self, shape=entries.shape, arranged=None)

    def among(self, arranged: Arranged | None) -> Self:
        return replace(self, arranged=arranged)

    def is_sound(self) -> bool:
        return self.arranged is None or self.arranged.is_sound(self.shape)


def trial_of(task: Task, fit: Callable[[Arranged], Smoother]) -> Trial:
    whole = task.arranged
    assert whole

    def fitted(arranged: Arranged) -> Smoother:
        model = fit(arranged)
        model.smoothed(task.setup.watch)
        return model

    each = [fitted(whole.without(cells)).predict(cells) for cells in task.held_cells]
    return Trial([Moments.joined(each)], lambda weights: fitted(whole))
