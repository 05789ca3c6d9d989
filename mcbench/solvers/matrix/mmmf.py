from collections.abc import Iterator

from numpy.random import Generator

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver
from mcbench.solvers.descent import conjugate_gradient
from mcbench.solvers.matrix.factors import product_of, ridge_objective, starting_factors


@solver("mmmf", solves=NUCLEAR_MATRIX, devices=DEVICES)
class Mmmf(Solver):
    """Rennie and Srebro (2005), fast maximum-margin matrix factorization: conjugate gradients on both factors."""

    needs_rank = True

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        for factors in conjugate_gradient(ridge_objective(problem), starting_factors(problem, start, rng).ravel()):
            yield product_of(problem, factors)
