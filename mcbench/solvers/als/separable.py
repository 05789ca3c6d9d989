"""The sweep for a matrix or a sum of unfoldings, where each row of a factor has a regression of its own."""

from functools import partial
from itertools import combinations

import numpy as np
from numpy.random import Generator

from mcbench.core.losses import Loss, entrywise, total
from mcbench.core.models.base import Model
from mcbench.core.problems.base import LatentProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import on_host
from mcbench.linalg.operators import Sparse
from mcbench.linalg.pattern import Pattern, arrange
from mcbench.linalg.regressions import Regressions
from mcbench.linalg.tall import inner, times
from mcbench.solvers.als.exchange import exchange
from mcbench.solvers.als.factors import Factors
from mcbench.solvers.als.relaxation import relaxations

# Conjugate gradient steps on a row's regression, unless the first comes out longer than EASY_STEP.
STEPS = 3
EASY_STEP = 0.7
LEAST_RELAXATION = 1.55


class Separable:
    SWEEPS = STEADY_SWEEPS = 3

    def __init__(self, problem: LatentProblem, start: Model, dtype: type, rng: Generator, growing: bool = True) -> None:
        self.problem, self.parts, self._sweeps = problem, {}, 0
        values: Array = problem.data.values.astype(dtype, copy=False)
        for mode, x in problem.split(start).items():
            pattern, lam = problem.data.pattern(mode), problem.lam * problem.modes[mode]
            factors = Factors.of(
                x, lam, problem.max_rank, dtype, rng, counts=on_host(pattern.by_column.counts), growing=growing
            )
            self.parts[mode] = _Unfolding(pattern, values, problem.loss, factors)

    def model(self) -> Model:
        return self.problem.join({mode: part.factors.model() for mode, part in self.parts.items()})

    @property
    def all_factors(self) -> list[Factors]:
        return [part.factors for part in self.parts.values()]

    def improve(self, lam: float, sweeps: int, relaxation: float, rough: bool) -> float:
        """Sweep and then threshold. Returns about what the last sweep gained."""
        for mode, part in self.parts.items():
            part.factors.lam = lam * self.problem.modes[mode]
        gain = self._sweep(sweeps, relaxation, rough)
        for part in self.parts.values():
            part.threshold(self._others(part))
        for pair in combinations(self.parts, 2):
            exchange(self.problem.data, {mode: self.parts[mode].factors for mode in pair})
        return gain

    def _sweep(self, sweeps: int, relaxation: float, rough: bool) -> float:
        """The values by column are made anew each time, so that their memory is free in between."""
        prepared = [(part, part.stiffness(), part.values_by_side()) for part in self.parts.values()]
        for _ in range(sweeps):
            self._sweeps += 1
            stretch = partial(relaxations, least=LEAST_RELAXATION, most=relaxation, sweeps=self._sweeps)
            gain = sum(part.sweep(own, self._others(part), stretch(stiff), rough) for part, stiff, own in prepared)
        return gain

    def _others(self, part: "_Unfolding") -> Array | None:
        fitted = [other.fitted() for other in self.parts.values() if other is not part]
        return sum(fitted[1:], fitted[0]) if fitted else None


class _Unfolding:
    """`base` is what the other modes add to each entry, if there are any."""

    def __init__(self, pattern: Pattern, values: Array, loss: Loss, factors: Factors) -> None:
        self.pattern, self.values, self.loss, self.factors = pattern, values, loss, factors
        self._sides = pattern.by_row, pattern.by_column

    def values_by_side(self) -> list[Array]:
        return [arrange(self.values, side.order) for side in self._sides]

    def fitted(self) -> Array:
        return self.pattern.entries(self.factors.a, self.factors.b)

    def sweep(self, by_side: list[Array], base: Array | None, stretch: Array, rough: bool) -> float:
        x, gain = self.factors, 0.0
        for side, values, rows, fixed in zip(self._sides, by_side, (x.a, x.b), (x.b, x.a), strict=True):
            known = None if base is None else arrange(base, side.order)
            regressions = Regressions(side, values, fixed, x.lam, self.loss.name, known, rough=rough)
            gain += self.pattern.device.sweep(regressions, rows, STEPS, stretch, EASY_STEP)
        return gain

    def stiffness(self) -> Array:
        x = self.factors
        a, b = (
            inner(side.counts[:, None].astype(block.dtype), np.square(block))[0] / len(block)
            for side, block in zip(self._sides, (x.a, x.b), strict=True)
        )
        return self.loss.smoothness * np.sqrt(a * b) / max(x.lam, np.finfo(np.float32).tiny)

    def threshold(self, base: Array | None) -> None:
        x = self.factors

        def descent_of(rows: slice, entries: slice, band: Pattern) -> Array:
            residual = band.entries(x.a[rows], x.b)
            if base is not None:
                residual += base[entries]
            entrywise(self.loss.residual, residual, self.values[entries], out=residual)
            return inner(x.a[rows], Sparse(band, residual) @ x.b)

        descent = np.sum([descent_of(*band) for band in self.pattern.bands()], axis=0)
        x.threshold(descent, partial(bend, self.pattern, self.loss, x.a, x.b))


def bend(pattern: Pattern, loss: Loss, a: Array, b: Array, core: Array) -> float:
    """A bound on the loss's second derivative along a @ core @ b.T."""
    a, b = (times(a, core), b) if len(a) < len(b) else (a, times(b, core.T))
    changes = (band.entries(a[rows], b) for rows, _, band in pattern.bands())
    return loss.smoothness * sum(total(np.multiply, change, change) for change in changes)
