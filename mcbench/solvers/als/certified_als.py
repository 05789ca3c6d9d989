import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import Field, PositiveInt

from mcbench.core.losses import total
from mcbench.core.models.base import Model
from mcbench.core.problems.base import LatentProblem
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.core.problems.one_class import OneClassProblem
from mcbench.linalg.derivatives import LOSSES
from mcbench.linalg.device import DEVICES
from mcbench.solvers.als.coupled import Coupled
from mcbench.solvers.als.one_class import OneClass
from mcbench.solvers.als.separable import Separable
from mcbench.solvers.base import Scope, Solver, solver

# A precision has done what it can when a sweep gains less than this share of the zero model's loss.
HALF_PRECISION_FLOOR = 1e-6
SINGLE_PRECISION_FLOOR = 1e-10
# The penalty drives the sweeps in proportion to lambda. So a tiny one is approached in steps, each taken once a sweep
# gains less than this share of the penalty.
SETTLED = 1e-5
DESCENT = 0.3
NEAR = 0.1
STEADY = 0.05  # of the rank
COLD_SWEEPS = 3  # from rank zero, where the factors are narrow and must first shed their random start

STATES: dict[type, type[Separable | Coupled | OneClass]] = {FeaturedProblem: Coupled, OneClassProblem: OneClass}


@solver("certified-als", solves=Scope(("matrix", "latent", "featured", "one-class"), LOSSES), devices=DEVICES)
class CertifiedAls(Solver):
    """Over-relaxed alternating ridge regressions, with a thresholding step that finds the rank."""

    sweeps: PositiveInt | None = None  # between thresholding steps
    relaxation: float = Field(default=1.8, gt=0, lt=2)  # the most that a column gets

    def iterate(self, problem: LatentProblem, start: Model, rng: Generator) -> Iterator[Model]:
        kind = STATES.get(type(problem), Separable)
        at_zero = problem.misfit_at_zero
        single = 1e-16 < at_zero / max(len(problem.data), 1) < 1e16
        lam = max(problem.lam, _near_lambda(problem, start))
        state = kind(problem, start, np.float32 if single else np.float64, rng)
        ranks, gain, rough = [sum(start.ranks)], math.inf, single
        while True:
            usual = kind.STEADY_SWEEPS if _is_steady(ranks) else kind.SWEEPS
            sweeps = self.sweeps or (usual if ranks[-1] else max(usual, COLD_SWEEPS))
            before, gain = gain, state.improve(lam, sweeps, self.relaxation, rough)
            rough = rough and HALF_PRECISION_FLOOR * at_zero < gain < before
            ranks = [*ranks[-3:], sum(x.rank for x in state.all_factors)]
            yield state.model()
            if gain <= SETTLED * sum(x.penalty for x in state.all_factors):
                lam = max(problem.lam, DESCENT * lam)
            if single and gain <= SINGLE_PRECISION_FLOOR * at_zero + sum(x.idle_gain for x in state.all_factors):
                state, single = kind(problem, state.model().canonical(), np.float64, rng, growing=False), False


def _is_steady(ranks: list[int]) -> bool:
    """Once the rank is found, a thresholding step has little to do."""
    return len(ranks) > 3 and max(ranks) - min(ranks) <= STEADY * ranks[-1]


def _near_lambda(problem: LatentProblem, start: Model) -> float:
    """A lambda that is below the residual's spectral norm, but not by orders of magnitude."""
    squares = total(lambda x, y: np.square(problem.loss.residual(x, y)), problem.fitted(start), problem.data.values)
    sides = {mode: min(problem.data.pattern(mode).shape) for mode in problem.modes}
    return NEAR * min(math.sqrt(squares / sides[mode]) / weight for mode, weight in problem.modes.items())
