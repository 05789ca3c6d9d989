"""Smooth convex losses of a prediction x against an observed value y."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from mcbench.linalg import derivatives
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import device_of
from mcbench.registry import Registry

# Entries handled at once.
_CHUNK = 1 << 15
_WORK_PER_ENTRY = 10


def _by_chunks(task: Callable[[slice], float], array: Array) -> float:
    return device_of(array).over_chunks(task, len(array), _CHUNK, _WORK_PER_ENTRY * len(array))


def total(term: Callable[..., Array], *arrays: Array) -> float:
    """The sum of an entrywise function, without a temporary of full length."""
    return _by_chunks(lambda at: float(term(*(x[at] for x in arrays)).sum(dtype=np.float64)), arrays[0])


def entrywise(term: Callable[[Array, Array], Array], x: Array, y: Array, out: Array | None = None) -> Array:
    result = np.empty_like(x) if out is None else out

    def fill(at: slice) -> float:
        result[at] = term(x[at], y[at])
        return 0.0

    _by_chunks(fill, x)
    return result


class Loss(ABC):
    """Every method works entry by entry."""

    name: ClassVar[str]
    smoothness: ClassVar[float]  # the largest second derivative
    needs_signs: ClassVar[bool] = False

    @abstractmethod
    def value(self, x: Array, y: Array) -> Array: ...

    @abstractmethod
    def residual(self, x: Array, y: Array) -> Array:
        """Minus the derivative in x."""

    @abstractmethod
    def curvature(self, x: Array, y: Array) -> Array: ...

    @abstractmethod
    def dual(self, w: Array, y: Array) -> Array:
        """The minimum over x of value(x, y) + w x, for a residual w or a fraction of one."""


LOSSES: Registry[type[Loss]] = Registry("loss", "mcbench.core")


class _Compiled(Loss):
    """One whose derivatives the sweeps know."""

    def residual(self, x: Array, y: Array) -> Array:
        return derivatives.residual(derivatives.LOSSES.index(self.name), x, y)

    def curvature(self, x: Array, y: Array) -> Array:
        return derivatives.curvature(derivatives.LOSSES.index(self.name), self.residual(x, y), y)


@LOSSES.register("square")
class Square(_Compiled):
    """(x - y)^2 / 2."""

    name = "square"
    smoothness = 1.0

    def value(self, x: Array, y: Array) -> Array:
        return 0.5 * np.square(x - y)

    def dual(self, w: Array, y: Array) -> Array:
        return w * (y - 0.5 * w)


@LOSSES.register("logistic")
class Logistic(_Compiled):
    """log(1 + exp(-x y)), for y = 1 or -1."""

    name = "logistic"
    smoothness = 0.25
    needs_signs = True

    def value(self, x: Array, y: Array) -> Array:
        return np.maximum(-x * y, 0) + np.log1p(np.exp(-np.abs(x)))

    def dual(self, w: Array, y: Array) -> Array:
        miss, hit = (chance * np.log(chance + (chance == 0)) for chance in (w * y, 1 - w * y))
        return -miss - hit


@LOSSES.register("squared-hinge")
class SquaredHinge(_Compiled):
    """max(0, 1 - x y)^2, for y = 1 or -1."""

    name = "squared-hinge"
    smoothness = 2.0
    needs_signs = True

    def value(self, x: Array, y: Array) -> Array:
        return np.square(np.maximum(1 - x * y, 0))

    def dual(self, w: Array, y: Array) -> Array:
        return w * (y - 0.25 * w)
