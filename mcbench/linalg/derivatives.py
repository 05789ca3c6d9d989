"""The losses' derivatives, written once. With no branch on a value, they serve numpy, CuPy and numba alike."""

from typing import Any

import numpy as np

LOSSES = ("square", "logistic", "squared-hinge")
SQUARE, LOGISTIC, SQUARED_HINGE = range(3)

# Python's numbers would make numba work in float64.
_ZERO, _ONE, _TWO, _FOUR = map(np.float32, (0, 1, 2, 4))
_TINY, _HUGE_MARGIN = np.float32(1e-30), np.float32(80)


def residual(loss: int, x: Any, y: Any) -> Any:
    """Minus the derivative in x."""
    if loss == SQUARE:
        return y - x
    if loss == LOGISTIC:
        return y / (_ONE + np.exp(np.minimum(x * y, _HUGE_MARGIN)))
    return _TWO * y * np.maximum(_ONE - x * y, _ZERO)


def curvature(loss: int, residual: Any, y: Any) -> Any:
    if loss == SQUARE:
        return _ONE + _ZERO * residual
    if loss == LOGISTIC:
        return residual * (y - residual)
    return _TWO * np.sign(residual * y)


def worst_curvature(loss: int, x: Any, y: Any, curvature: Any, move: Any) -> Any:
    """For a loss on signs, a bound on the curvature between x and x + move."""
    if loss == LOGISTIC:
        # Its logarithm changes by at most |move|, and it never passes a quarter.
        return (curvature + _TINY) / np.maximum(_ONE - np.abs(move), _FOUR * (curvature + _TINY))
    return _TWO * np.sign(np.maximum(_ONE - np.minimum(x * y, (x + move) * y), _ZERO))
