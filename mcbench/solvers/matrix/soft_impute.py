from collections.abc import Iterator
from functools import partial

from numpy.random import Generator
from pydantic import NonNegativeInt

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import SvdMethod, Thresholder
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver


@solver("soft-impute", solves=NUCLEAR_MATRIX, devices=DEVICES)
class SoftImpute(Solver):
    """Mazumder, Hastie and Tibshirani (2010), Algorithm 1."""

    svd: SvdMethod = "exact"
    power_steps: NonNegativeInt = 3

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        step = 1 / problem.loss.smoothness
        shrink = partial(problem.penalty.shrink, lam=problem.lam, step=step)
        threshold = Thresholder(self.svd, rng, self.power_steps, problem.max_rank)
        x = start
        while True:
            filled = x + step * problem.residual(x)  # sparse plus low rank; never formed
            x = threshold(filled, shrink, warm=x.v)
            yield x
