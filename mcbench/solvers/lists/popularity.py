from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mcbench.core.problems.one_class import OneClassProblem
from mcbench.core.ranking import popularity
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import OWN_LISTS, Solver, solver


@solver("popularity", solves=OWN_LISTS)
class Popularity(Solver):
    """Every row gets the columns with the most entries."""

    def iterate(self, problem: OneClassProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        yield LowRank.from_factors(np.ones((problem.data.shape[0], 1)), popularity(problem.data)[:, None])
