"""Fitting the small core between two fixed bases."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from mcbench.core.losses import entrywise
from mcbench.core.models.base import Model
from mcbench.core.postprocess.base import POSTPROCESSES
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.tall import inner, times

_CG_STEPS = 200
_NEWTON_STEPS = 20


def improved_core(
    problem: MatrixProblem, left: Array, core: Array, right: Array, tolerance: float, ridge: float = 0.0
) -> Array:
    """One damped Newton step on loss(left core right') + ridge |core|^2 / 2, by conjugate gradients.

    For the square loss that is the minimum, to within `tolerance` of the first gradient.
    """
    pattern = problem.data.pattern()

    def expand(small: Array) -> Array:
        return pattern.entries(times(left, small.reshape(core.shape)), right)

    def reduce(values: Array) -> Array:
        return inner(left, Sparse(pattern, values) @ right).ravel()

    def cost(fitted: Array, small: Array) -> float:
        return problem.misfit(fitted) + ridge / 2 * float(np.vdot(small, small))

    fitted = expand(core)
    curvature = entrywise(problem.loss.curvature, fitted, problem.data.values)
    diagonal = inner(np.square(left), Sparse(pattern, curvature) @ np.square(right)).ravel() + ridge
    diagonal[diagonal == 0] = 1
    square = (core.size, core.size)
    hessian = LinearOperator(square, lambda z: reduce(curvature * expand(z)) + ridge * z, dtype=float)
    scaling = LinearOperator(square, lambda z: z / diagonal, dtype=float)
    descent = reduce(problem.residual_of(fitted)) - ridge * core.ravel()
    move = cg(hessian, descent, rtol=tolerance, maxiter=_CG_STEPS, M=scaling)[0].reshape(core.shape)
    change, before = expand(move), cost(fitted, core)
    for step in 0.5 ** np.arange(20):
        if cost(fitted + step * change, core + step * move) <= before:
            return np.asarray(core + step * move)
    return core


@POSTPROCESSES.register("refit-core")
def refit_core(problem: MatrixProblem, model: Model) -> Model:
    """Keep both singular subspaces, and fit a full core to the loss alone (Soft-Impute's equation 26)."""
    x = problem.split(model)[0]
    if x.rank == 0:
        return x
    core = np.diag(x.s)
    for _ in range(_NEWTON_STEPS):
        before, core = core, improved_core(problem, x.u, core, x.v, tolerance=1e-6)
        if np.linalg.norm(core - before) <= 1e-4 * np.linalg.norm(core):
            break
    return LowRank.from_factors(times(x.u, core), x.v).canonical()
