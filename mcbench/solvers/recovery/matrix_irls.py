from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat, PositiveInt
from scipy.sparse import diags_array
from scipy.sparse.linalg import LinearOperator, cg

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES, on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator, Sparse
from mcbench.linalg.tangent import Tangent
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, width_of

SPARE = 5  # singular values that are sought beyond those above epsilon
POWER_STEPS = 10
ROUNDING = 1e-13  # below this residual, conjugate gradients drift out of the tangent space


@solver("matrix-irls", solves=FIXED_RANK, devices=DEVICES)
class MatrixIrls(Solver):
    """Kümmerle and Mayrink Verdun (2021), reweighted least squares on a smoothed log determinant."""

    needs_rank = True

    inner_steps: PositiveInt = 500  # of conjugate gradients
    inner_tolerance: PositiveFloat = 1e-5  # times epsilon over the largest singular value

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        rank, epsilon = width_of(problem), np.inf
        x: Operator = Sparse(problem.data.pattern(), problem.data.values)
        above = problem.zero()
        assert isinstance(above, LowRank)
        while True:
            found = _leading(x, above.v, max(above.rank, rank) + SPARE, rng)
            yield found.select(slice(rank))
            epsilon = min(epsilon, np.append(found.s, 0)[rank])
            if epsilon <= 1e-15 * found.s[0] or not (above := found.select(found.s > epsilon)).rank:
                return
            x = self._least_weighted(problem, Tangent(above), epsilon, x)

    def _least_weighted(self, problem: MatrixProblem, space: Tangent, epsilon: float, near: Operator) -> Operator:
        """The matrix with the observed entries whose weighted norm is least, by a system in the tangent space."""
        pattern, y, ratios = problem.data.pattern(), problem.data.values, epsilon / space.x.s
        # Off the tangent space, the weight is 1.
        weights = np.vstack([np.outer(ratios, ratios), np.tile(ratios, (sum(pattern.shape), 1))])
        ridge = weights / (1 - weights)

        # The vectors of conjugate gradients stay on the host.
        def project(operator: Operator) -> Array:
            return on_host(space.project(operator))

        def matrix(vector: Array) -> LowRank:
            return space.matrix(pattern.device.put(vector))

        def normal(flat: Array) -> Array:
            vector = flat.reshape(weights.shape)
            return np.ravel(ridge * vector + project(Sparse(pattern, matrix(vector).at(pattern))))

        solved = cg(
            LinearOperator((weights.size, weights.size), normal, dtype=np.float64),
            project(Sparse(pattern, y)).ravel(),
            np.ravel((1 - weights) * project(near)),
            rtol=max(self.inner_tolerance * ratios[0], ROUNDING),
            maxiter=self.inner_steps,
            M=diags_array(1 - weights.ravel()),
        )[0].reshape(weights.shape)
        residual = Sparse(pattern, y - matrix(solved).at(pattern))
        return matrix(solved / (1 - weights) - project(residual)) + residual


def _leading(x: Operator, warm: Array, count: int, rng: Generator) -> LowRank:
    """Subspace iteration, with Householder's QR after each product, since the values span up to fifteen digits."""
    right = np.hstack([warm, x.device.put(rng.standard_normal((len(warm), min(count, *x.shape) - warm.shape[1])))])
    for _ in range(POWER_STEPS):
        left = np.linalg.qr(x @ right)[0]
        right, core = np.linalg.qr(x.T @ left)
    v, s, ut = np.linalg.svd(core)
    return LowRank(left @ ut.T, on_host(s), right @ v)
