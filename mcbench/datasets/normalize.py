"""The scale that a solver sees."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from mcbench.linalg.arrays import Array

Normalization = Literal["none", "center", "zscore", "unit-range"]

BLOCK = 1 << 20
MANY = 1 << 25  # values, from which those that were read in float32 stay in it


@dataclass(frozen=True)
class Rescaling:
    """A solver's value is (value - offset) / spread."""

    offset: float = 0.0
    spread: float = 1.0

    @classmethod
    def fit(cls, kind: Normalization, values: Array) -> "Rescaling":
        if kind == "none" or not len(values):
            return cls()
        low, high = float(values.min()), float(values.max())
        if low == high:
            return cls(low)
        if kind == "unit-range":
            return cls(low, high - low)
        mean = float(values.mean(dtype=np.float64))
        if kind == "center":
            return cls(mean)
        return cls(mean, _deviation(values, mean, high - low))

    def apply(self, values: Array) -> Array:
        scaled: Array = np.subtract(values, self.offset, dtype=np.float64)
        scaled /= self.spread
        return scaled

    def for_solvers(self, values: Array) -> Array:
        if len(values) < MANY or values.dtype != np.float32:
            return self.apply(values)
        scaled = np.empty_like(values)
        for start in range(0, len(values), BLOCK):
            scaled[start : start + BLOCK] = self.apply(values[start : start + BLOCK])
        return scaled

    def restore(self, values: Array) -> Array:
        restored: Array = np.multiply(values, self.spread, dtype=np.float64)
        restored += self.offset
        return restored


def _deviation(values: Array, mean: float, width: float) -> float:
    """The population standard deviation: in blocks to save memory, and scaled so that no square overflows."""
    scale = Rescaling(mean, width)
    blocks = (scale.apply(values[start : start + BLOCK]) for start in range(0, len(values), BLOCK))
    return width * math.sqrt(math.fsum(np.square(block).sum() for block in blocks) / len(values))
