from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.tangent import Tangent
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, spectral_guess

HALVINGS = 25
ARMIJO = 1e-4
# The directions start afresh when two gradients in a row overlap by this much.
OVERLAP = 0.1


@solver("lrgeomcg", solves=FIXED_RANK)
class LRGeomCG(Solver):
    """Vandereycken (2013), nonlinear conjugate gradients on the manifold of matrices of one rank."""

    needs_rank = True

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        space = Tangent(spectral_guess(problem, rng))
        residual = problem.residual(space.x)
        direction = descent = space.project(residual)
        while (change := problem.fitted(space.matrix(direction))).any():
            # Armijo's rule, from the step that is exact in the tangent space.
            slope, misfit = np.vdot(descent, direction), residual.values @ residual.values / 2
            for step in slope / (change @ change) * 0.5 ** np.arange(HALVINGS):
                x = space.retract(step * direction)
                residual = problem.residual(x)
                if residual.values @ residual.values / 2 <= misfit - ARMIJO * step * slope:
                    break
            else:
                return
            yield x
            before, space, norm = space, Tangent(x), np.vdot(descent, descent)
            last, direction = (space.project(before.matrix(vector)) for vector in (descent, direction))
            descent = space.project(residual)
            is_stale = np.vdot(last, descent) >= OVERLAP * np.vdot(descent, descent)
            direction = descent + (0 if is_stale else np.vdot(descent, descent - last) / norm) * direction
            direction = direction if np.vdot(descent, direction) > 0 else descent
