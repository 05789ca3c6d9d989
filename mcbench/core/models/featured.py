"""A low-rank matrix between features of the rows and of the columns, with offsets."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcbench.core.observed import Indices
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import Device
from mcbench.linalg.features import Features
from mcbench.linalg.lowrank import LowRank


@dataclass(frozen=True, eq=False)
class Featured:
    """`core` is Z, and `offsets` holds a and b as columns."""

    core: LowRank
    offsets: tuple[Array, Array]
    level: float
    sides: tuple[Features, Features]

    @property
    def ranks(self) -> tuple[int, ...]:
        return self.core.ranks

    @cached_property
    def matrix(self) -> LowRank:
        """X. Its last two components are the offsets of the rows, with the level, and of the columns."""
        (f, g), (a, b) = self.sides, self.offsets
        left, right = f.lift(np.hstack([self.core.u, a, 0 * a])), g.lift(np.hstack([self.core.v, 0 * b, b]))
        left[:, -2] += self.level
        left[:, -1] = right[:, -2] = 1
        return LowRank(left, np.append(self.core.s, [1.0, 1.0]), right)

    def predict(self, indices: Indices) -> Array:
        return self.matrix.predict(indices)

    def to(self, device: Device) -> "Featured":
        if device is self.core.device:
            return self
        (a, b), (f, g) = self.offsets, self.sides
        return Featured(self.core.to(device), (device.put(a), device.put(b)), self.level, (f.to(device), g.to(device)))

    def canonical(self) -> "Featured":
        a, b = (offset.astype(np.float64, copy=False) for offset in self.offsets)
        return replace(self, core=self.core.canonical(), offsets=(a, b))
