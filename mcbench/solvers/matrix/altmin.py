from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat

from mcbench.core.losses import entrywise
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.pattern import Pattern
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver
from mcbench.solvers.matrix.factors import product_of, starting_factors

HALVINGS = 10


@solver("altmin", solves=NUCLEAR_MATRIX, devices=DEVICES)
class AltMin(Solver):
    """Chiang, Hsieh, Natarajan, Dhillon and Tewari (2014), alternating minimisation of two ridged factors."""

    needs_rank = True

    cg_tolerance: PositiveFloat = 0.01

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        pattern = problem.data.pattern()
        x = product_of(problem, starting_factors(problem, start, rng))
        a, b = x.u, x.v
        while True:
            a = self._newton_by_row(problem, pattern, a, b)
            b = self._newton_by_row(problem, pattern.T, b, a)
            yield LowRank.from_factors(a, b)

    def _newton_by_row(self, problem: MatrixProblem, pattern: Pattern, free: Array, fixed: Array) -> Array:
        """A damped Newton step for each row of `free`. For the square loss it is that row's ridge regression."""
        loss, values, lam = problem.loss, problem.data.values, problem.lam

        def costs(fitted: Array, rows: Array) -> Array:
            misfits = np.bincount(pattern.rows, entrywise(loss.value, fitted, values), len(rows))
            return misfits[:, None] + lam / 2 * _dots(rows, rows)

        fitted = pattern.entries(free, fixed)
        curvature = entrywise(loss.curvature, fitted, values)
        residual = Sparse(pattern, problem.residual_of(fitted)) @ fixed - lam * free
        # Conjugate gradients, for all rows at once and each with its own step lengths.
        move, direction, squares = np.zeros_like(free), residual, _dots(residual, residual)
        target = self.cg_tolerance**2 * squares.sum()
        for _ in range(free.shape[1]):
            image = Sparse(pattern, curvature * pattern.entries(direction, fixed)) @ fixed + lam * direction
            steps = _ratios(squares, _dots(direction, image))
            move, residual = move + steps * direction, residual - steps * image
            squares_before, squares = squares, _dots(residual, residual)
            if squares.sum() <= target:
                break
            direction = residual + _ratios(squares, squares_before) * direction
        ceilings = costs(fitted, free) * (1 + 1e-9)
        for _ in range(HALVINGS):
            worse = costs(pattern.entries(free + move, fixed), free + move) > ceilings
            if not worse.any():
                break
            move = np.where(worse, move / 2, move)
        return free + move


def _dots(first: Array, second: Array) -> Array:
    dots: Array = np.einsum("ik,ik->i", first, second)
    return dots[:, None]


def _ratios(tops: Array, bottoms: Array) -> Array:
    return tops / np.where(bottoms > 0, bottoms, np.inf)
