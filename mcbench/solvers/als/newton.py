"""An approximate Newton step on the weights that rows share, in ridge regressions on F = [diag(own), C].

Column k of the weights is given the Hessian I + stiffness[k] F' diag(counts) F. With the rows' own weights at their
best, that leaves I + C' diag(eta) C for the shared ones, which is taken as a diagonal plus its few top directions.
"""

import numpy as np
from numpy.random import Generator

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import beside, on_host
from mcbench.linalg.features import Features
from mcbench.linalg.tall import column_dots, inner, orthonormalize, rowwise, scaled, thin_svd, times

DIRECTIONS = 8
POWER_STEPS = 2


class Newton:
    def __init__(self, features: Features, counts: Array, rng: Generator) -> None:
        self._features, self._counts, dtype = features, counts, counts.dtype
        self._squares: Array = np.square(features.own).astype(dtype)[:, None]
        # The shape of eta hardly changes with the stiffness, so C' diag(eta) C is studied once.
        typical = self._counts / self._counts.mean()
        eta = typical / (1 + self._squares * typical)
        probes: Array = beside(rng.standard_normal((len(counts), DIRECTIONS)).astype(dtype), counts)
        for _ in range(POWER_STEPS):
            probes = orthonormalize(np.sqrt(eta) * features.spread(features.collect(np.sqrt(eta) * probes)))
        vectors, s, turn = thin_svd(features.collect(np.sqrt(eta) * probes))
        self._top = scaled(vectors, s.astype(dtype))
        self._pairs = (self._top[:, :, None] * self._top[:, None, :]).reshape(len(vectors), -1)
        self._rest = np.maximum(features.squared.collect(eta) - np.square(self._top).sum(axis=1, keepdims=True), 0)
        leading = np.square(times(probes, turn[:, :1])).sum(axis=1, keepdims=True)
        self._gauge = (leading / np.where(eta > 0, eta, np.inf))[:, 0]

    def step(self, shared: Array, pull: Array, stiffness: Array) -> tuple[Array, Array, Array]:
        """The step, C times it, and eta times that. Minus the gradient is C' pull - shared."""
        features, stiffness = self._features, beside(stiffness, shared)
        eta = rowwise(lambda n, squares: (h := n * stiffness) / (1 + squares * h), self._counts, self._squares)
        descent = features.collect(pull)
        rowwise(np.subtract, descent, shared, out=descent)
        move = self._solve(descent, self._gauge @ eta)
        spread = features.spread(move)
        resistance = rowwise(np.multiply, eta, spread, out=eta)
        # The preconditioner is rough, so each column gets the length that is best under the whole Hessian.
        bend = column_dots(move, move) + column_dots(spread, resistance)
        lengths = beside(column_dots(descent, move) / np.where(bend > 0, bend, np.inf), move)
        for block in move, spread, resistance:
            rowwise(lambda rows: rows * lengths, block, out=block)
        return move, spread, resistance

    def _solve(self, right: Array, scales: Array) -> Array:
        """Column k of `right` times the inverse of I + scales[k] (diag(rest) + top top'), by Woodbury's formula."""
        count = self._top.shape[1]
        ease = rowwise(lambda rest: 1 / (1 + rest * scales), self._rest)
        eased = rowwise(np.multiply, ease, right)
        scales = on_host(scales)
        systems = np.eye(count) + (scales * inner(self._pairs, ease)).T.reshape(len(scales), count, count)
        amounts = np.linalg.solve(systems, (scales * inner(self._top, eased)).T[..., None])
        taken = times(self._top, amounts[..., 0].T)
        return rowwise(lambda eased, ease, taken: eased - ease * taken, eased, ease, taken, out=eased)
