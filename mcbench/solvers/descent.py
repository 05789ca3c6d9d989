"""Nonlinear conjugate gradients as a generator, which scipy's is not."""

import warnings
from collections.abc import Callable, Iterator

import numpy as np
from scipy.optimize import line_search

from mcbench.linalg.arrays import Array


def conjugate_gradient(function: Callable[[Array], tuple[float, Array]], x: Array) -> Iterator[Array]:
    """Polak and Ribiere's iterates on a function that returns its value and gradient, until no step is found."""
    known: tuple[Array, tuple[float, Array]] = x, function(x)

    def at(point: Array) -> tuple[float, Array]:
        nonlocal known
        if not np.array_equal(point, known[0]):
            known = point, function(point)
        return known[1]

    value, gradient = at(x)
    direction, beta, value_before = -gradient, 0.0, value + np.linalg.norm(gradient) / 2
    while gradient.any():
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            step, *_ = line_search(
                lambda z: at(z)[0], lambda z: at(z)[1], x, direction, gradient, value, value_before, c2=0.1, maxiter=40
            )
        if step is not None:
            x = x + step * direction
            value_before, gradient_before, (value, gradient) = value, gradient, at(x)
            beta = max(gradient @ (gradient - gradient_before) / (gradient_before @ gradient_before), 0.0)
            yield x
        elif beta:
            beta = 0.0
        else:
            return
        direction = beta * direction - gradient
