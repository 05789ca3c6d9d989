import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import CPU, DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Dense, Operator, Sparse
from mcbench.linalg.svd import top_svd
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, width_of
from mcbench.solvers.matrix.spectral_start import Signs, debiased, spectral_start


@solver("adaptive-impute", solves=FIXED_RANK, devices=DEVICES)
class AdaptiveImpute(Solver):
    """Cho, Kim and Rohe, Algorithm 2: each singular value has a threshold of its own, set by the data."""

    needs_rank = True

    signs: Signs = "svd"
    clip: bool = False  # cut each iterate to the range of the data, which makes it dense

    def memory(self, problem: MatrixProblem) -> int:
        return 3 * 8 * math.prod(problem.data.shape) if self.clip else 0

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        rank = width_of(problem)
        z = spectral_start(problem.data.to(CPU), rank, self.signs, rng).canonical().to(start.device)
        while True:
            yield z
            filled, energy = _clipped_fill(problem, z) if self.clip else _sparse_fill(problem, z)
            top = top_svd(filled, rank, rng)
            z = top.with_values(debiased(np.square(top.s), energy, min(z.shape)))


def _sparse_fill(problem: MatrixProblem, z: LowRank) -> tuple[Operator, float]:
    """The data filled in with z, and its squared Frobenius norm."""
    fitted, values = problem.fitted(z), problem.data.values
    return z + Sparse(problem.data.pattern(), values - fitted), float(z.s @ z.s) - float(fitted @ fitted) + float(
        values @ values
    )


def _clipped_fill(problem: MatrixProblem, z: LowRank) -> tuple[Operator, float]:
    data = problem.data
    filled = z.dense().clip(data.values.min(), data.values.max())
    filled[data.indices] = data.values
    return Dense(filled), float(np.vdot(filled, filled))
