from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.tall import inner, scaled, times
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, spectral_guess

# If a step doubles a factor or the residual blows up, it starts again, with its start and its steps this much smaller.
CAUTION = 1.5
BLOWN_UP = 1e3


@solver("scaled-gd", solves=FIXED_RANK, devices=DEVICES)
class ScaledGD(Solver):
    """Tong, Ma and Chi (2021), gradient descent on two factors, each scaled by the other's Gram matrix."""

    needs_rank = True

    step: PositiveFloat = 0.5  # over the observed fraction

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        guess, step = spectral_guess(problem, rng), self.step / problem.data.density
        ceiling = BLOWN_UP * np.linalg.norm(problem.data.values)
        while guess.rank:
            x = LowRank.from_factors(scaled(guess.u, np.sqrt(guess.s)), scaled(guess.v, np.sqrt(guess.s)))
            while np.linalg.norm((residual := problem.residual(x)).values) <= ceiling:
                left = x.u + times(residual @ x.v, step * np.linalg.pinv(inner(x.v, x.v), hermitian=True))
                right = x.v + times(residual.T @ x.u, step * np.linalg.pinv(inner(x.u, x.u), hermitian=True))
                if np.linalg.norm(left) > 2 * np.linalg.norm(x.u) or np.linalg.norm(right) > 2 * np.linalg.norm(x.v):
                    break
                x = LowRank.from_factors(left, right)
                yield x
            guess, step = 1 / CAUTION * guess, step / CAUTION
