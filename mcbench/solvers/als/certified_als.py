from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import Field, PositiveInt

from mcbench.core.featured import FeaturedProblem
from mcbench.core.models import Model
from mcbench.core.problems import LatentProblem
from mcbench.linalg.cpu.ridge import LOSSES
from mcbench.solvers.als.coupled import Coupled
from mcbench.solvers.als.separable import Separable
from mcbench.solvers.base import Scope, Solver, solver

# float32 has done what it can when a sweep gains less than this share of the zero model's loss.
SINGLE_PRECISION_FLOOR = 1e-10


@solver("certified-als", solves=Scope(("matrix", "latent", "featured"), LOSSES))
class CertifiedAls(Solver):
    """Over-relaxed alternating ridge regressions, with a thresholding step that finds the rank."""

    sweeps: PositiveInt | None = None  # between thresholding steps
    relaxation: float = Field(default=1.6, gt=0, lt=2)

    def iterate(self, problem: LatentProblem, start: Model, rng: Generator) -> Iterator[Model]:
        kind = Coupled if isinstance(problem, FeaturedProblem) else Separable
        sweeps = self.sweeps or kind.SWEEPS
        at_zero = problem.misfit(np.broadcast_to(0.0, len(problem.data)))
        if 1e-16 < at_zero / max(len(problem.data), 1) < 1e16:
            state, gain = kind(problem, start, np.float32, rng), np.inf
            while gain > SINGLE_PRECISION_FLOOR * at_zero:
                gain = state.improve(sweeps, self.relaxation)
                yield state.model()
            start = state.model().canonical()
        state = kind(problem, start, np.float64, rng)
        while True:
            state.improve(sweeps, self.relaxation)
            yield state.model()
