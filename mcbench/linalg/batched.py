"""The sweep with all rows taking each conjugate gradient step together, on a device's kernel `pull`.

With b = fixed[column] and f = x[row] . b, `pull` returns each row's sum over its entries of (y - w f) b, and on request
that of b squared; `fits` takes f. By default y and x are zero, w is one, and every row is `active`.
"""

from collections.abc import Callable

import numpy as np

from mcbench.linalg import derivatives
from mcbench.linalg.arrays import Array
from mcbench.linalg.derivatives import LOSSES, SQUARE
from mcbench.linalg.regressions import Regressions


def sweep(
    put: Callable[..., Array],
    pull: Callable[..., list[Array]],
    regressions: Regressions,
    rows: Array,
    steps: int,
    relaxations: Array,
    easy: float,
) -> float:
    pattern, y, fixed, lam, name, base, centres, _ = regressions
    loss, dtype, counts = LOSSES.index(name), rows.dtype, pattern.counts[:, None]
    lam = np.maximum(put(lam).astype(dtype), np.finfo(dtype).tiny).reshape(-1, 1)

    def fits(x: Array) -> Array:
        pull(pattern, fixed, x=x, fits=(out := np.empty_like(y)), sums=False)
        return out

    def row_sums(values: Array) -> Array:
        return pull(pattern, np.ones_like(fixed[:, :1], dtype), y=values)[0]

    curvature = None
    if loss == SQUARE:
        descent, diagonal = pull(pattern, fixed, y=y if base is None else y - base, x=rows, squares=True)
    else:
        fitted = fits(rows) if base is None else fits(rows) + base
        residual = derivatives.residual(loss, fitted, y)
        curvature = derivatives.curvature(loss, residual, y)
        descent, diagonal = pull(pattern, fixed, y=residual, squares=True)
        diagonal *= row_sums(curvature) / np.maximum(counts, 1).astype(dtype)
    descent -= lam * (rows if centres is None else rows - centres)
    diagonal += lam

    move, direction, slope = np.zeros_like(rows), np.zeros_like(rows), np.zeros_like(counts, dtype)
    active, previous, stretch = counts > 0, slope.copy(), put(relaxations.astype(dtype))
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

    move *= relaxation
    if loss != SQUARE:
        moved = fits(move)
        worst = derivatives.worst_curvature(loss, fitted, y, curvature, moved) * moved * moved
        move *= np.minimum(_ratio(slope * relaxation**2, lam * _dots(move, move) + row_sums(worst)), 1)
    rows[:] = np.where(counts > 0, rows + move, 0 if centres is None else centres)
    return float(slope.sum(dtype=np.float64)) / 2


def _dots(first: Array, second: Array) -> Array:
    return (first * second).sum(axis=1, keepdims=True)


def _ratio(top: Array, bottom: Array) -> Array:
    """Zero where the bottom is not positive."""
    return top / np.where(bottom > 0, bottom, np.inf)
