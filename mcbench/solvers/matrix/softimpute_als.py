from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import PositiveInt

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator
from mcbench.linalg.svd import full_svd
from mcbench.linalg.tall import orthonormalize, project_out, scaled, times
from mcbench.solvers.base import Scope, Solver, solver


@solver("softimpute-als", solves=Scope(losses=("square",)), devices=DEVICES)
class SoftImputeAls(Solver):
    """Hastie, Mazumder, Lee and Zadeh (2015), Algorithm 3.1: AIS-Impute's "ALT-Impute"."""

    spare: PositiveInt = 5  # without a rank cap, the columns added when all are in use

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        limit = min(*start.shape, problem.max_rank or start.shape[0])
        x = _widened(start, limit if problem.max_rank else min(start.rank + self.spare, limit), rng)
        while True:
            x = _regress(x.T, _filled(problem, x).T @ x.u, problem.lam).T
            projected = _filled(problem, x) @ x.v
            # Step 5, which reveals the rank. The iteration goes on from the ridge regression.
            revealed = _svd(projected, x.v)
            revealed = revealed.with_values(problem.penalty.shrink(revealed.s, problem.lam))
            yield revealed
            x = _regress(x, projected, problem.lam)
            if revealed.rank == x.rank < limit:
                x = _widened(x, min(x.rank + self.spare, limit), rng)


def _filled(problem: MatrixProblem, x: LowRank) -> Operator:
    return x + problem.residual(x)


def _regress(x: LowRank, projected: Array, lam: float) -> LowRank:
    """The ridge regression of the filled matrix on V D, made an SVD again. `x.s` is D^2."""
    return _svd(scaled(projected, x.s / (x.s + lam)), x.v)


def _svd(left: Array, orthonormal: Array) -> LowRank:
    found = full_svd(left)
    return LowRank(found.u, found.s, times(orthonormal, found.v))


def _widened(x: LowRank, width: int, rng: Generator) -> LowRank:
    """The same matrix in `width` columns. The new ones are random on the left and zero on the right."""
    x = x.select(slice(width))
    fresh = orthonormalize(project_out(x.device.put(rng.standard_normal((len(x.u), width - x.rank))), x.u))
    count = fresh.shape[1]
    return x.join(LowRank(fresh, np.full(count, x.s[-1] if x.rank else 1.0), x.device.put(np.zeros((len(x.v), count)))))
