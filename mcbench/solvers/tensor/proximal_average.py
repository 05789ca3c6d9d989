"""The step that `tcnr`, `gdpan` and `pa-apg` share: threshold every mode, and average."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

from numpy.random import Generator

from mcbench.core.penalties.nonconvex import CappedL1, TruncatedNuclear
from mcbench.core.problems.base import LatentProblem, Problem
from mcbench.core.problems.overlapped import shares, total_lambda
from mcbench.linalg.arrays import Array
from mcbench.linalg.gram import threshold_all
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Dense, Operator
from mcbench.linalg.svd import Shrink, Thresholder
from mcbench.linalg.unfoldings import unfolding
from mcbench.solvers.base import Scope
from mcbench.solvers.matrix.continuation import lambda_of

NONCONVEX = Scope(("overlapped-surrogate", "matrix"), penalties=("nuclear", "capped-l1", "lsp", "tnn", "scad", "mcp"))
DenseSvd = Literal["power", "exact", "full"]

# An objective that changes by less than this share has settled at its lambda.
STALLED = 1e-3


class ProximalAverage:
    """Each mode is thresholded by the sum of the lambdas, and comes back weighted by its share of them."""

    def __init__(self, problem: Problem, svd: DenseSvd, power_steps: int, rng: Generator) -> None:
        self._partial = {
            mode: Thresholder(svd, rng, power_steps, problem.max_rank) for mode in problem.modes if svd != "full"
        }
        self._last: dict[int, LowRank] = {}

    def __call__(self, problem: Problem, point: Callable[[int], Operator], step: float) -> dict[int, LowRank]:
        """`point` gives each unfolding of the tensor to threshold."""
        shrink = partial(problem.penalty.shrink, lam=total_lambda(problem), step=step)
        self._last = {
            mode: alpha * self._threshold(mode, point(mode), shrink, problem.max_rank)
            for mode, alpha in shares(problem).items()
        }
        return self._last

    def of_array(self, problem: Problem, z: Array, step: float) -> dict[int, LowRank]:
        return self(problem, lambda mode: Dense(unfolding(z, mode)), step)

    def warm(self, parts: dict[int, LowRank]) -> None:
        self._last = parts

    def _threshold(self, mode: int, point: Operator, shrink: Shrink, max_rank: int | None) -> LowRank:
        if mode in self._partial:
            return self._partial[mode](
                point, shrink, (self._last.get(mode) or LowRank.zero(point.shape, point.device)).v
            )
        return threshold_all(point.dense(), shrink).select(slice(max_rank))


class Continuation:
    """The problem at a lambda that falls by `decay` an iteration, from where the start is optimal to its own."""

    def __init__(self, problem: LatentProblem, decay: float, rng: Generator) -> None:
        self._problem, self._decay, self._rng = problem, decay, rng
        self._lam = math.inf if decay else problem.lam
        self._objective = math.inf

    def next(self, x: dict[int, LowRank], fitted: Array) -> LatentProblem:
        problem = self._problem
        if self._lam > problem.lam:
            before, self._objective = self._objective, problem.objective(problem.join(x), fitted)
            # Skip the lambdas at which nothing would happen, or a stopping rule would take that for convergence.
            if self._lam == math.inf or abs(before - self._objective) <= STALLED * self._objective:
                self._lam = min(self._lam, lambda_of(problem, fitted, self._rng))
            self._lam = max(self._decay * self._lam, problem.lam)
        if self._lam > problem.lam and isinstance(problem.penalty, TruncatedNuclear):
            # It spares its largest values at any lambda, so it would fill them with the sampling's noise.
            problem = replace(problem, penalty=CappedL1())
        return problem.at(self._lam, problem.max_rank)
