"""A step on the weights V of one side, whose rows are F V with F = [diag(own), C].

Each row has a ridge regression of its own, centred on what the shared features C predict for it. The shared weights
then take a Newton step, and one line search settles both moves.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from mcbench.core.losses import Loss, Square, entrywise, total
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import beside
from mcbench.linalg.features import Features
from mcbench.linalg.pattern import Pattern, arrange
from mcbench.linalg.regressions import Regressions
from mcbench.linalg.tall import inner, rowwise, times
from mcbench.solvers.als.newton import Newton
from mcbench.solvers.als.separable import EASY_STEP, STEPS

# The relaxed move is taken whole, unless that is more than this many times the best length.
OVERSHOOT = 1.9


class Side:
    def __init__(
        self, features: Features, pattern: Pattern, index: int, values: Array, loss: Loss, rng: Generator
    ) -> None:
        """`index` is 0 for the pattern's rows, and 1 for its columns."""
        self._pattern, self._index, self._values, self._loss = pattern, index, values, loss
        self._rows = (pattern.by_row, pattern.by_column)[index]
        self._values_by_row = arrange(values, self._rows.order)
        self._own: Array = features.own.astype(values.dtype)[:, None]
        self._counts: Array = self._rows.counts.astype(values.dtype)[:, None]
        self._newton = Newton(features, self._counts, rng) if features.blocks else None
        self.constant: Array = features.constant(values.dtype)

    def gram(self, lifted: Array) -> Array:
        """The mean over the entries of a row's outer product."""
        weighted = rowwise(np.multiply, lifted, np.sqrt(self._counts))
        return inner(weighted, weighted) / len(self._values)

    def step(
        self,
        weights: Array,
        lifted: Array,
        fixed: Array,
        gram: Array,
        ridges: Array,
        base: Array,
        fitted: Array,
        relax: Callable[[Array], Array],
        rough: bool,
    ) -> float:
        """Change `weights`, their lift and `fitted` in place, and return about what that gained.

        `fixed` and `gram` are the other side's. Columns with no ridge stay, and add `base`, by the other side's row.
        """
        loss, values = self._loss, self._values
        curvature = 1.0 if isinstance(loss, Square) else total(loss.curvature, fitted, values) / len(fitted)
        roots = np.divide(1, np.sqrt(ridges), out=np.zeros_like(ridges), where=ridges > 0)
        # Turned so that the columns' regressions come apart, and scaled so that every ridge is 1.
        stiffness, turn = np.linalg.eigh(curvature * roots[:, None] * gram * roots)
        into, back = np.sqrt(ridges)[:, None] * turn, turn.T * roots
        v, p, q = times(weights, into), times(lifted, into), times(fixed, back.T)
        stiffness = np.abs(stiffness, dtype=q.dtype)
        stretch = beside(relax(stiffness * len(values) / len(p)).astype(q.dtype), q)
        for move, lifted_move, least in self._moves(v, p, q, base, stiffness, rough):
            move *= stretch
            lifted_move *= stretch
            change = self._pattern.entries(*((q, lifted_move) if self._index else (lifted_move, q)))
            slope = total(lambda x, y, d: loss.residual(x, y) @ d, fitted, values, change) - float(np.vdot(v, move))
            if slope > least:
                break
        size = self._line_step(slope, float(np.vdot(move, move)), fitted, change)
        length = min(OVERSHOOT * size, 1.0)
        back = beside((length * back).astype(q.dtype), q)
        for block, direction in (weights, move), (lifted, lifted_move):
            rowwise(lambda rows, steps: rows + steps @ back, block, direction, out=block)
        entrywise(lambda x, d: x + length * d, fitted, change, out=fitted)
        return slope * size / 2

    def _moves(
        self, v: Array, p: Array, q: Array, base: Array, stiffness: Array, rough: bool
    ) -> Iterator[tuple[Array, Array, float]]:
        """Moves of the weights `v` and of their lift `p`, each with the slope that it must beat to be taken."""
        own, count, loss = self._own, len(p), self._loss.name
        centres, best = rowwise(lambda p, v, own: p - own * v, p, v[:count], own), rowwise(lambda p: p, p)
        known, lams = arrange(base, self._rows.others), own[:, 0] ** -2
        regressions, device = (
            Regressions(self._rows, self._values_by_row, q, lams, loss, known, centres, rough),
            self._pattern.device,
        )
        gain = device.sweep(regressions, best, STEPS, np.ones(len(stiffness)), EASY_STEP)
        move = device.empty(len(v), v.shape[1], v.dtype)
        if self._newton:
            pull = rowwise(lambda best, centres, own: (best - centres) / own**2, best, centres, own, out=centres)
            move[count:], spread, resistance = self._newton.step(v[count:], pull, stiffness)
            rowwise(lambda best, p, own, r: (best - p) / own - own * r, best, p, own, resistance, out=move[:count])
            yield (
                move,
                rowwise(lambda move, own, spread: own * move + spread, move[:count], own, spread, out=spread),
                gain,
            )
        # The rows' move alone is sure to descend.
        move[:count], move[count:] = (best - p) / own, 0
        yield move, best - p, 0.0

    def _line_step(self, slope: float, ridge_bend: float, fitted: Array, change: Array) -> float:
        loss, size = self._loss, 0.0
        if not (slope > 0 and ridge_bend > 0):
            return size
        if isinstance(loss, Square):
            return slope / (ridge_bend + total(np.dot, change, change))
        # First with the curvature here, then with the most on the way, which is where x is nearest to zero.
        for _ in range(2):
            end = fitted + min(OVERSHOOT * size, 1.0) * change
            steepest = np.minimum(np.maximum(np.minimum(fitted, end), 0), np.maximum(fitted, end))
            curvature = entrywise(loss.curvature, steepest, self._values)
            size = slope / (ridge_bend + total(lambda c, d: c * d * d, curvature, change))
        return size
