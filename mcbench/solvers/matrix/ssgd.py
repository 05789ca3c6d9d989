import math
from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat, PositiveInt
from scipy.sparse import csc_array

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import NUCLEAR_MATRIX, Solver, solver
from mcbench.solvers.matrix.factors import width_of


@solver("ssgd", solves=NUCLEAR_MATRIX)
class Ssgd(Solver):
    """Avron, Kale, Kasiviswanathan and Sindhwani (2012), stochastic subgradient descent on a thin SVD."""

    width: PositiveInt = 10  # the rank kept, and the columns sampled for each step
    step: PositiveFloat = 1.0
    half_life: PositiveFloat = 4.0  # the sweeps after which the step has halved

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[LowRank]:
        data, width = problem.data, min(self.width, width_of(problem))
        by_column, columns = csc_array((data.values, data.indices), data.shape), data.shape[1]
        x = start
        for sweep in count():
            # The paper's step, times the factor columns / width that makes the sample unbiased.
            step = self.step / (problem.loss.smoothness * (1 + sweep / self.half_life))
            for _ in range(math.ceil(columns / width)):
                sampled = rng.choice(columns, width, replace=False)
                probe = np.zeros((columns, width))
                probe[sampled, np.arange(width)] = 1
                descent = _descent(problem, x, sampled, by_column[:, sampled])
                x = x.join(step * LowRank.from_factors(descent, probe)).canonical().select(slice(width))
            yield x


def _descent(problem: MatrixProblem, x: LowRank, sampled: Array, known: csc_array) -> Array:
    """The sampled columns of minus the subgradient G + lambda U V'."""
    rows, places = known.tocoo().coords
    descent = -problem.lam * x.u @ x.v[sampled].T
    descent[rows, places] += problem.loss.residual(x.predict((rows, sampled[places])), known.data)
    return np.asarray(descent)
