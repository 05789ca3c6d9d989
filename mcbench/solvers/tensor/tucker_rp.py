import numpy as np
from scipy.linalg import polar

from mcbench.core.models.factored import Tucker
from mcbench.solvers.base import solver
from mcbench.solvers.tensor.fixed_rank import FACTORED
from mcbench.solvers.tensor.riemannian import RiemannianCg, added, grams


@solver("tucker-rp", solves=FACTORED)
class TuckerRp(RiemannianCg):
    """Kasai and Mishra (2016), Riemannian preconditioning: conjugate gradients on the Tucker factors and core."""

    def tangent(self, x: Tucker, change: Tucker) -> Tucker:
        """Makes U' dU skew. The Lyapunov equation for that is diagonal in the Gram matrix's eigenvectors."""
        factors = []
        for u, du, gram in zip(x.factors, change.factors, grams(x), strict=True):
            values, vectors = np.linalg.eigh(gram)
            values = np.maximum(values, np.finfo(float).tiny)[:, None]
            overlap = vectors.T @ (u.T @ du) @ vectors
            factors.append(du - u @ (vectors @ (values / (values + values.T) * (overlap + overlap.T)) @ vectors.T))
        return Tucker(tuple(factors), change.core)

    def transport(self, x: Tucker, vector: Tucker, to: Tucker) -> Tucker:
        return self.tangent(to, vector)

    def retract(self, x: Tucker, vector: Tucker, step: float) -> Tucker:
        moved = added(x, step, vector)
        return Tucker(tuple(polar(factor)[0] for factor in moved.factors), moved.core)
