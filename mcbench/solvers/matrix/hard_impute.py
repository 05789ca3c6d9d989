from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Literal

from numpy.random import Generator
from pydantic import PositiveFloat

from mcbench.core.penalties.base import Nuclear
from mcbench.core.postprocess.base import unshrink
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import Scope, solver
from mcbench.solvers.matrix.ais_impute import AisImpute
from mcbench.solvers.matrix.soft_impute import SoftImpute

SOFT_ITERATIONS = 1000
CHECK_EVERY = 10


@solver("hard-impute", solves=Scope(losses=("square",), penalties=("rank",)), devices=DEVICES)
class HardImpute(SoftImpute):
    """Mazumder, Hastie and Tibshirani (2010), Algorithm 2, started from Soft-Impute+."""

    initial: Literal["soft-impute+", "path"] = "soft-impute+"
    soft_gap: PositiveFloat = 1e-3

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        if self.initial == "soft-impute+":
            start = self._soft_impute_plus(problem, rng)
        yield from super().iterate(problem, start, rng)

    def _soft_impute_plus(self, problem: MatrixProblem, rng: Generator) -> LowRank:
        """The unshrunk nuclear-norm solution at the same threshold."""
        soft = replace(problem, penalty=Nuclear(), max_rank=None)
        iterates = AisImpute(svd=self.svd, power_steps=self.power_steps).iterate(soft, soft.zero(), rng)
        for model in islice(iterates, CHECK_EVERY - 1, SOFT_ITERATIONS, CHECK_EVERY):
            if soft.duality_gap(model) <= self.soft_gap:
                break
        return soft.split(unshrink(soft, model))[0]
