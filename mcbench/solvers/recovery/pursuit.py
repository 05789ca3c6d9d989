from collections.abc import Iterator
from itertools import islice

from numpy.random import Generator
from pydantic import Field

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator
from mcbench.linalg.svd import power_svd, top_svd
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
    # The authors' code finds each new direction only roughly, by 4 steps of the power method from 3 random vectors.
    power_steps: int | None = Field(default=None, ge=0)

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        x, width = problem.zero(), width_of(problem)
        for rank in range(1, width + 1):
            residual = problem.residual(x)
            atom = self._leading(residual, rng)
            if not (change := problem.fitted(atom)).any():
                return
            grown = x.join(float(change @ residual.values / (change @ change)) * atom).canonical()
            yield (x := grown)
            for x, gradient in islice(descents(problem, grown), self.inner_steps if rank < width else None):
                yield x
                if rank < width and gradient < self.inner_tolerance:
                    break

    def _leading(self, residual: Operator, rng: Generator) -> LowRank:
        if self.power_steps is None:
            return top_svd(residual, 1, rng)
        guess = residual.device.put(rng.standard_normal((residual.shape[1], 3)))
        return power_svd(residual, guess, self.power_steps).select(slice(1))
