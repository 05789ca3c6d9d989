from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Observed
from mcbench.core.postprocess.refit import improved_core
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import CPU, DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.svd import top_svd
from mcbench.linalg.tall import inner, orthonormalize, project_out, times
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, width_of

HALVINGS = 30


@solver("optspace", solves=FIXED_RANK, devices=DEVICES)
class OptSpace(Solver):
    """Keshavan, Montanari and Oh (2010): trim, project, and descend on two Grassmann manifolds."""

    needs_rank = True

    trim: bool | Literal["surplus"] = True

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        data = problem.data
        if self.trim:
            data = _trimmed(data.to(CPU), rng if self.trim == "surplus" else None).to(data.device)
        x = top_svd(Sparse(data.pattern(), data.values / data.density), width_of(problem), rng)
        while x.rank:
            u, v = orthonormalize(x.u), orthonormalize(x.v)
            core = improved_core(problem, u, inner(u, x @ v), v, tolerance=1e-3)
            x = LowRank.from_factors(times(u, core), v)
            yield x
            residual = problem.residual(x)
            du, dv = project_out(times(residual @ v, core.T), u), project_out(residual.T @ x.u, v)
            slope = float(np.vdot(du, du) + np.vdot(dv, dv))
            dx = LowRank.from_factors(times(du, core), v).join(LowRank.from_factors(x.u, dv))
            if not (bend := float(np.square(problem.fitted(dx)).sum())):
                return
            # Armijo's rule, from the step that is exact for the linearised model.
            before = problem.objective(x)
            for step in slope / bend * 0.5 ** np.arange(HALVINGS):
                x = LowRank.from_factors(times(u + step * du, core), v + step * dv)
                if problem.objective(x) <= before - step * slope / 4:
                    break
            else:
                return
            x = x.canonical()


def _trimmed(data: Observed, rng: Generator | None) -> Observed:
    """With zeros in rows and columns of over twice the mean number of entries: in all, or at random in the surplus."""
    dropped = np.zeros(len(data), bool)
    for index, size in zip(data.indices, data.shape, strict=True):
        most, counts = 2 * len(data) / size, np.bincount(index)[index]
        dropped |= counts * (rng.random(len(data)) if rng else 1) > most
    return data.with_values(np.where(dropped, 0.0, data.values))
