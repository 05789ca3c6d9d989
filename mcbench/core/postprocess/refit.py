"""Fitting the small core between two fixed bases."""

from functools import partial

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from mcbench.core.losses import entrywise
from mcbench.core.models.base import Model
from mcbench.core.postprocess.base import POSTPROCESSES
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.pattern import Pattern
from mcbench.linalg.tall import inner, times

_CG_STEPS = 200
_NEWTON_STEPS = 20
ROUGH = 1e-3  # a tolerance that single precision meets with ease


def improved_core(
    problem: MatrixProblem, left: Array, core: Array, right: Array, tolerance: float, ridge: float = 0.0
) -> Array:
    """One damped Newton step on loss(left core right') + ridge |core|^2 / 2, by conjugate gradients.

    For the square loss that is the minimum, to within `tolerance` of the first gradient.
    """
    pattern = problem.data.pattern()
    expand = partial(_expanded, pattern, left, right)

    def cost(fitted: Array, small: Array) -> float:
        return problem.misfit(fitted) + ridge / 2 * float(np.vdot(small, small))

    fitted = expand(core)
    # Any Hessian that is near enough gives a step within the tolerance.
    dtype = np.float32 if tolerance >= ROUGH and 1e-12 < np.abs(core).max(initial=0) < 1e12 else np.float64
    curvature = entrywise(problem.loss.curvature, fitted, problem.data.values, out=np.empty_like(fitted, dtype))
    bases = pattern, left.astype(dtype), right.astype(dtype)

    def bend(flat: Array) -> Array:
        change = _expanded(*bases, flat.reshape(core.shape))
        change *= curvature
        return _reduced(*bases, change).ravel() + ridge * flat

    diagonal = _reduced(pattern, np.square(bases[1]), np.square(bases[2]), curvature).ravel() + ridge
    diagonal[diagonal == 0] = 1
    square = (core.size, core.size)
    hessian = LinearOperator(square, bend, dtype=float)
    scaling = LinearOperator(square, lambda z: z / diagonal, dtype=float)
    descent = (_reduced(pattern, left, right, problem.residual_of(fitted)) - ridge * core).ravel()
    move = cg(hessian, descent, rtol=tolerance, maxiter=_CG_STEPS, M=scaling)[0].reshape(core.shape)
    change, before = expand(move), cost(fitted, core)
    for step in 0.5 ** np.arange(20):
        if cost(fitted + step * change, core + step * move) <= before:
            return np.asarray(core + step * move)
    return core


def _expanded(pattern: Pattern, left: Array, right: Array, core: Array) -> Array:
    """The entries of left core right'. The core goes to the wider basis, so that the entries are of the narrower."""
    if left.shape[1] <= right.shape[1]:
        return pattern.entries(left, times(right, core.T))
    return pattern.entries(times(left, core), right)


def _reduced(pattern: Pattern, left: Array, right: Array, values: Array) -> Array:
    """left' S right."""
    if left.shape[1] <= right.shape[1]:
        return inner(Sparse(pattern, values).T @ left, right)
    return inner(left, Sparse(pattern, values) @ right)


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
