from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.tangent import Tangent
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, spectral_guess

HALVINGS = 25
ARMIJO = 1e-4
# The directions start afresh when two gradients in a row overlap by this much.
OVERLAP = 0.1


def descents(problem: MatrixProblem, x: LowRank) -> Iterator[tuple[LowRank, float]]:
    """Conjugate gradients at the rank of the SVD `x`: each iterate, and its gradient's norm over the first one's."""
    space, residual = Tangent(x), problem.residual(x)
    direction = descent = space.project(residual)
    first = np.linalg.norm(descent)
    while (change := problem.fitted(space.matrix(direction))).any():
        # Armijo's rule, from the step that is exact in the tangent space.
        slope, misfit = np.vdot(descent, direction), residual.values @ residual.values / 2
        for step in float(slope / (change @ change)) * 0.5 ** np.arange(HALVINGS):
            x = space.retract(step * direction)
            residual = problem.residual(x)
            if residual.values @ residual.values / 2 <= misfit - ARMIJO * step * slope:
                break
        else:
            return
        before, space, norm = space, Tangent(x), np.vdot(descent, descent)
        last, direction = space.transport(descent, before), space.transport(direction, before)
        descent = space.project(residual)
        yield x, float(np.linalg.norm(descent) / first)
        is_stale = abs(np.vdot(last, descent)) >= OVERLAP * np.vdot(descent, descent)
        direction = descent + (0 if is_stale else np.vdot(descent, descent - last) / norm) * direction
        direction = direction if np.vdot(descent, direction) > 0 else descent


@solver("lrgeomcg", solves=FIXED_RANK, devices=DEVICES)
class LRGeomCG(Solver):
    """Vandereycken (2013), nonlinear conjugate gradients on the manifold of matrices of one rank."""

    needs_rank = True

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        for x, _ in descents(problem, problem.data.density * spectral_guess(problem, rng)):
            yield x
