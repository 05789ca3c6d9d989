from collections.abc import Iterator
from itertools import islice

from numpy.random import Generator
from pydantic import Field

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import top_svd
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, width_of
from mcbench.solvers.recovery.lrgeomcg import descents


@solver("lrgeomcg-pursuit", solves=FIXED_RANK, devices=DEVICES)
class Pursuit(Solver):
    """Uschmajew and Vandereycken (2015), LRGeomCG with a rank that grows greedily from 1."""

    needs_rank = True
    # Below the full rank, a stage ends after so many steps or when its gradient has shrunk to this share.
    inner_steps: int = Field(default=100, gt=0)
    inner_tolerance: float = Field(default=1e-4, gt=0, lt=1)

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        x, width = LowRank.zero(problem.data.shape, start.device), width_of(problem)
        for rank in range(1, width + 1):
            residual = problem.residual(x)
            atom = top_svd(residual, 1, rng)
            if not (change := problem.fitted(atom)).any():
                return
            grown = x.join(float(change @ residual.values / (change @ change)) * atom).canonical()
            yield (x := grown)
            for x, gradient in islice(descents(problem, grown), self.inner_steps if rank < width else None):
                yield x
                if rank < width and gradient < self.inner_tolerance:
                    break
