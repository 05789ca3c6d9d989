from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import Field

from mcbench.core.models.base import Latent, Model
from mcbench.core.models.full import Full, every_entry
from mcbench.core.problems.base import Problem
from mcbench.core.problems.overlapped import SurrogateProblem
from mcbench.linalg.device import DEVICES
from mcbench.solvers.base import Scope, solver
from mcbench.solvers.matrix.fista import extrapolations
from mcbench.solvers.tensor.dense import DenseSolver
from mcbench.solvers.tensor.proximal_average import ProximalAverage


@solver("pa-apg", solves=Scope(("overlapped", "overlapped-surrogate")), devices=DEVICES)
class PaApg(DenseSolver):
    """Yu (2013), the proximal average with FISTA's momentum, for the overlapped nuclear norm."""

    arrays = (6, 1)

    step: float = Field(default=1, gt=0, le=1)  # a share of the longest; the smoothing is in proportion to it
    decay: float = Field(default=0.85, ge=0, lt=1)
    restart: bool = False  # drop the momentum when a step turns against it (O'Donoghue and Candès, 2015)

    def iterate(self, problem: Problem, start: Model, rng: Generator) -> Iterator[Model]:
        data, step = problem.data, self.step / problem.loss.smoothness
        average = ProximalAverage(problem, "full", 0, rng)
        x = x_before = every_entry(start, data.shape)
        lam = problem.lambda_for(problem.spectral_norms(problem.residual_of(x[data.indices])))
        betas = extrapolations()
        while True:
            lam = max(self.decay * lam, problem.lam)
            z = x + next(betas) * (x - x_before)
            at_y = z[data.indices]
            z[data.indices] = at_y + step * problem.residual_of(at_y)
            parts = Latent(data.shape, average.of_array(problem.at(lam, problem.max_rank), z, step))
            x_before, x = x, parts.dense()
            z[data.indices] = at_y
            if self.restart and np.vdot(z - x, x - x_before) > 0:
                betas = extrapolations()
            yield parts if isinstance(problem, SurrogateProblem) else Full(x)
