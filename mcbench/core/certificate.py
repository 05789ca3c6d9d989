"""A lower bound on the optimum of a nuclear-norm problem, from any model.

Take any W on the observed entries whose unfolding in each mode has a spectral norm within that mode's lambda.
Then the sum of `loss.dual(W)` is at most the optimum. At the optimum, the residual is such a W and is exact.

Near the optimum, the residual is too large by a first-order amount, and scaling it down would leave a gap of about
the root of the true suboptimality. That excess lies in the core U' W V, which should be lambda I. So W is taken
from a neighbour of the model whose core has been refitted, and what is left to scale away is of second order.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mcbench.core.losses import Loss, entrywise, total
from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.pattern import Pattern
from mcbench.linalg.spectral import spectral_bound
from mcbench.linalg.tall import inner, times

REFIT_STEPS = 4
ENOUGH = 0.01  # of the first excess


def dual_value(data: Observed, loss: Loss, limits: dict[int, float], parts: dict[int, LowRank], fitted: Array) -> float:
    """`parts` is a canonical model, and `limits` has each mode's lambda. `fitted`, its entries, is used up."""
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
    """The residual after a few steps on loss + lambda trace(C), for X = U C V' and a symmetric C, in `fitted`'s place.

    Each step leaves the least excess, and not the least loss: with features, the excess lies in directions so stiff
    that they cost next to no loss. Any W will do, so the steps are found in float32.
    """
    if not any(part.rank for part in parts.values()):
        return entrywise(loss.residual, fitted, data.values, out=fitted)
    cores = _Cores(loss, [data.pattern(mode) for mode in parts], list(parts.values()), fitted, data.values)
    excess = np.sum([band.pull(band.residual(), band.parts) for band in cores.bands()], axis=0)
    excess -= np.concatenate([limits[mode] * np.eye(part.rank).ravel() for mode, part in parts.items()])
    scales = cores.scales(excess)
    excess *= scales > 0
    enough, total_move, taken = ENOUGH * np.linalg.norm(excess), 0 * excess, list[tuple[Array, Array]]()
    while len(taken) < REFIT_STEPS and np.linalg.norm(excess) > enough:
        move = scales * excess / np.abs(scales * excess).max()
        image = np.sum([band.bend(move) for band in cores.bands()], axis=0) * (scales > 0)
        for earlier_move, earlier_image in taken:
            overlap = image @ earlier_image
            move, image = move - overlap * earlier_move, image - overlap * earlier_image
        if not (length := np.linalg.norm(image)) > 0:
            break
        taken.append((move / length, image / length))
        size = excess @ image / length**2
        total_move, excess = total_move + size * move, excess - size * image
    unit = np.abs(total_move).max() or 1.0
    for band in cores.bands():
        entrywise(lambda x, d: x + unit * d.astype(x.dtype), band.fitted, band.push(total_move / unit), out=band.fitted)
    return entrywise(loss.residual, fitted, data.values, out=fitted)


@dataclass(frozen=True)
class _Cores:
    """Maps between some entries and the parts' cores, which lie flat in one vector."""

    loss: Loss
    patterns: list[Pattern]
    parts: list[LowRank]
    fitted: Array
    values: Array

    def bands(self) -> Iterator["_Cores"]:
        """Those of a large matrix, which are made anew each time. They share `fitted`."""
        (pattern, *others), x = self.patterns, self.parts[0]
        for rows, at, band in [pattern.whole] if others else pattern.bands():
            if band is pattern:
                yield self
            else:
                yield _Cores(self.loss, [band], [replace(x, u=x.u[rows])], self.fitted[at], self.values[at])

    def residual(self) -> Array:
        return entrywise(self.loss.residual, self.fitted, self.values)

    @cached_property
    def _curvature(self) -> Array:
        return entrywise(self.loss.curvature, self.fitted, self.values, out=np.empty_like(self.fitted, np.float32))

    @cached_property
    def _single(self) -> list[LowRank]:
        return [part.astype(np.float32) for part in self.parts]

    def pull(self, values: Array, parts: Iterable[LowRank]) -> Array:
        """The symmetric part of U' S V."""
        cores = (inner(x.u, Sparse(pattern, values) @ x.v) for pattern, x in zip(self.patterns, parts, strict=True))
        return np.concatenate([(core + core.T).ravel() / 2 for core in cores])

    def push(self, flat: Array) -> Array:
        """The entries of U C V'."""
        first, *others = (
            pattern.entries(x.u, times(x.v, core))
            for pattern, x, core in zip(self.patterns, self._single, self._apart(flat), strict=True)
        )
        return sum(others, first)

    def bend(self, flat: Array) -> Array:
        """The product with the loss's Hessian."""
        change = self.push(flat)
        change *= self._curvature
        return self.pull(change, self._single)

    def _diagonal(self) -> Array:
        return self.pull(self._curvature, (LowRank(np.square(x.u), x.s, np.square(x.v)) for x in self._single))

    def scales(self, excess: Array) -> Array:
        """The inverse of the Hessian's diagonal, and zero for components that the optimum would not keep."""
        diagonals, scales = self._apart(np.sum([band._diagonal() for band in self.bands()], axis=0)), []
        for part, diagonal, core in zip(self.parts, diagonals, self._apart(excess), strict=True):
            kept = np.diag(diagonal) * part.s + np.diag(core) > 0
            scales.append(np.divide(1, diagonal, out=0 * diagonal, where=np.outer(kept, kept) & (diagonal > 0)).ravel())
        return np.concatenate(scales)

    def _apart(self, flat: Array) -> list[Array]:
        ranks = [part.rank for part in self.parts]
        pieces = np.split(flat, np.cumsum(np.square(ranks)))
        return [piece.reshape(rank, rank) for piece, rank in zip(pieces, ranks, strict=False)]
