"""The sweep for the one-class problem. The cells with no entry come in through the other factor's Gram matrix."""

import numpy as np
from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.problems.base import LatentProblem
from mcbench.core.problems.one_class import OneClassProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import on_host
from mcbench.linalg.pattern import arrange
from mcbench.linalg.regressions import Regressions
from mcbench.linalg.tall import inner, times
from mcbench.solvers.als.factors import Factors
from mcbench.solvers.als.relaxation import relaxations
from mcbench.solvers.als.separable import EASY_STEP, STEPS, bend

LEAST_RELAXATION = 1.1


class OneClass:
    SWEEPS = STEADY_SWEEPS = 2

    def __init__(self, problem: LatentProblem, start: Model, dtype: type, rng: Generator, growing: bool = True) -> None:
        assert isinstance(problem, OneClassProblem)
        self.problem, self.pattern, self._sweeps = problem, problem.data.pattern(), 0
        counts, x = on_host(self.pattern.by_column.counts), problem.split(start)[0]
        self.factors = Factors.of(x, problem.lam, problem.max_rank, dtype, rng, counts=counts, growing=growing)
        # With w x^2 on every cell, an entry has the weight 1 - w left, and its target rises to match.
        targets: Array = (problem.data.values / (1 - problem.zero_weight)).astype(dtype)
        self._sides = [(side, arrange(targets, side.order)) for side in (self.pattern.by_row, self.pattern.by_column)]

    def model(self) -> Model:
        return self.factors.model()

    @property
    def all_factors(self) -> list[Factors]:
        return [self.factors]

    def improve(self, lam: float, sweeps: int, relaxation: float, rough: bool) -> float:
        x, w, self.factors.lam = self.factors, self.problem.zero_weight, lam
        for _ in range(sweeps):
            self._sweeps += 1
            x.a, first = self._regressed(0, x.a, x.b, relaxation, rough)
            x.b, second = self._regressed(1, x.b, x.a, relaxation, rough)
        left, right = inner(x.a, x.a), inner(x.b, x.b)
        descent = inner(x.a, self.problem.sparse_descent(self.pattern.entries(x.a, x.b)) @ x.b) - w * left @ right

        def bend_everywhere(core: Array) -> float:
            observed = bend(self.pattern, self.problem.loss, x.a, x.b, core)
            return (1 - w) * observed + w * float(np.vdot(core, left @ core @ right))

        x.threshold(descent, bend_everywhere)
        return (1 - w) * (first + second)

    def _regressed(self, side: int, rows: Array, fixed: Array, relaxation: float, rough: bool) -> tuple[Array, float]:
        """In the eigenvectors of the Gram matrix, scaled so that it and lambda together make a ridge of 1."""
        w, lam = self.problem.zero_weight, self.factors.lam
        squares, turn = np.linalg.eigh(inner(fixed, fixed))
        roots = np.sqrt((w * np.abs(squares) + lam) / (1 - w))
        turned, stretch = (
            times(rows, turn * roots),
            relaxations(w * np.abs(squares) / lam, LEAST_RELAXATION, relaxation, self._sweeps),
        )
        regressions = Regressions(*self._sides[side], times(fixed, turn / roots), 1.0, "square", rough=rough)
        gain = self.pattern.device.sweep(regressions, turned, STEPS, stretch, EASY_STEP)
        return times(turned, (turn / roots).T), gain
