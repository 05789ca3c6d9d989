"""The sweep, with all rows taking each conjugate gradient step together."""

import cupy
import numpy as np

from mcbench.linalg import derivatives
from mcbench.linalg.arrays import Array
from mcbench.linalg.cuda.kernels import pull, row_sums
from mcbench.linalg.derivatives import LOSSES, SQUARE
from mcbench.linalg.regressions import Regressions


def sweep(regressions: Regressions, rows: Array, steps: int, relaxations: Array, easy: float) -> float:
    pattern, y, fixed, lam, name, base, centres = regressions
    loss, dtype, counts = LOSSES.index(name), rows.dtype, pattern.counts[:, None]
    lam = cupy.maximum(cupy.asarray(lam, dtype), np.finfo(dtype).tiny).reshape(-1, 1)

    def fits(x: Array) -> Array:
        pull(pattern, fixed, x=x, fits=(out := cupy.empty_like(y)), sums=False)
        return out

    curvature = None
    if loss == SQUARE:
        descent, diagonal = pull(pattern, fixed, y=y if base is None else y - base, x=rows, squares=True)
    else:
        fitted = fits(rows) if base is None else fits(rows) + base
        residual = derivatives.residual(loss, fitted, y)
        curvature = derivatives.curvature(loss, residual, y)
        descent, diagonal = pull(pattern, fixed, y=residual, squares=True)
        diagonal *= row_sums(pattern, curvature) / cupy.maximum(counts, 1).astype(dtype)
    descent -= lam * (rows if centres is None else rows - centres)
    diagonal += lam

    move, direction, slope = cupy.zeros_like(rows), cupy.zeros_like(rows), cupy.zeros(counts.shape, dtype)
    active, previous, stretch = counts > 0, slope.copy(), cupy.asarray(relaxations, dtype)
    diagonal /= stretch
    for step in range(steps):
        scaled = descent / diagonal
        progress = _dots(descent, scaled)
        if not step:
            relaxation = _ratio(_dots(stretch * descent, scaled), progress)
        direction = scaled + _ratio(progress, previous) * direction
        image = lam * direction - pull(pattern, fixed, w=curvature, x=direction, active=active)[0]
        size = _ratio(progress, _dots(direction, image)) * active
        move += size * direction
        slope, previous = slope + size * progress, progress
        active = (size > 0) & (size * relaxation <= (np.inf if step else easy))
        if step + 1 == steps or not active.any():
            break
        descent -= size * image

    if loss != SQUARE:
        moved = fits(move)
        worst = derivatives.worst_curvature(loss, fitted, y, curvature, relaxation * moved) * moved * moved
        move *= cupy.minimum(_ratio(slope, lam * _dots(move, move) + row_sums(pattern, worst)), 1)
    rows[:] = cupy.where(counts > 0, rows + relaxation * move, 0 if centres is None else centres)
    return float(slope.sum(dtype=np.float64)) / 2


def _dots(first: Array, second: Array) -> Array:
    return (first * second).sum(axis=1, keepdims=True)


def _ratio(top: Array, bottom: Array) -> Array:
    """Zero where the bottom is not positive."""
    return top / cupy.where(bottom > 0, bottom, np.inf)
