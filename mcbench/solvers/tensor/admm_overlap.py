from collections.abc import Iterator
from functools import partial

from numpy.random import Generator

from mcbench.core.models.full import Full
from mcbench.core.problems.overlapped import OverlappedProblem, shares, total_lambda
from mcbench.linalg.device import DEVICES
from mcbench.solvers.base import Scope, solver
from mcbench.solvers.tensor.admm import Admm, consensus
from mcbench.solvers.tensor.dense import threshold_mode


@solver("admm-overlap", solves=Scope(("overlapped",), penalties=("nuclear", "exact-fit")), devices=DEVICES)
class AdmmOverlap(Admm):
    """Tomioka, Hayashi and Kashima (2010), ADMM for the overlapped nuclear norm, with a copy for each mode."""

    arrays = (7, 1)

    def iterate(self, problem: OverlappedProblem, start: Full, rng: Generator) -> Iterator[Full]:
        lam, top = total_lambda(problem), max(problem.spectral_norms(problem.data.values).values())
        step = len(problem.modes) * self.step_of(problem, lam, top)
        proxes = [
            partial(threshold_mode, mode=mode, shrink=partial(problem.penalty.shrink, lam=lam, step=alpha * step))
            for mode, alpha in shares(problem).items()
        ]
        return map(Full, consensus(problem, start.array, proxes, step))
