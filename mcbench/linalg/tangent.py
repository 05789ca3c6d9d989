"""The tangent space of the matrices of one rank."""

from dataclasses import dataclass

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import beside, on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator


@dataclass(frozen=True, eq=False)
class Tangent:
    """At the SVD x = U S V'. A vector U M V' + A V' + U B', with A and B orthogonal to U and V, is held as [M; A; B].

    So the inner product of two such arrays is that of their matrices.
    """

    x: LowRank

    def _blocks(self, vector: Array) -> tuple[Array, Array, Array]:
        rank, rows = self.x.rank, len(self.x.u)
        return vector[:rank], vector[rank : rank + rows], vector[rank + rows :]

    def project(self, matrix: Operator) -> Array:
        u, v = self.x.u, self.x.v
        left, right = matrix @ v, matrix.T @ u
        core = u.T @ left
        return np.vstack([core, left - u @ core, right - v @ core.T])

    def matrix(self, vector: Array) -> LowRank:
        (core, left, right), u = self._blocks(vector), self.x.u
        return LowRank.from_factors(np.hstack([u @ core + left, u]), np.hstack([self.x.v, right]))

    def transport(self, vector: Array, origin: "Tangent") -> Array:
        """A vector at `origin`, moved here as LRGeomCG's code does it: each block turns by itself."""
        (core, left, right), u, v = self._blocks(vector), self.x.u, self.x.v
        turn_u, turn_v = origin.x.u.T @ u, origin.x.v.T @ v
        left, right = left @ turn_v, right @ turn_u
        moved = np.vstack([turn_u.T @ core @ turn_v, left - u @ (u.T @ left), right - v @ (v.T @ right)])
        return moved * np.vdot(vector, vector) / (np.vdot(moved, moved) or 1)

    def retract(self, vector: Array) -> LowRank:
        """The SVD of the matrix of x's rank that is nearest to x + vector."""
        core, left, right = self._blocks(vector)
        (p, a), (q, b), rank = np.linalg.qr(left), np.linalg.qr(right), self.x.rank
        core, a, b = map(on_host, (core, a, b))
        u, s, vt = np.linalg.svd(np.block([[np.diag(self.x.s) + core, b.T], [a, np.zeros_like(core)]]))
        u, v = beside(u[:, :rank], p), beside(vt[:rank].T, q)
        return LowRank(np.hstack([self.x.u, p]) @ u, s[:rank], np.hstack([self.x.v, q]) @ v)
