"""A lower bound on the optimum of a nuclear-norm problem, from any model.

Take any W on the observed entries whose unfolding in each mode has a spectral norm within that mode's lambda.
Then the sum of `loss.dual(W)` is at most the optimum. At the optimum, the residual is such a W and is exact.

Near the optimum, the residual is too large by a first-order amount, and scaling it down would leave a gap of about
the root of the true suboptimality. That excess lies in the core U' W V, which should be lambda I. So W is taken
from a neighbour of the model whose core has been refitted, and what is left to scale away is of second order.
"""

from dataclasses import dataclass

import numpy as np

from mcbench.core.losses import Loss, entrywise, total
from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.spectral import spectral_bound
from mcbench.linalg.tall import inner, times

REFIT_STEPS = 4
ENOUGH = 0.01  # of the first excess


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
    """The residual after a few steps on loss + lambda trace(C), for X = U C V' and a symmetric C.

    Each step leaves the least excess, and not the least loss: with features, the excess lies in directions so stiff
    that they cost next to no loss. Any W will do, so the steps are found in float32.
    """
    if not any(part.rank for part in parts.values()):
        return entrywise(loss.residual, fitted, data.values)
    cores = _Cores(data, parts)
    excess = cores.pull(entrywise(loss.residual, fitted, data.values))
    excess -= np.concatenate([limits[mode] * np.eye(part.rank).ravel() for mode, part in parts.items()])
    cores = _Cores(data, {mode: part.astype(np.float32) for mode, part in parts.items()})
    curvature = entrywise(loss.curvature, fitted, data.values, out=np.empty_like(fitted, np.float32))
    scales = cores.scales(curvature, excess)
    excess *= scales > 0
    enough, total_move, taken = ENOUGH * np.linalg.norm(excess), 0 * excess, list[tuple[Array, Array]]()
    while len(taken) < REFIT_STEPS and np.linalg.norm(excess) > enough:
        move = scales * excess / np.abs(scales * excess).max()
        change = cores.push(move)
        change *= curvature
        image = cores.pull(change) * (scales > 0)
        del change
        for earlier_move, earlier_image in taken:
            overlap = image @ earlier_image
            move, image = move - overlap * earlier_move, image - overlap * earlier_image
        if not (length := np.linalg.norm(image)) > 0:
            break
        taken.append((move / length, image / length))
        size = excess @ image / length**2
        total_move, excess = total_move + size * move, excess - size * image
    del curvature
    unit = np.abs(total_move).max() or 1.0
    moved = entrywise(lambda x, d: x + unit * d.astype(x.dtype), fitted, cores.push(total_move / unit))
    return entrywise(loss.residual, moved, data.values, out=moved)


@dataclass(frozen=True)
class _Cores:
    """Maps between the observed entries and the parts' cores, which lie flat in one vector."""

    data: Observed
    parts: dict[int, LowRank]

    def pull(self, values: Array) -> Array:
        """The symmetric part of U' S V."""
        cores = (inner(part.u, Sparse(self.data.pattern(mode), values) @ part.v) for mode, part in self.parts.items())
        return np.concatenate([(core + core.T).ravel() / 2 for core in cores])

    def push(self, flat: Array) -> Array:
        """The entries of U C V'."""
        first, *others = (
            self.data.pattern(mode).entries(part.u, times(part.v, core))
            for (mode, part), core in zip(self.parts.items(), self._apart(flat), strict=True)
        )
        return sum(others, first)

    def scales(self, curvature: Array, excess: Array) -> Array:
        """The inverse of the Hessian's diagonal, and zero for components that the optimum would not keep."""
        squared = {mode: LowRank(np.square(part.u), part.s, np.square(part.v)) for mode, part in self.parts.items()}
        diagonals, scales = self._apart(_Cores(self.data, squared).pull(curvature)), []
        for part, diagonal, core in zip(self.parts.values(), diagonals, self._apart(excess), strict=True):
            kept = np.diag(diagonal) * part.s + np.diag(core) > 0
            scales.append(np.divide(1, diagonal, out=0 * diagonal, where=np.outer(kept, kept) & (diagonal > 0)).ravel())
        return np.concatenate(scales)

    def _apart(self, flat: Array) -> list[Array]:
        ranks = [part.rank for part in self.parts.values()]
        pieces = np.split(flat, np.cumsum(np.square(ranks)))
        return [piece.reshape(rank, rank) for piece, rank in zip(pieces, ranks, strict=False)]
