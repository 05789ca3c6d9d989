"""A lower bound on the optimum of a nuclear-norm problem, from any model.

Take any W on the observed entries whose unfolding in each mode has a spectral norm within that mode's lambda.
Then the sum of `loss.dual(W)` is at most the optimum. At the optimum, the residual is such a W and is exact.

Near the optimum, the residual is too large by a first-order amount, and scaling it down would leave a gap of about
the root of the true suboptimality. That excess lies in the core U' W V, which should be lambda I. So W is taken
from a neighbour of the model whose core has been refitted, and what is left to scale away is of second order.
"""

import numpy as np

from mcbench.core.losses import Loss, entrywise, total
from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array
from mcbench.linalg.cpu.kernels import entries
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.spectral import spectral_bound
from mcbench.linalg.tall import inner, times

REFIT_STEPS = 4


def dual_value(data: Observed, loss: Loss, limits: dict[int, float], parts: dict[int, LowRank], fitted: Array) -> float:
    """`parts` is a canonical model, `fitted` its observed entries, and `limits` each mode's lambda."""
    w = refitted_residual(data, loss, limits, parts, fitted)
    excess = max(
        spectral_bound(Sparse(data.pattern(mode), w), part.u, part.v, limits[mode]) / limits[mode]
        for mode, part in parts.items()
    )
    w /= max(excess, 1.0)
    return total(loss.dual, w, data.values)


def refitted_residual(
    data: Observed, loss: Loss, limits: dict[int, float], parts: dict[int, LowRank], fitted: Array
) -> Array:
    """The residual after a few conjugate gradient steps on loss + lambda trace(C), for X = U C V'."""
    fitted = fitted.copy()
    scales: dict[int, Array] = {}
    directions = dict.fromkeys(parts, np.zeros(()))
    previous = np.inf
    for _ in range(REFIT_STEPS):
        values = entrywise(loss.residual, fitted, data.values)
        descents = {}
        for mode, part in parts.items():
            core = inner(part.u, Sparse(data.pattern(mode), values) @ part.v)
            descents[mode] = (core + core.T) / 2 - limits[mode] * np.eye(part.rank)
        if not scales:
            entrywise(loss.curvature, fitted, data.values, out=values)
            for mode, part in parts.items():
                scales[mode] = _scales(Sparse(data.pattern(mode), values), part, descents[mode])
        del values
        progress = sum(np.vdot(descents[mode], scales[mode] * descents[mode]) for mode in parts)
        if not progress > 0:
            break
        for mode in parts:
            directions[mode] = scales[mode] * descents[mode] + progress / previous * directions[mode]
        first, *others = (
            entries(data.pattern(mode), times(part.u, directions[mode]), part.v) for mode, part in parts.items()
        )
        change = sum(others, first)
        slope = sum(np.vdot(descents[mode], directions[mode]) for mode in parts)
        bend = total(lambda c, d: c * d * d, entrywise(loss.curvature, fitted, data.values), change)
        if not bend > 0:
            break
        change *= slope / bend
        fitted += change
        previous = progress
        del first, others, change
    return entrywise(loss.residual, fitted, data.values, out=fitted)


def _scales(curvature: Sparse, part: LowRank, descent: Array) -> Array:
    """The inverse of the Hessian's diagonal, and zero for components that the optimum would not keep."""
    diagonal = inner(np.square(part.u), curvature @ np.square(part.v))
    kept = np.diag(diagonal) * part.s + np.diag(descent) > 0
    diagonal += diagonal.T
    return np.divide(1, diagonal, out=np.zeros_like(diagonal), where=np.outer(kept, kept) & (diagonal > 0))
