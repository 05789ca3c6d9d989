import math
from collections.abc import Iterator
from itertools import count

from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.models.factored import Cp
from mcbench.core.problems.base import MatrixProblem, Problem
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import Scope, Solver, solver
from mcbench.solvers.cavity.beliefs import Beliefs

# Gains are in the surprise of the left-out residuals, which goes as the logarithm of their variance.
LEAST_GAIN = 2e-6  # times the square of the sweeps so far
HASTE = 10  # times as much while the model is plain
WORTH_WIDENING = 0.01
PATIENCE = 4  # sweeps, and a 16th of those so far


@solver("cavity-als", solves=Scope(("matrix", "factored"), losses=("square",), penalties=("none",)))
class CavityAls(Solver):
    """Gaussian message passing on a matrix's or a CP tensor's factors, with no lambda and no rank to tune."""

    stops_itself = True

    offsets: bool = True  # whether the factors' priors may have means

    def iterate(self, problem: Problem, start: Model, rng: Generator) -> Iterator[Model]:
        if not problem.data.values.any():
            yield problem.zero()
            return
        beliefs = Beliefs(problem.data, problem.max_rank, rng)
        for _ in self.sweeps(beliefs):
            first, *others = beliefs.factors
            factors = beliefs.unit * first, *others
            yield LowRank.from_factors(*factors) if isinstance(problem, MatrixProblem) else Cp(factors)

    def sweeps(self, beliefs: Beliefs) -> Iterator[None]:
        """The plain model settles first: to heavy tails or free centres, components not yet found look like noise."""
        best = at_last_change = math.inf
        calm = 0
        for done in count(1):
            beliefs.sweep()
            if beliefs.is_exact:
                beliefs.prune()
                yield
                return
            yield
            least = LEAST_GAIN * done**2 * (1 if beliefs.is_refined else HASTE)
            calm, best = (0, beliefs.surprise) if beliefs.surprise < best - least else (calm + 1, best)
            if beliefs.is_full and beliefs.surprise < at_last_change - max(least, WORTH_WIDENING):
                beliefs.prune()
                beliefs.widen()
            elif calm < PATIENCE + done // 16:
                continue
            elif beliefs.prune() or not beliefs.is_refined:
                beliefs.refine(self.offsets)
            else:
                return
            at_last_change, calm = min(at_last_change, beliefs.surprise), 0
