"""X = A B' in balanced factors, and the thresholding step that finds its rank.

Past the rank, the factors hold spare columns that are too small to matter. On those a sweep is a step of the power
method on the residual, so the directions that may enter next come at no extra pass over the data.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mcbench.linalg.arrays import Array, padded_width
from mcbench.linalg.device import beside, device_of
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.tall import inner, scaled, times, whitener
from mcbench.solvers.als.values import Svd, newton_values

FIRST_WIDTH = 32
# Spare columns, and more for each of the rank's. The weakest components converge by their lead over the first left out.
SPARE = 4
SPARE_SHARE = 0.18


@dataclass
class Factors:
    a: Array
    b: Array
    rank: int
    lam: float
    max_rank: int
    rng: Generator
    reserved: int  # columns that the caller puts beside these, within a whole number of vectors
    odds: Array  # how large each row of a new column of B starts, with a mean square of 1
    penalty: float = 0.0
    step: float = 1.0  # what the last thresholding found that it could have taken

    @classmethod
    def of(
        cls,
        x: LowRank,
        lam: float,
        max_rank: int | None,
        dtype: type,
        rng: Generator,
        reserved: int = 0,
        counts: Array | None = None,
        growing: bool = True,
    ) -> "Factors":
        """`counts` are the entries in each column of X. The residual's top directions lie on the fullest.

        Unless the rank is `growing`, the new columns start too small to disturb X.
        """
        odds = np.ones(x.shape[1]) if counts is None else np.square(1.0 + counts)
        x = x.select(slice(max_rank))
        a, b = (scaled(vectors, np.sqrt(x.s)).astype(np.dtype(dtype)) for vectors in (x.u, x.v))
        factors = cls(
            a,
            b,
            x.rank,
            lam,
            min(*x.shape, max_rank or x.shape[0]),
            rng,
            reserved,
            odds[:, None] / np.sqrt(np.mean(odds**2)),
        )
        coming = growing * (x.rank // 4 + 1)
        width = factors._width_after(np.append(x.s, 0), coming) if x.rank else factors._whole(FIRST_WIDTH - reserved)
        factors._widen(width, growing * (x.s[-1] if x.rank else lam))
        return factors

    @property
    def dormant(self) -> float:
        """A spare column's singular value."""
        return float(np.finfo(self.a.dtype).eps) * self.lam / 10

    @property
    def idle_gain(self) -> float:
        """What a sweep gains from the spare columns alone, however near the optimum."""
        return self.lam * self.dormant * (self.a.shape[1] - self.rank)

    def model(self) -> LowRank:
        return LowRank.from_factors(self.a[:, : self.rank].copy(), self.b[:, : self.rank].copy())

    def coefficients(self) -> tuple[Array, Array]:
        """U and Y with X = U Y' and U orthonormal. It holds after a thresholding step, and until a sweep."""
        a, b = self.a[:, : self.rank], self.b[:, : self.rank]
        lengths = beside(np.sqrt(np.diag(inner(a, a))).astype(a.dtype), a)
        return a / lengths, b * lengths

    def rebalance(self, u: Array, y: Array) -> None:
        """Become U Y', with the same rank."""
        squares, turn = np.linalg.eigh(inner(y, y))
        roots = np.maximum(np.abs(squares) ** 0.25, np.sqrt(self.dormant))
        self.a[:, : self.rank], self.b[:, : self.rank] = times(u, turn * roots), times(y, turn / roots)

    def threshold(self, descent: Array, bend: Callable[[Array], float], curvatures: list[Array] | None = None) -> None:
        """A proximal step within the span of the factors, as long as the curvature there allows.

        `descent` is A' R B, and `bend(C)` bounds the loss's second derivative along A C B'. If that is about
        <C, P C Q> for the `curvatures` P and Q, a Newton step on the values is tried first.
        """
        grams = [inner(block, block) for block in (self.a, self.b)]
        left, right = (whitener(gram, 100 * float(np.finfo(self.a.dtype).eps)) for gram in grams)
        core, descent = (left.T @ grams[0]) @ (grams[1] @ right), left.T @ descent @ right

        def bend_of(change: Array) -> float:
            return bend(left @ change @ right.T)

        found = None
        if curvatures:
            found = self._newton(core, descent, bend_of, left.T @ curvatures[0] @ left, right.T @ curvatures[1] @ right)
        u, s, vt = found or self._proximal(core, descent, bend_of)
        before, self.rank = self.rank, int(np.count_nonzero(s))
        self.penalty = self.lam * float(s.sum())
        # Newton's smallest values are those that have just come in, and say little of how many will follow.
        width = self._width_after(np.append(s, 0) if found else s, self.rank - before)
        kept = min(width, self.max_rank)
        roots = np.sqrt(np.maximum(s[:kept], self.dormant))
        self.a, self.b = times(self.a, left @ u[:, :kept] * roots), times(self.b, right @ vt[:kept].T * roots)
        # Columns that fell onto the others show that the data has no room for more.
        self._widen(width, s[-1] if len(s) == len(grams[0]) else 0.0)

    def _proximal(self, core: Array, descent: Array, bend: Callable[[Array], float]) -> Svd:
        while True:
            step = self.step
            u, s, vt = np.linalg.svd(core + step * descent, full_matrices=False)
            s = np.maximum(s - step * self.lam, 0)
            s[self.max_rank :] = 0
            change = (u * s) @ vt - core
            distance, curvature = np.vdot(change, change), bend(change)
            self.step = distance / curvature if distance > 0 and curvature > 0 else step
            if step <= 1.9 * self.step:
                return u, s, vt

    def _newton(self, core: Array, descent: Array, bend: Callable[[Array], float], p: Array, q: Array) -> Svd | None:
        """Nothing, unless the objective must fall."""
        if not (p.any() and q.any()):
            return None
        u, s, vt = newton_values(core, descent, p, q, self.lam)
        s[self.max_rank :] = 0
        change = (u * s) @ vt - core
        slope = np.vdot(descent, change) - self.lam * (s.sum() - np.linalg.norm(core, "nuc"))
        return (u, s, vt) if slope > bend(change) / 2 else None

    def _width_after(self, s: Array, grown: int = 0) -> int:
        """Room for twice the last growth or, if all of `s` survive, twice what its tail holds on its way to zero."""
        rank = int(np.count_nonzero(s))
        coming = float(max(grown, 0))
        if rank == len(s) > 1:
            tail = s[-max(rank // 4, 2) :]
            coming = len(tail) * tail[-1] / max(tail[0] - tail[-1], 1e-3 * tail[0])
        wanted = rank + int(min(2 * coming, 2 * rank, max(2 * FIRST_WIDTH, rank / 2))) + SPARE + int(SPARE_SHARE * rank)
        return self._whole(wanted)

    def _whole(self, width: int) -> int:
        return padded_width(min(width, self.max_rank) + self.reserved, np.float32) - self.reserved

    def _widen(self, width: int, size: float) -> None:
        """New columns are zero in A and random in B. They start near the smallest value, `size`.

        Those past `max_rank` stay zero. The sweeps would make them grow, and the others would come to lean on them.
        """
        kept = self.a.shape[1]
        if kept == width:
            return
        device = device_of(self.a)
        blocks = [device.empty(len(block), width, block.dtype) for block in (self.a, self.b)]
        blocks[0][:, :kept], blocks[1][:, :kept] = self.a, self.b
        spread = np.sqrt(12 * max(min(size, self.lam), self.dormant) / len(self.b))
        blocks[0][:, kept:] = 0
        fresh = self.rng.random((len(self.b), width - kept), np.float32) - 0.5
        blocks[1][:, kept:] = device.put(fresh) * device.put(spread * self.odds)
        blocks[1][:, self.max_rank :] = 0
        self.a, self.b = blocks
