import math
from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat

from mcbench.core.models.full import Full
from mcbench.core.problems.overlapped import ExactFit, OverlappedProblem, shares, total_lambda
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES, zeros
from mcbench.linalg.gram import singular_values, threshold_all
from mcbench.linalg.unfoldings import fold, unfolding
from mcbench.solvers.base import Scope, solver
from mcbench.solvers.tensor.dense import DenseSolver

# The smoothing at iteration k is `first_smoothing` / k^POWER of the start's largest singular value.
POWER = 1.15


@solver("falrtc", solves=Scope(("overlapped",), penalties=("nuclear", "exact-fit")), devices=DEVICES)
class Falrtc(DenseSolver):
    """Liu, Musialski, Wonka and Ye (2013), accelerated gradient on the smoothed overlapped nuclear norm."""

    arrays = (10, 0)

    first_smoothing: PositiveFloat = 0.4
    smoothing: PositiveFloat = 1e-4  # the least

    def iterate(self, problem: OverlappedProblem, start: Full, rng: Generator) -> Iterator[Full]:
        data, is_cold = problem.data, not start.array.any()
        y = z = data.dense(float(data.values.mean())) if is_cold else start.array
        top = max(singular_values(unfolding(y, mode))[0] for mode in problem.modes) or 1.0
        weights = 0.0
        lipschitz = _Smoothed(problem, self.first_smoothing * top).lipschitz / 8
        for k in count(1):
            f = _Smoothed(problem, top * max(self.first_smoothing / k**POWER, self.smoothing))
            while True:
                weight = (1 + math.sqrt(1 + 4 * lipschitz * weights)) / (2 * lipschitz)
                x = y + weight / (weight + weights) * (z - y)
                value, gradient = f.value_and_gradient(x)
                x -= gradient / lipschitz
                if lipschitz >= f.lipschitz or f.value(x) <= value - np.vdot(gradient, gradient) / (2 * lipschitz):
                    break
                lipschitz *= 2
            y, z, weights = x, z - weight * gradient, weights + weight
            yield Full(y)


class _Smoothed:
    """The objective with Huber's function of width mu on each singular value."""

    def __init__(self, problem: OverlappedProblem, mu: float) -> None:
        self._problem, self._mu = problem, mu
        self._is_exact = isinstance(problem.penalty, ExactFit)
        lam = 1.0 if self._is_exact else total_lambda(problem)
        self._weights = {mode: alpha * lam for mode, alpha in shares(problem).items()}
        self.lipschitz = lam / mu + (0.0 if self._is_exact else problem.loss.smoothness)

    def value(self, x: Array) -> float:
        value = self._problem.misfit(x[self._problem.data.indices])
        for mode, weight in self._weights.items():
            s = singular_values(unfolding(x, mode))
            value += weight * float(np.where(s > self._mu, s - self._mu / 2, s * s / (2 * self._mu)).sum())
        return value

    def value_and_gradient(self, x: Array) -> tuple[float, Array]:
        problem, mu, known = self._problem, self._mu, self._problem.data.indices
        value, gradient = problem.misfit(x[known]), zeros(x.shape, problem.data.device)
        for mode, weight in self._weights.items():
            flat = unfolding(x, mode)
            shrunk = threshold_all(flat, lambda s: np.maximum(s - mu, 0))
            rest = flat - shrunk.dense()
            value += weight * (float(shrunk.s.sum()) + float(np.vdot(rest, rest)) / (2 * mu))
            rest *= weight / mu
            gradient += fold(rest, mode, x.shape)
        gradient[known] = 0 if self._is_exact else gradient[known] - problem.residual_of(x[known])
        return value, gradient
