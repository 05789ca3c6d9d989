import math
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat, PositiveInt

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import top_svd
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver
from mcbench.solvers.matrix.factors import pruned, width_of
from mcbench.solvers.matrix.polar_geometry import PolarPoint

# A singular value of the gradient that is this close to lambda belongs to X's own vectors.
MARGIN = 1e-6


@solver("trust-region", solves=NUCLEAR_MATRIX, devices=DEVICES)
class TrustRegion(Solver):
    """Mishra, Meyer, Bach and Sepulchre (2013), a Riemannian trust region at each rank, and rank-one updates."""

    cg_steps: PositiveInt = 100
    tolerance: PositiveFloat = 1e-10  # a rank is solved when the model promises less than this, relatively

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        x = start.select(slice(width_of(problem)))
        if x.rank:
            x = self._solve_rank(problem, x)
            yield x
        while True:
            top = top_svd(problem.residual(x), 1, rng)
            if x.rank == problem.max_rank or top.s.sum() <= (1 + MARGIN) * problem.lam:
                return
            atom = top.with_values(np.ones(1))
            beta = (top.s[0] - problem.lam) / (problem.loss.smoothness * float(np.square(problem.fitted(atom)).sum()))
            x = self._solve_rank(problem, x.join(float(beta) * atom).canonical())
            yield x

    def _solve_rank(self, problem: MatrixProblem, x: LowRank) -> LowRank:
        for accepted in self.at_fixed_rank(problem, x):
            x = accepted
        return x

    def at_fixed_rank(self, problem: MatrixProblem, x: LowRank) -> Iterator[LowRank]:
        """The accepted steps."""
        point, radius, largest = PolarPoint(problem, x), 1.0, 10.0
        while point.gradient.any():
            move, promised = self._truncated_cg(point, radius)
            trial = PolarPoint(problem, pruned(problem, point.retract(move)))
            agreement = (point.cost - trial.cost) / promised
            if agreement < 0.25:
                radius /= 4
            elif agreement > 0.75 and np.linalg.norm(move) > 0.99 * radius:
                radius = min(2 * radius, largest)
            if agreement > 0.1:
                point = trial
                yield point.x
            if not promised > self.tolerance * point.cost:
                return

    def _truncated_cg(self, point: PolarPoint, radius: float) -> tuple[Array, float]:
        """Steihaug and Toint's step within the radius, and the fall that the quadratic model promises for it."""
        move, residual, direction = np.zeros_like(point.gradient), -point.gradient, -point.gradient
        square = np.vdot(residual, residual)
        # Tighter as the gradient falls, which makes the finish superlinear.
        target = square * min(0.01, square / point.cost**2)
        for _ in range(self.cg_steps):
            image = point.hessian(direction)
            bend, length, overlap = (np.vdot(direction, other) for other in (image, direction, move))
            to_edge = (math.sqrt(overlap**2 + length * max(radius**2 - np.vdot(move, move), 0)) - overlap) / length
            step = min(square / bend, to_edge) if bend > 0 else to_edge
            move, residual = move + step * direction, residual - step * image
            square_before, square = square, np.vdot(residual, residual)
            if step == to_edge or square <= target:
                break
            direction = residual + square / square_before * direction
        return move, float(np.vdot(move, residual - point.gradient)) / 2
