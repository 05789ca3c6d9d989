import math
from collections.abc import Iterator
from itertools import repeat

import numpy as np
from numpy.random import Generator
from pydantic import Field, PositiveFloat

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import full_svd
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver
from mcbench.solvers.matrix.fista import extrapolations, is_majorised


@solver("nesterov", solves=NUCLEAR_MATRIX, devices=DEVICES)
class Nesterov(Solver):
    """Ji and Ye (2009), an accelerated gradient method with a backtracked step and a full SVD."""

    dense = True

    growth: float = Field(default=2, gt=1)  # gamma
    lipschitz: PositiveFloat | None = None  # the first guess; by default the curvature times the observed fraction
    accelerate: bool = True  # False: no momentum and no longer steps, which is Soft-Impute with a full SVD

    def memory(self, problem: MatrixProblem) -> int:
        return 10 * 8 * math.prod(problem.data.shape)

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        data, smoothness = problem.data, problem.loss.smoothness
        lipschitz = self.lipschitz or smoothness * (data.density if self.accelerate else 1)
        w = w_before = start.dense()
        for beta in extrapolations() if self.accelerate else repeat(0.0):
            z, w_before = w + beta * (w - w_before), w
            descent = data.with_values(problem.residual_of(z[data.indices])).dense()
            while True:
                svd = full_svd(z + descent / lipschitz).select(slice(problem.max_rank))
                model = svd.with_values(problem.penalty.shrink(svd.s, problem.lam, 1 / lipschitz))
                w = model.dense()
                distance = float(np.linalg.norm(w - z))
                if lipschitz >= smoothness or is_majorised(
                    problem, z[data.indices], w[data.indices], lipschitz, distance
                ):
                    break
                lipschitz = min(self.growth * lipschitz, smoothness)
            yield model
