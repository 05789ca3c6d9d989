import math
from collections.abc import Iterator
from functools import partial

from numpy.random import Generator
from pydantic import Field, NonNegativeInt

from mcbench.core.models.base import Model
from mcbench.core.observed import Observed
from mcbench.core.problems.base import LatentProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator, Sparse
from mcbench.linalg.svd import SvdMethod
from mcbench.linalg.unfoldings import unfolded_sum
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.tensor.proximal_average import NONCONVEX, Continuation, ProximalAverage


@solver("tcnr", solves=NONCONVEX, devices=DEVICES)
class Tcnr(Solver):
    """Yao, tensor completion with nonconvex regularization: Algorithm 3, which forms no tensor."""

    momentum: bool = True
    restart: bool = False  # as the author's code: always extrapolate, and drop the momentum when the objective rises
    svd: SvdMethod = "power"
    power_steps: NonNegativeInt = 1
    decay: float = Field(default=0.95, ge=0, lt=1)

    def iterate(self, problem: LatentProblem, start: Model, rng: Generator) -> Iterator[Model]:
        step = 1 / problem.loss.smoothness
        average = ProximalAverage(problem, self.svd, self.power_steps, rng)
        continuation = Continuation(problem, self.decay, rng)
        x = x_before = problem.split(start)
        fitted = fitted_before = problem.fitted(start)
        average.warm(x)
        t, objective = 1, math.inf
        while True:
            posed = continuation.next(x, fitted)
            v, at_v = x, fitted
            if self.momentum and (beta := (t - 1) / (t + 2)):
                y = {mode: ((1 + beta) * x[mode]).join(-beta * x_before[mode]).canonical() for mode in x}
                at_y = (1 + beta) * fitted - beta * fitted_before
                if self.restart or posed.objective(posed.join(y), at_y) <= posed.objective(posed.join(x), fitted):
                    v, at_v = y, at_y
            x_before, fitted_before = x, fitted
            x = average(posed, partial(_unfolding, problem.data, v, step * problem.residual_of(at_v)), step)
            fitted = problem.fitted(problem.join(x))
            t += 1
            if self.restart:
                objective_before, objective = objective, posed.objective(posed.join(x), fitted)
                t = 1 if objective > objective_before else t
            yield problem.join(x)


def _unfolding(data: Observed, parts: dict[int, LowRank], move: Array, mode: int) -> Operator:
    """Equation 13: low-rank parts in their own modes, plus a sparse tensor."""
    return unfolded_sum(parts, data.shape, mode) + Sparse(data.pattern(mode), move)
