from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.random import Generator

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.tall import orthonormalize
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, product_of, starting_factors

# Omega rises while a step leaves more than this share of the residual.
SLOW = 0.7


@solver("lmafit", solves=FIXED_RANK, devices=DEVICES)
class LMaFit(Solver):
    """Wen, Yin and Zhang (2012), alternating least squares with nonlinear successive over-relaxation."""

    needs_rank = True

    over_relax: bool = True  # False: omega stays 1
    init: Literal["random", "identity"] = "random"  # the authors' code starts the right factor at the identity

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        x = product_of(problem, starting_factors(problem, start, rng))
        if self.init == "identity":
            x = LowRank(x.u, np.zeros(x.rank), x.device.put(np.eye(*x.v.shape)))
        residual = problem.residual(x)
        omega, increment, size = 1.0, 1.0, residual.frobenius()
        while size:
            z = (1 / omega) * x + residual  # Z over omega, which saves a pass over the entries
            a = orthonormalize(z @ x.v)
            trial = LowRank.from_factors(a, omega * (z.T @ a))
            trial_residual = problem.residual(trial)
            ratio = (trial_size := trial_residual.frobenius()) / size
            if ratio >= 1 and omega > 1:
                omega, increment = 1.0, 0.1 * max(omega - 1, increment)
                continue
            if ratio > SLOW and self.over_relax:
                increment = max(increment, (omega - 1) / 4)
                omega += increment
            x, residual, size = trial, trial_residual, trial_size
            yield x
