import time
from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from pydantic import PositiveFloat, PositiveInt
from scipy import sparse
from threadpoolctl import threadpool_limits

from mcbench.core.problems.one_class import OneClassProblem
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.threads import current_threads
from mcbench.solvers.base import OWN_LISTS, Rerun, solver
from mcbench.solvers.peers.outside import OwnModel, Peer


@solver("implicit", solves=OWN_LISTS)
class ImplicitAls(Peer):
    """Peer: Frederickson's implicit, with Hu, Koren and Volinsky's alternating least squares."""

    module = "implicit"

    rank: PositiveInt = 64
    iterations: PositiveInt = 15
    ridge: PositiveFloat = 30
    confidence: PositiveFloat = 2  # an entry's weight, where any other cell has 1

    def iterate(self, problem: OneClassProblem, start: LowRank, rng: Generator) -> Iterator[Rerun]:
        from implicit.cpu.als import AlternatingLeastSquares

        data, seed = problem.data, int(rng.integers(2**31 - 1))
        ones = sparse.csr_matrix((np.ones(len(data), np.float32), data.indices), data.shape)
        settings = {"factors": self.rank, "regularization": self.ridge, "alpha": self.confidence, "random_state": seed}
        for budget in self.budgets():
            with threadpool_limits(1, "blas"):  # as its documentation asks; it has threads of its own
                model = AlternatingLeastSquares(iterations=budget, num_threads=current_threads(), **settings)
                began = time.perf_counter()
                model.fit(ones, show_progress=False)
                seconds = time.perf_counter() - began
            yield Rerun(
                OwnModel(model.user_factors, np.ones(self.rank), model.item_factors, self.rank), budget, seconds
            )
