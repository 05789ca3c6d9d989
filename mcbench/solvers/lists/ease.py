from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat
from scipy import linalg, sparse

from mcbench.core.observed import Indices
from mcbench.core.problems.one_class import OneClassProblem
from mcbench.linalg.arrays import Array
from mcbench.solvers.base import OWN_LISTS, Solver, solver


@dataclass(frozen=True, eq=False)
class Scores:
    """Every cell's. It has no rank to speak of."""

    array: Array
    ranks = (0,)

    def predict(self, indices: Indices) -> Array:
        return np.asarray(self.array[indices])

    def canonical(self) -> "Scores":
        return self


@solver("ease", solves=OWN_LISTS)
class Ease(Solver):
    """Steck (2019), Algorithm 1: each column's ridge regression on all the others."""

    dense = True

    ridge: PositiveFloat = 300

    def iterate(self, problem: OneClassProblem, start: object, rng: Generator) -> Iterator[Scores]:
        x = sparse.csr_array((problem.data.values, problem.data.indices), problem.data.shape)
        precision = linalg.inv((x.T @ x).toarray() + self.ridge * np.eye(x.shape[1]))
        weights = -precision / np.diag(precision)
        np.fill_diagonal(weights, 0)
        yield Scores(x @ weights)

    def memory(self, problem: OneClassProblem) -> int:
        rows, columns = problem.data.shape
        return 8 * columns * (rows + 4 * columns)
