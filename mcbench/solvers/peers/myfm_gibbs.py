import io
import time
from collections.abc import Iterator
from contextlib import redirect_stderr
from typing import Any

import numpy as np
from numpy.random import Generator
from pydantic import PositiveInt
from scipy import sparse

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.pattern import Pattern
from mcbench.solvers.base import Rerun, Scope, solver
from mcbench.solvers.peers.outside import OwnModel, Peer

# Its own default.
BURN_IN = 5


@solver("myfm", solves=Scope(losses=("square", "logistic"), penalties=("none",)))
class MyFm(Peer):
    """Peer: Ohtsuki's myFM, a Bayesian factorization machine, by Gibbs sampling. On signs it uses a probit link."""

    module = "myfm"

    rank: PositiveInt = 10
    iterations: PositiveInt = 200
    implicit: bool = True  # the pattern of entries as features of both rows and columns

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[Rerun]:
        import myfm

        data, signs = problem.data, problem.loss.needs_signs
        groups = [self._features(pattern) for pattern in (data.pattern(), data.pattern().T)]
        sides = [sparse.hstack(side, format="csr") for side in groups]
        samples: list[tuple[Array, Array, Array, Array]] = []
        times, clock = [0.0], time.perf_counter()

        # One chain serves every budget, since it can be watched.
        def watch(_: int, fm: Any, *__: Any) -> tuple[bool, None]:
            nonlocal clock
            times.append(times[-1] + time.perf_counter() - clock)
            cut = sides[0].shape[1]
            (left, rows), (right, columns) = map(_lifted, sides, np.split(fm.w, [cut]), np.split(fm.V, [cut]))
            samples.append((left, right, rows + fm.w0, columns))
            clock = time.perf_counter()
            return False, None

        model = (myfm.MyFMClassifier if signs else myfm.MyFMRegressor)(self.rank, random_seed=int(rng.integers(2**31)))
        blocks = [myfm.RelationBlock(index.tolist(), side) for index, side in zip(data.indices, sides, strict=True)]
        sizes = [group.shape[1] for side in groups for group in side]
        with redirect_stderr(io.StringIO()):  # its progress bar
            clock = time.perf_counter()
            target = data.values > 0 if signs else data.values
            model.fit(
                None, target, blocks, n_iter=self.iterations, n_kept_samples=1, group_shapes=sizes, callback=watch
            )
        for budget in self.budgets():
            lefts, rights, rows, columns = zip(*samples[min(BURN_IN, budget // 2) : budget], strict=True)
            mean = np.hstack(lefts), np.hstack(rights) / len(rights), np.mean(rows, axis=0), np.mean(columns, axis=0)
            yield Rerun(OwnModel.of(*mean, self.rank), budget, times[budget])

    def _features(self, pattern: Pattern) -> list[Any]:
        weights = pattern.by_row.counts[pattern.rows] ** -0.5
        seen = sparse.csr_matrix((weights, (pattern.rows, pattern.columns)), pattern.shape)
        return [sparse.identity(pattern.shape[0]), *[seen] * self.implicit]


def _lifted(features: Any, w: Array, v: Array) -> tuple[Array, Array]:
    """Each row's factors, and its offset: the linear term, and the interactions of its features with each other."""
    factors = features @ v
    within = (np.square(factors).sum(axis=1) - features.power(2) @ np.square(v).sum(axis=1)) / 2
    return factors.astype(np.float32), features @ w + within
