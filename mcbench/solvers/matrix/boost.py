from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.random import Generator
from pydantic import NonNegativeInt
from scipy.optimize import minimize

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES, beside, on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import top_svd
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver
from mcbench.solvers.descent import lbfgs
from mcbench.solvers.matrix.factors import balanced, product_of, pruned, ridge_objective, width_of


@solver("boost", solves=NUCLEAR_MATRIX, devices=DEVICES)
class Boost(Solver):
    """Zhang, Yu and Schuurmans (2012), a conditional gradient method with local search."""

    local_steps: NonNegativeInt = 20  # of L-BFGS in each iteration

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        x = start.select(slice(width_of(problem)))
        while True:
            if x.rank < width_of(problem) or not problem.max_rank:
                x = _best_mix(problem, x, top_svd(problem.residual(x), 1, rng))
            if x.rank and self.local_steps:
                flat = balanced(x).ravel()
                for found in islice(lbfgs(ridge_objective(problem), flat), self.local_steps):
                    flat = found
                x = product_of(problem, flat).canonical()
            x = pruned(problem, x)
            yield x


def _best_mix(problem: MatrixProblem, x: LowRank, atom: LowRank) -> LowRank:
    """a X + b atom, for the a, b >= 0 that minimise the loss plus lambda (a |X|_* + b |atom|_*)."""
    fitted, norms = np.stack([problem.fitted(x), problem.fitted(atom)]), np.array([x.s.sum(), atom.s.sum()])

    def bound(weights: Array) -> tuple[float, Array]:
        mixed = beside(weights, fitted) @ fitted
        gradient = problem.lam * norms - on_host(fitted @ problem.residual_of(mixed))
        return problem.misfit(mixed) + problem.lam * float(norms @ weights), gradient

    options = {"ftol": 1e-15, "gtol": 0, "maxiter": 30}
    a, b = minimize(bound, [1, 0], jac=True, method="L-BFGS-B", bounds=[(0, None)] * 2, options=options).x
    return (float(a) * x).join(float(b) * atom).canonical()
