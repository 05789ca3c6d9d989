"""Which modes have an order, and the arrays that smoothers see."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import ndimage

from mcbench.core.observed import Observed, Shape
from mcbench.linalg.arrays import Array

APART = 1e9  # steps between the groups of a panel
FARTHEST = 1e4  # steps from a value
ALIKE = 0.5  # the correlation of neighbours from which data is tried in the order that it came in


@dataclass(frozen=True, eq=False)
class Order:
    """A series along one mode, or a picture in the first two. The other modes are its channels."""

    mode: int = 0
    steps: Array | None = None  # (that side,): when each id is, in usual steps. None for a picture
    is_sure: bool = True  # False if it is only how the data came

    @classmethod
    def in_time(cls, times: Array, groups: Array | None = None, mode: int = 0, is_sure: bool = True) -> Self:
        """`times` are in any unit. An id whose time is NaN stands alone."""
        unknown = np.isnan(times)
        groups = np.unique(np.zeros(len(times)) if groups is None else groups, return_inverse=True)[1]
        groups = np.where(unknown, groups.max() + np.cumsum(unknown), groups)
        times = np.where(unknown, 0, times - np.min(times[~unknown], initial=np.inf))
        gaps = np.diff(times[np.lexsort((times, groups))])
        steps = times / (np.median(gaps[gaps > 0]) if (gaps > 0).any() else 1)
        return cls(mode, steps + groups * (APART + steps.max()), is_sure)

    @property
    def is_picture(self) -> bool:
        return self.steps is None

    @cached_property
    def ids(self) -> Array:
        """A series', from first to last."""
        assert self.steps is not None
        return np.argsort(self.steps, kind="stable")

    @cached_property
    def times(self) -> Array:
        """Of `ids`."""
        assert self.steps is not None
        return np.asarray(self.steps[self.ids])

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

    def depths(self, x: Array) -> Array:
        """How far each cell of an arranged array is from its channel's values: 1 for a lone hole, and 0 for no hole.

        In a series it grows as the variance of a random walk that is tied at both ends of the gap.
        """
        holes, depths = np.isnan(x), np.empty(x.shape, np.float32)
        for channel in range(x.shape[-1]):
            if (own := holes[..., channel]).all():
                depths[..., channel] = FARTHEST
            elif self.is_picture:
                depths[..., channel] = ndimage.distance_transform_edt(own)
            else:
                since = self.times - np.maximum.accumulate(np.where(own, -np.inf, self.times))
                until = np.minimum.accumulate(np.where(own, np.inf, self.times)[::-1])[::-1] - self.times
                depths[:, channel] = own * 2 / (1 / since.clip(0.01) + 1 / until.clip(0.01))
        return depths.clip(0, FARTHEST)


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
