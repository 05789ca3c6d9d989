"""A solver, a loader and two metrics that use every name of docs/extending.md at 84814c6."""

import numpy as np

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset, Loader, Source, loader
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import Thresholder
from mcbench.metrics.base import metric
from mcbench.solvers.base import NUCLEAR_MATRIX, Scope, Solver, solver
from mcbench.testing import check_solver


@solver("plain-steps", solves=Scope(("matrix",), ("square",), ("nuclear",)))
class PlainSteps(Solver):
    """Proximal gradient steps."""

    method: str = "exact"
    power_steps: int = 3

    def iterate(self, problem, start, rng):
        threshold, x = Thresholder(self.method, rng, self.power_steps), start
        step = 1 / problem.loss.smoothness
        while True:
            x = threshold(x + problem.residual(x), lambda s: problem.penalty.shrink(s, problem.lam, step), warm=x.v)
            assert np.isfinite(problem.objective(x.canonical()))
            yield x


@solver("refill", solves=NUCLEAR_MATRIX)
class Refill(Solver):
    """Fills the holes from a truncated SVD, again and again."""

    needs_rank = True

    def iterate(self, problem, start, rng):
        data, rank, filled = problem.data, problem.max_rank, problem.data.dense()
        while True:
            u, s, vt = np.linalg.svd(filled, full_matrices=False)
            x = LowRank(u[:, :rank], s[:rank], vt[:rank].T)
            filled = (x.u * x.s) @ x.v.T
            filled[data.indices] = data.values
            yield LowRank.from_factors(x.u * x.s, x.v)

    def memory(self, problem):
        return 8 * problem.data.shape[0] * problem.data.shape[1]

    def missing(self):
        return None


@loader("waves")
class Waves(Loader):
    """Two waves, with a hole."""

    size: int = 12

    def locate(self, folders):
        return Source("two waves", files=())

    def load(self, folders, rng):
        at = np.arange(self.size)
        table = np.sin(np.add.outer(at, 2 * at))
        table[0, 0] = np.nan
        return Dataset(Observed.from_dense(table))


@metric("bias")
def bias(compared):
    return compared.sum(lambda predicted, true: predicted - true) / compared.count


@metric("agreement", higher_is_better=True)
def agreement(compared):
    return compared.sum(lambda predicted, true: predicted * true > 0) / compared.count


def check():
    check_solver(PlainSteps(), tolerance=1e-4)
