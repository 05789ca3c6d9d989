from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.random import Generator
from pydantic import PositiveInt

from mcbench.core.models.base import Model
from mcbench.core.problems.ball import BallProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.svd import full_svd, power_svd
from mcbench.linalg.tall import inner, times
from mcbench.solvers.base import Scope, Solver, solver

Parts = dict[int, LowRank]


@solver("ffw", solves=Scope(("latent-ball",), losses=("square",)), devices=DEVICES)
class Ffw(Solver):
    """Guo, Yao and Kwok (2017), Frank-Wolfe on a ball of the scaled latent nuclear norm."""

    power_steps: PositiveInt = 8
    compress_every: PositiveInt = 25

    def iterate(self, problem: BallProblem, start: Model, rng: Generator) -> Iterator[Model]:
        x, fitted = problem.split(start), problem.fitted(start)
        for t in count(1):
            residual = problem.residual_of(fitted)
            tops = {mode: self._top_pair(Sparse(problem.data.pattern(mode), residual), rng) for mode in x}
            best = max(x, key=lambda mode: tops[mode].s.sum() / problem.modes[mode])
            atom = tops[best].with_values(np.full(tops[best].rank, problem.radius / problem.modes[best]))
            change = atom.at(problem.data.pattern(best)) - fitted
            if (gamma := _exact_step(residual, change)) > 0:
                x = {mode: (1 - gamma) * part for mode, part in x.items()}
                x[best], fitted = x[best].join(gamma * atom), fitted + gamma * change
            if t % self.compress_every == 0:
                x = _compressed(problem, x, problem.residual_of(fitted))
                fitted = problem.fitted(problem.join(x))
            yield problem.join(x)

    def _top_pair(self, matrix: Sparse, rng: Generator) -> LowRank:
        return power_svd(matrix, matrix.device.put(rng.standard_normal((matrix.shape[1], 1))), self.power_steps)


def _exact_step(residual: Array, change: Array) -> float:
    return min(max(float(residual @ change / (change @ change)), 0.0), 1.0) if change.any() else 0.0


def _compressed(problem: BallProblem, x: Parts, residual: Array) -> Parts:
    """Orthogonalise the bases, and take a projected gradient step on each core within the norm that it has."""
    compressed = {}
    for mode, part in x.items():
        compressed[mode] = part = part.canonical()
        if part.rank:
            descent = inner(part.u, Sparse(problem.data.pattern(mode), residual) @ part.v)
            core = full_svd(np.diag(part.s) + descent / len(x))
            cut = max(((np.cumsum(core.s) - part.s.sum()) / np.arange(1, part.rank + 1)).max(), 0)
            core = core.with_values(np.maximum(core.s - cut, 0))
            compressed[mode] = LowRank(times(part.u, core.u), core.s, times(part.v, core.v))
    return compressed
