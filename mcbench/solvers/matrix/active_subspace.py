from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt

from mcbench.core.postprocess.refit import improved_core
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import Thresholder
from mcbench.linalg.tall import inner, orthonormalize, scaled, times
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver
from mcbench.solvers.matrix.factors import pruned


@solver("active-subspace", solves=NUCLEAR_MATRIX, devices=DEVICES)
class ActiveSubspace(Solver):
    """Hsieh and Olsen (2014), active subspace selection: solve a small problem in the bases of a proximal step."""

    power_steps: NonNegativeInt = 3
    inner_steps: PositiveInt = 2
    cg_tolerance: PositiveFloat = 0.1

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        step = 1 / problem.loss.smoothness
        shrink = partial(problem.penalty.shrink, lam=problem.lam, step=step)
        threshold = Thresholder("power", rng, self.power_steps, problem.max_rank)
        x = start
        while True:
            proximal = threshold(x + step * problem.residual(x), shrink, x.v)
            both = proximal.join(x)
            u, v = orthonormalize(both.u), orthonormalize(both.v)
            x = proximal
            for _ in range(self.inner_steps if x.rank else 0):
                x = self._alternate(problem, x, u, v)
            x = pruned(problem, x)
            yield x

    def _alternate(self, problem: MatrixProblem, x: LowRank, u: Array, v: Array) -> LowRank:
        """Set Z = (S S')^(1/2), and minimise over S = Z^(1/2) W, where tr(S' Z^-1 S) is |W|^2. Then the same for S'."""
        fit = partial(improved_core, problem, tolerance=self.cg_tolerance, ridge=problem.lam)
        left, right = scaled(x.u, np.sqrt(x.s)), scaled(x.v, np.sqrt(x.s))
        x = LowRank.from_factors(left, times(v, fit(left, inner(right, v), v).T)).canonical()
        left, right = scaled(x.u, np.sqrt(x.s)), scaled(x.v, np.sqrt(x.s))
        return LowRank.from_factors(times(u, fit(u, inner(u, left), right)), right).canonical()
