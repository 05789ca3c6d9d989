import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from pydantic import Field, PositiveFloat

from mcbench.core.models.base import Model
from mcbench.core.problems.base import LatentProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.operators import Dense, Operator, Sparse
from mcbench.linalg.svd import Thresholder
from mcbench.solvers.base import NUCLEAR_LATENT, Solver, solver
from mcbench.solvers.matrix.continuation import lambda_of
from mcbench.solvers.matrix.fista import extrapolations, is_majorised

ETA = 0.8


@solver("apg", solves=NUCLEAR_LATENT, devices=DEVICES)
class Apg(Solver):
    """Toh and Yun (2010), accelerated proximal gradient with continuation and a Lanczos SVD."""

    dense = True

    structured: bool = False  # multiply as sparse plus low rank, and form no array
    line_search: bool = True
    decay: float = Field(default=0.7, ge=0, lt=1)
    restart: bool = False  # drop the momentum when the objective rises
    step: PositiveFloat = 1  # the shortest step, as a multiple of the one that is safe

    def memory(self, problem: LatentProblem) -> int:
        return 0 if self.structured else 3 * 8 * math.prod(problem.data.shape)

    def iterate(self, problem: LatentProblem, start: Model, rng: Generator) -> Iterator[Model]:
        modes = problem.modes
        tau = lipschitz = len(modes) * problem.loss.smoothness / self.step
        threshold = {mode: Thresholder("exact", rng, max_rank=problem.max_rank) for mode in modes}
        x = x_before = problem.split(start)
        fitted = fitted_before = problem.fitted(start)
        lam = lambda_of(problem, fitted, rng)
        betas, objective = extrapolations(), math.inf
        while True:
            beta, lam = next(betas), max(self.decay * lam, problem.lam)
            y = {mode: ((1 + beta) * x[mode]).join(-beta * x_before[mode]) for mode in modes}
            at_y = (1 + beta) * fitted - beta * fitted_before
            residual = problem.residual_of(at_y)
            x_before, fitted_before = x, fitted
            while True:
                x = {}
                for mode, weight in modes.items():
                    point = self._formed(y[mode] + Sparse(problem.data.pattern(mode), residual / tau))
                    shrink = partial(problem.penalty.shrink, lam=lam * weight, step=1 / tau)
                    x[mode] = threshold[mode](point, shrink, x_before[mode].v)
                fitted = problem.fitted(problem.join(x))
                if tau >= lipschitz:
                    break
                distance = np.linalg.norm([x[mode].join(-1.0 * y[mode]).frobenius() for mode in modes])
                if is_majorised(problem, at_y, fitted, tau, float(distance)):
                    break
                tau = min(tau / ETA, lipschitz)
            yield problem.join(x)
            if self.restart:
                objective_before, objective = objective, problem.objective(problem.join(x), fitted)
                betas = extrapolations() if objective > objective_before else betas
            if self.line_search:
                tau = max(ETA * tau, 1e-3 * lipschitz)

    def _formed(self, point: Operator) -> Operator:
        return point if self.structured else Dense(point.dense())
