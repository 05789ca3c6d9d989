"""Which modes have an order, and which rows belong to one unit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from mcbench.core.observed import Observed, Shape
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array

APART = 1e9  # steps between the groups of a panel
ALIKE = 0.5  # the correlation of neighbours from which data is tried in the order that it came in


@stored("order")
@dataclass(frozen=True, eq=False)
class Order:
    """Series along one mode, or a picture in the first two. The other modes are the channels."""

    mode: int = 0
    steps: Array | None = None  # (that side,): when each id is, in usual steps. None for a picture
    is_sure: bool = True  # False if it is only how the data came
    groups: Array | None = None  # (that side,): each id's unit, from 0, which has series of its own

    @classmethod
    def in_time(cls, times: Array, groups: Array | None = None, mode: int = 0, is_sure: bool = True) -> Self:
        """`times` are in any unit. An id stands alone if its time is NaN, or its group is negative."""
        groups = np.zeros(len(times), int) if groups is None else groups
        is_alone = np.isnan(times) | (groups < 0)
        groups = np.where(is_alone, groups.max(initial=0) + np.cumsum(is_alone), groups)
        groups = np.unique(groups, return_inverse=True)[1]
        times = np.where(is_alone, 0, times - np.min(times[~is_alone], initial=np.inf))
        ids = np.lexsort((times, groups))
        gaps = np.diff(times[ids])[np.diff(groups[ids]) == 0]
        return cls(mode, times / (np.median(gaps[gaps > 0]) if gaps.any() else 1), is_sure, groups)

    @classmethod
    def of_units(cls, units: Array) -> Self:
        """With no time: all of a unit's rows are at one moment."""
        return cls.in_time(np.zeros(len(units)), units)

    @property
    def is_picture(self) -> bool:
        return self.steps is None

    @property
    def has_time(self) -> bool:
        return self.steps is not None and bool(self.steps.any())

    @cached_property
    def ids(self) -> Array:
        """Group after group, each from first to last."""
        assert self.steps is not None and self.groups is not None
        return np.lexsort((self.steps, self.groups))

    @cached_property
    def starts(self) -> Array:
        """(groups + 1,): where each begins among the `ids`."""
        assert self.groups is not None
        return np.append(0, np.bincount(self.groups).cumsum())

    @property
    def owners(self) -> Array:
        """The groups of the `ids`."""
        return self.repeated(np.arange(len(self.starts) - 1))

    @cached_property
    def times(self) -> Array:
        """Of `ids`, on one line along which the groups lie far apart."""
        assert self.steps is not None and self.groups is not None
        return np.asarray((self.steps + self.groups * (APART + self.steps.max()))[self.ids])

    def sums(self, x: Array) -> Array:
        """(groups, channels): over each series of an arranged array."""
        return np.add.reduceat(x, self.starts[:-1], dtype=float)

    def repeated(self, x: Array) -> Array:
        """From (groups, ...) to (steps, ...)."""
        return x.repeat(np.diff(self.starts), axis=0)

    def levels(self, x: Array) -> Array:
        """(groups, channels): each series' mean, or zero if it has no value."""
        return np.asarray(self.sums(np.nan_to_num(x)) / self.sums(~np.isnan(x)).clip(1))

    def sorted(self, data: Observed) -> Observed:
        """The same entries, in the same places of the list, with ids that count time."""
        if self.is_picture:
            return data
        ranks = np.argsort(self.ids).astype(np.int32)
        indices = tuple(ranks[index] if mode == self.mode else index for mode, index in enumerate(data.indices))
        return Observed(data.shape, indices, data.values)

    def arranged(self, array: Array) -> Array:
        """As (steps, channels), or (height, width, channels)."""
        if self.is_picture:
            return array.reshape(*array.shape[:2], -1)
        return np.moveaxis(array, self.mode, 0)[self.ids].reshape(len(self.ids), -1)

    def restored(self, x: Array, shape: Shape) -> Array:
        if self.is_picture:
            return x.reshape(shape)
        others = [side for mode, side in enumerate(shape) if mode != self.mode]
        return np.moveaxis(x[np.argsort(self.ids)].reshape(-1, *others), 0, self.mode)

    def distances(self, holes: Array) -> tuple[Array, Array]:
        """For a mask of (steps, channels): the time since its series' last value and until the next, or infinity."""
        times = self.times[:, None]
        since = times - np.maximum.accumulate(np.where(holes, -np.inf, times))
        until = np.minimum.accumulate(np.where(holes, np.inf, times)[::-1])[::-1] - times
        for each in since, until:
            each[each > APART / 2] = np.inf
        return since, until

    def is_sound(self, shape: Shape) -> bool:
        if self.steps is None or self.groups is None:
            return self.steps is None
        return (
            0 <= self.mode < len(shape)
            and self.steps.shape == self.groups.shape == (shape[self.mode],)
            and bool(np.bincount(self.groups).all())
        )


def likeness(x: Array, axis: int) -> Array:
    """(channels,): the correlation of neighbours along an axis of an arranged array. Zero where few pairs show it."""
    lines = np.moveaxis(x, axis, 0)
    first, second = (each.reshape(-1, x.shape[-1]) for each in (lines[:-1], lines[1:]))
    both = ~np.isnan(first + second)
    counts = both.sum(axis=0)
    first, second = (
        both * (np.nan_to_num(each) - np.sum(each, axis=0, where=both) / counts.clip(1)) for each in (first, second)
    )
    norms = np.sqrt(np.square(first).sum(axis=0) * np.square(second).sum(axis=0))
    return np.asarray((first * second).sum(axis=0) / np.where((norms > 0) & (counts > 8), norms, np.inf))
