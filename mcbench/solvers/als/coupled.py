"""The sweep for X = F A (G B)' plus offsets, where features couple the rows."""

from functools import partial

import numpy as np
from numpy.random import Generator

from mcbench.core.losses import entrywise
from mcbench.core.models.base import Model
from mcbench.core.models.featured import Featured
from mcbench.core.problems.base import LatentProblem
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import beside
from mcbench.linalg.operators import Sparse
from mcbench.linalg.tall import inner
from mcbench.solvers.als.factors import Factors
from mcbench.solvers.als.relaxation import relaxations
from mcbench.solvers.als.separable import bend
from mcbench.solvers.als.side import Side

# The factors' last two columns are (a, 1) on the left and (1, b) on the right.
OFFSET_COLUMNS = 2
# The strong columns are stiff here, and their moves overshoot as it is.
LEAST_RELAXATION = 1.1


class Coupled:
    SWEEPS = 2  # they cost more, beside a thresholding step, than the plain problem's
    STEADY_SWEEPS = 4

    def __init__(self, problem: LatentProblem, start: Model, dtype: type, rng: Generator, growing: bool = True) -> None:
        assert isinstance(problem, FeaturedProblem) and isinstance(start, Featured)
        self.problem, self.pattern, self._sweeps = problem, problem.data.pattern(), 0
        self.values: Array = problem.data.values.astype(dtype, copy=False)
        self.factors = Factors.of(
            start.core, problem.lam, problem.max_rank, dtype, rng, OFFSET_COLUMNS, growing=growing
        )
        self.offsets: list[Array] = [offset.astype(dtype) for offset in start.offsets]
        self._sides = [Side(problem.sides[side], self.pattern, side, self.values, problem.loss, rng) for side in (0, 1)]

    def model(self) -> Featured:
        return self.problem.model(self.factors.model(), *self.offsets)

    @property
    def all_factors(self) -> list[Factors]:
        return [self.factors]

    def improve(self, lam: float, sweeps: int, relaxation: float, rough: bool) -> float:
        x, problem, self.factors.lam = self.factors, self.problem, lam
        weights = [self._beside(side, block) for side, block in enumerate((x.a, x.b))]
        lifted = [features.lift(block) for features, block in zip(problem.sides, weights, strict=True)]
        lifted[0][:, -1] = lifted[1][:, -2] = 1
        fitted = self.pattern.entries(*lifted)
        fitted += problem.level
        for _ in range(sweeps):
            self._sweeps += 1
            gain = sum(self._step(side, weights, lifted, fitted, relaxation, rough) for side in (0, 1))
        for side in range(2 if problem.parts.offsets else 0):
            self._shift(side, weights, lifted)
        x.a, x.b = (block[:, :-OFFSET_COLUMNS] for block in weights)
        self.offsets = [weights[0][:, -2:-1].copy(), weights[1][:, -1:].copy()]
        # Whole blocks, since the kernels would copy a part of one.
        (p, q), core = lifted, np.s_[:-OFFSET_COLUMNS, :-OFFSET_COLUMNS]
        residual = entrywise(problem.loss.residual, fitted, self.values, out=fitted)
        descent = inner(p, Sparse(self.pattern, residual) @ q)[core]
        scale = np.sqrt(problem.loss.smoothness * len(residual))
        curvatures = [scale * side.gram(block)[core] for side, block in zip(self._sides, lifted, strict=True)]
        x.threshold(
            descent, lambda c: bend(self.pattern, problem.loss, p, q, np.pad(c, (0, OFFSET_COLUMNS))), curvatures
        )
        return gain

    def _step(
        self, side: int, weights: list[Array], lifted: list[Array], fitted: Array, relaxation: float, rough: bool
    ) -> float:
        fixed = lifted[1 - side]
        gram, ridges = self._sides[1 - side].gram(fixed), self._ridges(side, fixed.shape[1])
        base = fixed[:, 1 - side - OFFSET_COLUMNS] + self.problem.level
        relax = partial(relaxations, least=LEAST_RELAXATION, most=relaxation, sweeps=self._sweeps)
        return self._sides[side].step(weights[side], lifted[side], fixed, gram, ridges, base, fitted, relax, rough)

    def _ridges(self, side: int, width: int) -> Array:
        """Of each column of a side's weights; zero for those that are not free."""
        ridges = np.zeros(width)
        ridges[: min(width - OFFSET_COLUMNS, self.factors.max_rank)] = self.factors.lam
        ridges[side - OFFSET_COLUMNS] = self.problem.parts.offsets or 0
        return ridges

    def _shift(self, side: int, weights: list[Array], lifted: list[Array]) -> None:
        """Add constants to one side's columns, and take them out of the other's offsets.

        The fit stays as it is, so sweeps crawl along these directions. The ridges alone say how far to go.
        """
        own, other, offset = weights[side], weights[1 - side], 1 - side - OFFSET_COLUMNS
        ridges, constant = self._ridges(side, own.shape[1]), self._sides[side].constant
        # As the other side's weights, its column of ones is its own constant.
        other[:, side - OFFSET_COLUMNS] = self._sides[1 - side].constant[:, 0]
        gram, free = (self.problem.parts.offsets or 0) * inner(other, other), ridges > 0
        system = gram + float(np.vdot(constant, constant)) * np.diag(ridges)
        slopes = gram[offset] - ridges * inner(constant, own)[0]
        amounts = np.zeros(len(ridges), own.dtype)
        amounts[free] = np.linalg.solve(system[np.ix_(free, free)], slopes[free])
        amounts = beside(amounts, own)
        own += constant * amounts
        lifted[side] += amounts
        for block in other, lifted[1 - side]:
            block[:, offset] -= block @ amounts
        other[:, side - OFFSET_COLUMNS] = 0

    def _beside(self, side: int, block: Array) -> Array:
        out = self.pattern.device.empty(len(block), block.shape[1] + OFFSET_COLUMNS, block.dtype)
        out[:, :-OFFSET_COLUMNS], out[:, -OFFSET_COLUMNS:] = block, 0
        out[:, side - OFFSET_COLUMNS] = self.offsets[side][:, 0]
        return out
