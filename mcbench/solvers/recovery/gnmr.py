from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat, PositiveInt
from scipy.sparse.linalg import LinearOperator, lsqr

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES, on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.matrix.factors import FIXED_RANK, product_of, spectral_guess

ALPHAS = {"setting": 1, "averaging": 0, "updating": -1}


@solver("gnmr", solves=FIXED_RANK, devices=DEVICES)
class Gnmr(Solver):
    """Zilber and Nadler (2022), Gauss-Newton steps on both factors at once, each of the least norm."""

    needs_rank = True

    variant: Literal["setting", "averaging", "updating"] = "setting"
    inner_steps: PositiveInt = 2000  # of LSQR
    inner_tolerance: PositiveFloat = 1e-15

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        guess, alpha, tolerance = spectral_guess(problem, rng), ALPHAS[self.variant], self.inner_tolerance
        x = LowRank.from_factors(guess.u, guess.v)
        while x.rank:
            target = on_host(problem.data.values + alpha * problem.fitted(x))
            flat = lsqr(_jacobian(problem, x), target, atol=tolerance, btol=tolerance, iter_lim=self.inner_steps)[0]
            found = product_of(problem, x.device.put(flat))
            estimate = _linearised(x, found).join(-alpha * x)
            x = LowRank.from_factors((1 - alpha) / 2 * x.u + found.u, (1 - alpha) / 2 * x.v + found.v)
            yield estimate.canonical().select(slice(x.rank))


def _linearised(x: LowRank, step: LowRank) -> LowRank:
    return LowRank.from_factors(np.hstack([x.u, step.u]), np.hstack([step.v, x.v]))


def _jacobian(problem: MatrixProblem, x: LowRank) -> LinearOperator:
    """Of the observed entries of U V', in the flattened [U; V]. LSQR's vectors stay on the host."""
    pattern = problem.data.pattern()

    def forward(flat: Array) -> Array:
        return on_host(_linearised(x, product_of(problem, x.device.put(flat))).at(pattern))

    def backward(values: Array) -> Array:
        sparse = Sparse(pattern, x.device.put(values))
        return on_host(np.vstack([sparse @ x.v, sparse.T @ x.u])).ravel()

    return LinearOperator((len(pattern), x.u.size + x.v.size), forward, backward, dtype=np.float64)
