"""TCNR's penalties: lambda times the sum of a concave function kappa of the singular values."""

from abc import abstractmethod

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveFloat

from mcbench.core.penalties.base import PENALTIES, Penalty
from mcbench.linalg.arrays import Array


class Concave(Penalty):
    """The proximal step is exact: it is the best of the minimisers on each of kappa's pieces."""

    @abstractmethod
    def kappa(self, s: Array, lam: float) -> Array: ...

    @abstractmethod
    def candidates(self, s: Array, lam: float, weight: float) -> list[Array]:
        """Points among which, with zero, is the minimiser of (t - s)^2 / 2 + weight * kappa(t)."""

    def value(self, s: Array, lam: float) -> float:
        return lam * float(self.kappa(s, lam).sum()) if lam else 0.0

    def shrink(self, s: Array, lam: float, step: float = 1.0) -> Array:
        if not lam:
            return s
        points = np.maximum([np.zeros_like(s), *self.candidates(s, lam, step * lam)], 0)
        costs = points * (points / 2 - s) + step * lam * self.kappa(points, lam)
        return np.asarray(points[costs.argmin(axis=0), np.arange(len(s))])

    def lambda_for(self, threshold: float) -> float:
        """By bisection, since theta may follow lambda."""
        if not threshold:
            return 0.0
        low, high = 1e-15 * min(threshold, threshold**2), 1e15 * max(threshold, threshold**2)
        while high > (1 + 1e-9) * low:
            middle = low**0.5 * high**0.5
            low, high = (middle, high) if self.shrink(np.array([threshold]), middle)[0] else (low, middle)
        return high


@PENALTIES.register("capped-l1")
class CappedL1(Concave):
    """min(s, theta). Theta is 2 lambda unless given."""

    name = "capped-l1"
    theta: PositiveFloat | None = None

    def kappa(self, s: Array, lam: float) -> Array:
        return np.asarray(np.minimum(s, self.theta or 2 * lam))

    def candidates(self, s: Array, lam: float, weight: float) -> list[Array]:
        return [s - weight, s]


@PENALTIES.register("lsp")
class LogSum(Concave):
    """log(1 + s / theta). Theta is the root of lambda unless given."""

    name = "lsp"
    theta: PositiveFloat | None = None

    def kappa(self, s: Array, lam: float) -> Array:
        return np.asarray(np.log1p(s / (self.theta or lam**0.5)))

    def candidates(self, s: Array, lam: float, weight: float) -> list[Array]:
        theta = self.theta or lam**0.5
        root = np.sqrt(np.maximum(np.square(s + theta) - 4 * weight, 0))
        return [(s - theta + root) / 2]


@PENALTIES.register("scad")
class Scad(Concave):
    """s up to 1, then a parabola that levels off at theta."""

    name = "scad"
    theta: float = Field(default=3.7, gt=2)

    def kappa(self, s: Array, lam: float) -> Array:
        capped = np.minimum(s, self.theta)
        return np.asarray(capped - np.square(np.maximum(capped - 1, 0)) / (2 * (self.theta - 1)))

    def candidates(self, s: Array, lam: float, weight: float) -> list[Array]:
        bend = weight / (self.theta - 1)
        return [s - weight, s, *([(s - bend * self.theta) / (1 - bend)] if bend < 1 else [])]


@PENALTIES.register("mcp")
class MinimaxConcave(Concave):
    """s - s^2 / (2 theta), level from theta on. Theta is 2 lambda unless given."""

    name = "mcp"
    theta: PositiveFloat | None = None

    def kappa(self, s: Array, lam: float) -> Array:
        theta = self.theta or 2 * lam
        capped = np.minimum(s, theta)
        return np.asarray(capped - np.square(capped) / (2 * theta))

    def candidates(self, s: Array, lam: float, weight: float) -> list[Array]:
        bend = weight / (self.theta or 2 * lam)
        return [s, *([(s - weight) / (1 - bend)] if bend < 1 else [])]


@PENALTIES.register("tnn")
class TruncatedNuclear(Penalty):
    """The sum of all but the theta largest singular values."""

    name = "tnn"
    theta: NonNegativeInt = 5

    def value(self, s: Array, lam: float) -> float:
        return lam * float(s[self.theta :].sum())

    def shrink(self, s: Array, lam: float, step: float = 1.0) -> Array:
        return np.concatenate([s[: self.theta], np.maximum(s[self.theta :] - step * lam, 0)])
