import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import NonNegativeFloat, PositiveFloat

from mcbench.core.problems.constrained import ConstrainedProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import solver
from mcbench.solvers.matrix.svt import CONSTRAINED, Svt, shrinkage

# Values of h that are this close agree to rounding, and cannot judge a step.
ROUNDING = 1e-13


@solver("asvt", solves=CONSTRAINED, devices=DEVICES)
class Asvt(Svt):
    """Hu, Zhang, Liu, Ye and He (2012), Algorithm 1: Nesterov's method on SVT's dual."""

    line_search: bool = True  # False: L stays as it starts, and an iteration takes one SVD, as SVT's does
    mu: NonNegativeFloat = 0.1
    gamma: PositiveFloat = 2.0  # gamma_0

    def iterate(self, problem: ConstrainedProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        primal_of = shrinkage(problem, rng)

        def h(y: Array, x: LowRank) -> float:
            return float(x.s @ x.s / 2 - y @ problem.data.values)

        y = y_before = np.zeros_like(problem.data.values, np.float64)
        lipschitz, gamma, alpha_before = 1 / self.step_for(problem), self.gamma, 0.5
        while True:
            while True:
                alpha = (self.mu - gamma + math.sqrt((self.mu - gamma) ** 2 + 4 * lipschitz * gamma)) / (2 * lipschitz)
                beta = gamma * (1 - alpha_before) / (alpha_before * (gamma + lipschitz * alpha))
                search = y + beta * (y - y_before)
                x = primal_of(search)
                descent = problem.residual(x).values
                y_next = search + descent / lipschitz
                if not self.line_search:
                    break
                before, x = h(search, x), primal_of(y_next)
                fall, promised = before - h(y_next, x), float(descent @ descent) / (2 * lipschitz)
                slack = ROUNDING * abs(before)
                if fall + slack >= promised:
                    lipschitz *= 0.8 if fall - slack > 5 * promised else 1
                    break
                lipschitz *= 2
            gamma, alpha_before = (1 - alpha) * gamma + alpha * self.mu, alpha
            y_before, y = y, y_next
            yield x
