from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat

from mcbench.core.problems.constrained import ConstrainedProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.svd import Thresholder, power_svd
from mcbench.solvers.base import Scope, Solver, solver

CONSTRAINED = Scope(structures=("constrained",), losses=("square",))


@solver("svt", solves=CONSTRAINED, devices=DEVICES)
class Svt(Solver):
    """Cai, Candes and Shen (2010), singular value thresholding: gradient ascent on the dual."""

    step: PositiveFloat | None = None  # None: 1.2 over the observed fraction

    def iterate(self, problem: ConstrainedProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        primal_of, step = shrinkage(problem, rng), self.step_for(problem)
        y = np.zeros_like(problem.data.values, np.float64)
        while True:
            x = primal_of(y)
            yield x
            y = y + step * problem.residual(x).values

    def step_for(self, problem: ConstrainedProblem) -> float:
        return self.step or 1.2 / problem.data.density


def shrinkage(problem: ConstrainedProblem, rng: Generator) -> Callable[[Array], LowRank]:
    """D_tau, from the dual variable's values on the observed entries."""
    threshold = Thresholder("exact", rng, max_rank=problem.max_rank)
    shrink = partial(problem.penalty.shrink, lam=problem.lam)
    x = problem.zero()

    def primal_of(y: Array) -> LowRank:
        nonlocal x
        dual = Sparse(problem.data.pattern(), y)
        x = threshold(dual, shrink, x.v)
        if x.rank:
            # Lanczos's vectors are only nearly orthogonal, which would hold the error above 1e-12.
            refined = power_svd(dual, x.v, 0)
            x = refined.with_values(shrink(refined.s))
        return x

    return primal_of
