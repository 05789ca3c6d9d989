"""Descent methods as generators, which scipy's are not. Its L-BFGS also uses one thread, and only the CPU."""

import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import line_search

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import device_of
from mcbench.linalg.tall import inner, times

Function = Callable[[Array], tuple[float, Array]]  # gives its value and gradient
Point = tuple[Array, float, Array]  # with those

MEMORY = 10  # pairs of a step and its change of gradient


def conjugate_gradient(function: Function, x: Array) -> Iterator[Array]:
    """Polak and Ribiere's iterates, until no step is found."""
    value, gradient = function(x)
    direction, beta, value_before = -gradient, 0.0, value + float(np.linalg.norm(gradient)) / 2
    while gradient.any():
        if found := _wolfe_step(function, (x, value, gradient), direction, 0.1, value_before):
            value_before, gradient_before, (x, value, gradient) = value, gradient, found
            beta = max(float(gradient @ (gradient - gradient_before) / (gradient_before @ gradient_before)), 0.0)
            yield x
        elif beta:
            beta = 0.0
        else:
            return
        direction = beta * direction - gradient


def lbfgs(function: Function, x: Array) -> Iterator[Array]:
    """Liu and Nocedal's iterates, until no step is found."""
    value, gradient = function(x)
    memory = _Memory(x)
    while gradient.any():
        if not (found := _wolfe_step(function, (x, value, gradient), memory.direction(gradient), 0.9)):
            return
        step, change = found[0] - x, found[2] - gradient
        if not step @ change > 0:  # Only rounding is left.
            return
        memory.add(step, change)
        x, value, gradient = found
        yield x


def _wolfe_step(
    function: Function, start: Point, direction: Array, flatness: float, value_before: float | None = None
) -> Point | None:
    """The library searches a function of the step's length, so that it copies no long vector."""

    @lru_cache(1)
    def at(length: float) -> Point:
        x = start[0] + (direction if length == 1 else length * direction)
        return x, *function(x)

    slope = np.array([float(start[2] @ direction)])
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        length, *_ = line_search(
            lambda length: at(length[0])[1],
            lambda length: np.array([float(at(length[0])[2] @ direction)]),
            np.zeros(1),
            np.ones(1),
            slope,
            start[1],
            value_before,
            c2=flatness,
            maxiter=40,
        )
    return None if length is None else at(np.float64(length))


class _Memory:
    """The inverse Hessian in the compact form of Byrd, Nocedal and Schnabel (1994), which reads its pairs twice a step.

    They only shape a direction, so they are kept in single precision, each scaled by the length of its step.
    """

    def __init__(self, like: Array) -> None:
        self._pairs = device_of(like).empty(2 * MEMORY, len(like), np.float32)  # each step, and then its change
        self._products = np.zeros((2 * MEMORY, MEMORY))  # of those with each change
        self._slots: list[int] = []  # the oldest first
        self._turns = count()
        self._pull = np.zeros(2 * MEMORY)  # their products with the last gradient

    def add(self, step: Array, change: Array) -> None:
        slot = next(self._turns) % MEMORY
        self._slots = [*(each for each in self._slots if each != slot), slot]
        self._length = float(np.linalg.norm(step))
        np.divide(step, self._length, out=self._pairs[2 * slot])
        np.divide(change, self._length, out=self._pairs[2 * slot + 1])

    def direction(self, gradient: Array) -> Array:
        size = float(np.linalg.norm(gradient))
        if not self._slots:
            return gradient / -size
        pairs, slots, new = self._pairs[: 2 * len(self._slots)].T, np.array(self._slots), self._slots[-1]
        unit = (gradient / size).astype(np.float32)
        pull = size * inner(pairs, unit[:, None])[:, 0]
        # The newest change is the difference of two gradients, so the older pairs need not be read for it.
        self._products[: len(pull), new] = (pull - self._pull[: len(pull)]) / self._length
        own = pairs[:, 2 * new : 2 * new + 2]
        self._products[2 * new : 2 * new + 2, new] = inner(own, own[:, 1:])[:, 0]
        self._pull[: len(pull)] = pull
        curvatures = np.triu(self._products[2 * slots][:, slots])
        squares = np.triu(self._products[2 * slots + 1][:, slots])
        squares, scale = squares + np.triu(squares, 1).T, curvatures[-1, -1] / squares[-1, -1]
        first = solve_triangular(curvatures, pull[2 * slots])
        middle = np.diag(curvatures) * first + scale * (squares @ first - pull[2 * slots + 1])
        weights = np.zeros((len(pull), 1))
        weights[2 * slots, 0], weights[2 * slots + 1, 0] = (
            solve_triangular(curvatures.T, middle, lower=True),
            -scale * first,
        )
        unit *= scale
        unit += times(pairs, weights / size)[:, 0]
        return np.multiply(unit, -size, dtype=gradient.dtype)
