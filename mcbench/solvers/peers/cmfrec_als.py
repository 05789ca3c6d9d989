import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from scipy.sparse import coo_matrix

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.threads import current_threads
from mcbench.solvers.base import Rerun, Scope, solver
from mcbench.solvers.peers.outside import OwnModel, Peer


@solver("cmfrec", solves=Scope(losses=("square",), penalties=("nuclear", "none")))
class Cmfrec(Peer):
    """Peer: Cortes's cmfrec, by ALS with conjugate gradients. With the penalty none, it fits its own model."""

    module = "cmfrec"

    rank: PositiveInt = 40
    iterations: PositiveInt = 10
    cg_steps: PositiveInt = 3
    # Of its own model, which has offsets.
    ridge: PositiveFloat = 10
    implicit: NonNegativeFloat = 0  # the weight of its features from the pattern of entries

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[Rerun]:
        from cmfrec import CMF

        data, own = problem.data, not problem.penalty.has_lambda
        entries = coo_matrix((data.values.astype(np.float32), data.indices), data.shape)
        settings = {"k": min(self.rank, problem.max_rank or self.rank), "max_cg_steps": self.cg_steps}
        settings |= {"user_bias": own, "item_bias": own, "center": own, "random_state": int(rng.integers(2**31 - 1))}
        implicit = {"add_implicit_features": True, "w_implicit": self.implicit} if own and self.implicit else {}

        def fit(budget: int) -> tuple[Any, float]:
            model = CMF(
                lambda_=self.ridge if own else float(problem.lam),
                niter=budget,
                use_float=True,
                finalize_chol=False,
                precompute_for_predictions=False,
                nthreads=current_threads(),
                verbose=False,
                **settings,
                **implicit,
            )
            began = time.perf_counter()
            return model.fit(entries), time.perf_counter() - began

        # Compressing the entries is off the clock for every solver.
        start_up = min(fit(0)[1] for _ in range(2))
        seen = [side.counts[:, None] > 0 for side in (data.pattern().by_row, data.pattern().by_column)]
        for budget in self.budgets():
            model, seconds = fit(budget)
            a, b = np.where(seen[0], model.A_, 0), np.where(seen[1], model.B_, 0)
            x = LowRank.from_factors(a, b)
            if own:
                x = OwnModel.of(a, b, model.user_bias_ + model.glob_mean_, model.item_bias_, a.shape[1])
            yield Rerun(x, budget, max(seconds - start_up, 0.0))
