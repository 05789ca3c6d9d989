import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
from numpy.random import Generator
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from mcbench.core.observed import Observed
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.solvers.base import Rerun, Scope, solver
from mcbench.solvers.peers.outside import OwnModel, Peer


@solver("surprise", solves=Scope(losses=("square",), penalties=("none",)))
class Surprise(Peer):
    """Peer: Hug's Surprise, with its SVD or Koren's SVD++, by stochastic gradient descent."""

    module = "surprise"

    type: Literal["svd", "svd++"] = "svd"
    rank: PositiveInt = 20
    iterations: PositiveInt = 20  # epochs
    ridge: NonNegativeFloat = 0.02
    rate: PositiveFloat = 0.005
    spread: PositiveFloat = 0.1  # of the random start

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[Rerun]:
        from surprise import SVD, SVDpp

        pattern, trainset = problem.data.pattern(), _trainset(problem.data)
        settings = {"n_factors": self.rank, "reg_all": self.ridge, "lr_all": self.rate, "init_std_dev": self.spread}
        settings["random_state"] = int(rng.integers(2**31 - 1))
        counts = pattern.by_row.counts[:, None]
        for budget in self.budgets():
            plain = self.type == "svd"
            model = (
                SVD(n_epochs=budget, **settings) if plain else SVDpp(n_epochs=budget, cache_ratings=True, **settings)
            )
            began = time.perf_counter()
            model.fit(trainset)
            seconds = time.perf_counter() - began
            # As in its own `estimate`, a row or column with no entry has no factors.
            left, right = (
                np.where(counts > 0, model.pu, 0),
                np.where(pattern.by_column.counts[:, None] > 0, model.qi, 0),
            )
            if not plain:
                left += Sparse(pattern, np.ones(len(pattern))) @ np.asarray(model.yj) / np.sqrt(np.maximum(counts, 1))
            yield Rerun(OwnModel.of(left, right, model.bu + trainset.global_mean, model.bi, self.rank), budget, seconds)


def _trainset(data: Observed) -> Any:
    from surprise import Trainset

    by_row, by_column = defaultdict(list), defaultdict(list)
    # Shuffled, as in a log of ratings: it steps through them in the order given.
    order = np.random.default_rng(0).permutation(len(data))
    for row, column, value in zip(*(array[order].tolist() for array in (*data.indices, data.values)), strict=True):
        by_row[row].append((column, value))
        by_column[column].append((row, value))
    ids = [{index: index for index in range(size)} for size in data.shape]
    return Trainset(by_row, by_column, *data.shape, len(data), (data.values.min(), data.values.max()), *ids)
