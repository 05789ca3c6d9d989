"""The parts of the alternating direction method that the three ADMM solvers share."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from pydantic import PositiveFloat

from mcbench.core.problems.base import Problem
from mcbench.core.problems.overlapped import ExactFit
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import zeros
from mcbench.solvers.tensor.dense import DenseSolver


class Admm(DenseSolver):
    # What a step takes off the singular values, as a share of the whole tensor's estimated norm. It sets rho.
    threshold: PositiveFloat = 0.1

    def step_of(self, problem: Problem, lam: float, top: float) -> float:
        """1 / rho. The threshold stays under `top`, the data's spectral norm, so that the first steps move."""
        norm = float(np.linalg.norm(problem.data.values)) / problem.data.density**0.5
        return (min(self.threshold * norm, top / 2) or 1.0) / (lam or 1.0)


def fit_entries(problem: Problem, last: Array, target: Array, rho: float) -> Array:
    """Minimise the loss plus rho |x - target|^2 / 2. A loss other than the square is majorised at `last`."""
    if isinstance(problem.penalty, ExactFit):
        return problem.data.values
    pull: Array = problem.residual_of(last) + rho * (target - last)
    return last + pull / (problem.loss.smoothness + rho)


def consensus(problem: Problem, x: Array, proxes: Sequence[Callable[[Array], Array]], step: float) -> Iterator[Array]:
    """One copy of X for each proximal step. Only the scaled multipliers, and the copies' mean, are kept."""
    known, device = problem.data.indices, problem.data.device
    multipliers = [zeros(x.shape, device) for _ in proxes]
    target, fitted = x.copy(), x[known]
    while True:
        x, target = target, zeros(x.shape, device)
        x[known] = fitted = fit_entries(problem, fitted, x[known], len(proxes) / step)
        yield x
        for prox, multiplier in zip(proxes, multipliers, strict=True):
            multiplier += x
            copy = prox(multiplier)
            multiplier -= copy
            target += copy
            target -= multiplier
        target /= len(proxes)
