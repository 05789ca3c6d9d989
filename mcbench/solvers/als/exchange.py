"""Sharing out, between two modes of the latent norm, what either of them could hold.

A tensor in the span of both modes' left vectors can pass from one to the other with no change in the fit. Sweeps
crawl along such directions, since only the penalty drives them. Here they are solved for without the data.
"""

import numpy as np

from mcbench.core.observed import Observed, Shape
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import beside, on_host
from mcbench.linalg.tall import inner
from mcbench.solvers.als.factors import Factors

MAX_ROUNDS = 50


def exchange(data: Observed, parts: dict[int, Factors]) -> None:
    """Lower the penalty of two modes' parts, for no more than the cost of a sweep."""
    (mode1, first), (mode2, second) = parts.items()
    if not (first.rank and second.rank):
        return
    (u1, y1), (u2, y2) = first.coefficients(), second.coefficients()
    # Each part as a view with the other's mode first and its own rank last.
    t1, t2 = _folded(y1, data.shape, mode1, mode2), _folded(y2, data.shape, mode2, mode1)
    c1 = np.moveaxis(np.tensordot(u2.T, t1, 1), -1, 0)
    c2 = np.moveaxis(np.tensordot(u1.T, t2, 1), -1, 1)
    rounds = int(np.clip(2 * len(data) / c1.size, 1, MAX_ROUNDS))
    flat1, flat2 = (on_host(c).reshape(first.rank, second.rank, -1).astype(np.float64) for c in (c1, c2))
    moved = _best_move(flat1, flat2, inner(y1, y1), inner(y2, y2), first.lam, second.lam, rounds)
    moved = beside(moved.reshape(c1.shape).astype(y1.dtype), y1)
    t1 += np.tensordot(u2, np.moveaxis(moved, 0, -1), 1)
    t2 -= np.tensordot(u1, np.moveaxis(moved, 1, -1), 1)
    first.rebalance(u1, y1)
    second.rebalance(u2, y2)


def _folded(coefficients: Array, shape: Shape, own: int, other: int) -> Array:
    sizes = [size for mode, size in enumerate(shape) if mode != own]
    return np.moveaxis(coefficients.reshape(*sizes, -1), other - (other > own), 0)


def _best_move(c1: Array, c2: Array, gram1: Array, gram2: Array, lam1: float, lam2: float, rounds: int) -> Array:
    """What the first core should take from the second, by reweighted least squares on the two nuclear norms."""
    both, share = c1 + c2, c1
    apart1, apart2 = gram1 - _gram(c1, 0), gram2 - _gram(c2, 1)
    for _ in range(rounds):
        reach1, q1 = _reach(apart1 + _gram(share, 0), lam1)
        reach2, q2 = _reach(apart2 + _gram(both - share, 1), lam2)
        fraction = reach1[:, None] / (reach1[:, None] + reach2)
        share = _turned(fraction[..., None] * _turned(both, q1.T, q2.T), q1, q2)
    return np.asarray(share - c1)


def _gram(core: Array, mode: int) -> Array:
    rows = core.swapaxes(0, mode).reshape(core.shape[mode], -1)
    return np.asarray(rows @ rows.T)


def _reach(gram: Array, lam: float) -> tuple[Array, Array]:
    """The singular values over lambda, and their vectors."""
    squares, vectors = np.linalg.eigh(gram)
    return np.maximum(np.sqrt(np.abs(squares)) / lam, 1e-12), vectors


def _turned(core: Array, first: Array, second: Array) -> Array:
    return np.asarray(second @ (first @ core.reshape(len(core), -1)).reshape(core.shape))
