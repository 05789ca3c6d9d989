"""loss(X) + lambda tr(B) on the quotient manifold of X = U B V', with U and V orthonormal and B positive definite."""

from typing import cast

import numpy as np
from scipy.linalg import expm

from mcbench.core.losses import entrywise
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import beside, on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.tall import inner, scaled, times


class PolarPoint:
    """A point is an SVD, so B is diagonal.

    A tangent vector is the stack [dU; W; dV] with dB = B^(1/2) W B^(1/2), which makes the metric Euclidean.
    """

    def __init__(self, problem: MatrixProblem, x: LowRank) -> None:
        self.x, self._pattern = x, problem.data.pattern()
        fitted = problem.fitted(x)
        self.cost = problem.objective(x, fitted)
        self._curvature = entrywise(problem.loss.curvature, fitted, problem.data.values)
        self._scale = np.sqrt(np.outer(x.s, x.s))
        self._g = Sparse(self._pattern, -problem.residual_of(fitted))
        self._gv, self._gu = self._g @ x.v, self._g.T @ x.u
        self._core = inner(x.u, self._gv)
        self._along_b = self._scale * _sym(self._core + problem.lam * np.eye(x.rank))
        self.gradient = self._horizontal(scaled(self._gv, x.s), self._along_b, scaled(self._gu, x.s))

    def hessian(self, tangent: Array) -> Array:
        u, b, v = self.x.u, self.x.s, self.x.v
        du, w, dv = self._parts(tangent)
        db = self._scale * w
        d_ub, d_vb = scaled(du, b) + times(u, db), scaled(dv, b) + times(v, db)
        dx = LowRank.from_factors(np.hstack([d_ub, scaled(u, b)]), np.hstack([v, dv]))
        dg = Sparse(self._pattern, self._curvature * dx.at(self._pattern))
        dg_v = dg @ v
        return self._horizontal(
            scaled(dg_v, b) + self._g @ d_vb - times(du, _sym(self._core * b)),
            self._scale * (inner(u, dg_v) + inner(du, self._gv) + inner(self._gu, dv)) + w @ self._along_b,
            scaled(dg.T @ u, b) + self._g.T @ d_ub - times(dv, _sym(self._core.T * b)),
        )

    def retract(self, tangent: Array) -> LowRank:
        du, w, dv = self._parts(tangent)
        u, v = _polar(self.x.u + du), _polar(self.x.v + dv)
        return LowRank.from_factors(times(u, self._scale * expm(w)), v).canonical()

    def _parts(self, tangent: Array) -> tuple[Array, Array, Array]:
        du, w, dv = np.split(tangent, [len(self.x.u), len(self.x.u) + self.x.rank])
        return du, on_host(w), dv

    def _horizontal(self, du: Array, w: Array, dv: Array) -> Array:
        """Project on the tangent space, and off the rotations (U O, B O - O B, V O), which leave X as it is."""
        u, b, v = self.x.u, self.x.s, self.x.v
        in_u, in_v, w = inner(u, du), inner(v, dv), _sym(w)
        twist = np.subtract.outer(b, b) / self._scale
        omega = ((in_u + in_v - in_u.T - in_v.T) / 2 + twist * w) / (2 + twist**2)
        w = beside(w - twist * omega, u)
        return np.vstack([du - times(u, _sym(in_u) + omega), w, dv - times(v, _sym(in_v) + omega)])


def _polar(block: Array) -> Array:
    u, _, vt = np.linalg.svd(block, full_matrices=False)
    return cast(Array, u @ vt)


def _sym(square: Array) -> Array:
    return np.asarray((square + square.T) / 2)
