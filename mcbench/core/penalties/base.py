"""Penalties on singular values."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.registry import Options, Registry


class Penalty(Options):
    """Both methods take singular values in falling order."""

    name: ClassVar[str]
    has_lambda: ClassVar[bool] = True

    @abstractmethod
    def value(self, s: Array, lam: float) -> float: ...

    @abstractmethod
    def shrink(self, s: Array, lam: float, step: float = 1.0) -> Array:
        """The proximal step: the t >= 0 that minimises |t - s|^2 / 2 + step * value(t, lam)."""

    def lambda_for(self, threshold: float) -> float:
        """The smallest lambda at which `shrink` zeroes a singular value of this size."""
        return threshold


PENALTIES: Registry[type[Penalty]] = Registry("penalty", "mcbench.core")


@PENALTIES.register("nuclear")
class Nuclear(Penalty):
    """Lambda times the sum of the singular values."""

    name = "nuclear"

    def value(self, s: Array, lam: float) -> float:
        return lam * float(s.sum())

    def shrink(self, s: Array, lam: float, step: float = 1.0) -> Array:
        return np.asarray(np.maximum(s - step * lam, 0))


@PENALTIES.register("none")
class NoPenalty(Penalty):
    """For factor models, which are tuned over a rank."""

    name = "none"
    has_lambda = False

    def value(self, s: Array, lam: float) -> float:
        return 0.0

    def shrink(self, s: Array, lam: float, step: float = 1.0) -> Array:
        return s
