"""Partial SVDs of an operator, and singular value thresholding on top of them."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.random import Generator
from scipy.sparse.linalg import LinearOperator, svds

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, on_host
from mcbench.linalg.lanczos import BlockLanczos
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator
from mcbench.linalg.tall import SQUARABLE, inner, orthonormalize, thin_svd, times

Shrink = Callable[[Array], Array]
SvdMethod = Literal["exact", "power"]

TALL = 16  # rows for each column, from which LAPACK's SVD is many times slower than one by the Gram matrix
# From this short side on, products outweigh the steps between them, and a block costs little more than a vector.
LONG_SIDE = 1500
# For each place on the short side. With fewer, keeping the larger basis of blocks orthogonal costs more than they save.
FEW_ENTRIES = 80
BLOCK = 8


def full_svd(array: Array) -> LowRank:
    if len(array) >= TALL * array.shape[1] > 0 and (found := LowRank(*thin_svd(array))).rank == array.shape[1]:
        return found
    u, s, vt = np.linalg.svd(array, full_matrices=False)
    return LowRank(u, on_host(s), vt.T)


def top_svd(operator: Operator, count: int, rng: Generator, shrink: Shrink = lambda values: values) -> LowRank:
    """The `count` largest singular triplets, by Lanczos's method. Those that `shrink` will drop may be rough."""
    if 3 * count + 20 >= min(operator.shape):
        # The Lanczos basis would be as large as the matrix.
        return full_svd(operator.dense()).select(slice(count))
    side = min(operator.shape)
    if operator.device is CPU and (side < LONG_SIDE or 0 < operator.sparse_entries < FEW_ENTRIES * side):
        return _by_propack(operator, count, rng)
    return _by_gram(operator, count, rng, shrink)


def _by_gram(operator: Operator, count: int, rng: Generator, shrink: Shrink) -> LowRank:
    """PROPACK takes one vector at a time, on the host and on both sides. This takes blocks, on the short side alone."""
    if operator.shape[0] < operator.shape[1]:
        return _by_gram(operator.T, count, rng, shrink).T
    lanczos = BlockLanczos(operator, BLOCK if count > 1 else 1, rng)
    while True:
        lanczos.grow(max(len(lanczos) // 8, 2 * count - len(lanczos), BLOCK))
        squares, residuals, coordinates = lanczos.top(count)
        are_found = residuals <= 1e-10 * np.sqrt(np.abs(squares * squares[-1])) + 1e-14 * squares[-1]
        # Values in the bulk of the noise are the slowest to converge, and often lie far under the threshold.
        if (shortfall := _shortfall((len(lanczos) - count) // BLOCK, operator.shape[1])) < 1 and count > 1:
            are_found |= shrink(np.sqrt(squares[::-1].clip(0) / (1 - shortfall)))[::-1] == 0
        if are_found.all():
            right = lanczos.vectors(coordinates)
            u, s, turn = thin_svd(operator @ right)
            return LowRank(u, s, times(right, turn))


def _shortfall(steps: int, side: int) -> float:
    """The share of the largest eigenvalue by which Lanczos's may fall short (Kuczyński and Woźniakowski 1992).

    From one random vector, it falls shorter at most one time in ten. So from a block of eight, one time in 1e8.
    """
    return float(np.log(10 * 1.648 * side**0.5) / max(2 * steps - 1, 1)) ** 2


def _by_propack(operator: Operator, count: int, rng: Generator) -> LowRank:
    transposed = operator.T
    wrapped = LinearOperator(
        operator.shape,
        matvec=lambda x: operator @ x.reshape(-1, 1),
        rmatvec=lambda x: transposed @ x.reshape(-1, 1),
        matmat=operator.__matmul__,
        dtype=np.float64,
    )
    steps = min(4 * count + 200, *operator.shape)
    try:
        u, s, vt = svds(wrapped, count, solver="propack", tol=1e-10, maxiter=steps, rng=rng)
        found = LowRank(u[:, ::-1], s[::-1], vt[::-1].T)
        if _is_svd(found, operator, rng):
            return found
    except np.linalg.LinAlgError:
        pass
    except SystemError as error:
        # This is how an exception in a product, such as Ctrl-C, comes out of PROPACK.
        cause: BaseException = error
        while isinstance(cause, SystemError) and cause.__cause__:
            cause = cause.__cause__
        raise cause from None
    # PROPACK does not restart, and breaks down past an operator's rank. ARPACK is slower, and copes.
    if not (operator @ rng.standard_normal((operator.shape[1], 1))).any():
        return LowRank.zero(operator.shape)
    u, s, vt = svds(wrapped, count, solver="arpack", rng=rng)
    return LowRank(u, s, vt.T).select(np.argsort(-s))


def _is_svd(found: LowRank, operator: Operator, rng: Generator) -> bool:
    probe = rng.standard_normal((found.rank, 1))
    mixed = found.v @ probe
    residual = np.linalg.norm(operator @ mixed - found.u @ (found.s[:, None] * probe))
    skew = np.linalg.norm(found.v.T @ mixed - probe)
    return bool(max(residual / (found.s[0] or 1.0), skew) < 1e-6 * np.linalg.norm(probe))


def power_svd(operator: Operator, start: Array, steps: int) -> LowRank:
    """Triplets near the largest, from a guess at their right vectors (AIS-Impute's Algorithms 3 and 4)."""
    transposed = operator.T
    if operator.shape[0] < operator.shape[1]:
        basis = _powered(transposed, orthonormalize(operator @ start), steps)
    else:  # The steps are taken on the short side, and span the same.
        right = _powered(operator, start, steps)
        image = operator.normal(right)
        squares, turn = np.linalg.eigh(inner(right, image))
        if len(squares) and squares[0] > SQUARABLE * squares[-1]:  # Then the long side's basis need not be formed.
            v, s, u = thin_svd(times(image, turn / np.sqrt(squares)))
            return LowRank(operator @ times(right, turn / np.sqrt(squares) @ u), s, v)
        basis = orthonormalize(operator @ right)
    v, s, u = thin_svd(transposed @ basis)
    return LowRank(times(basis, u), s, v)


def _powered(operator: Operator, basis: Array, steps: int) -> Array:
    for _ in range(steps):
        basis = orthonormalize(operator.normal(basis))
    return basis


class Thresholder:
    """Shrinks the singular values of a sequence of operators, finding only those that survive."""

    # Directions sought beyond the last rank.
    SPARE = 5

    def __init__(self, method: SvdMethod, rng: Generator, power_steps: int = 3, max_rank: int | None = None) -> None:
        self._method = method
        self._rng = rng
        self._power_steps = power_steps
        self._max_rank = max_rank
        # The best directions that fell short last time. The power method goes on refining them; were they
        # drawn anew, a value just over the threshold would never be found.
        self._runners_up: list[Array] = []

    def __call__(self, operator: Operator, shrink: Shrink, warm: Array) -> LowRank:
        """`warm` holds a guess at the right singular vectors. The exact method uses only their number."""
        limit = min(*operator.shape, self._max_rank or operator.shape[0])
        width = warm.shape[1] + self.SPARE
        start = np.hstack([warm, *self._runners_up]) if self._method == "power" else warm
        while True:
            if self._method == "exact":
                found = top_svd(operator, min(width, limit), self._rng, shrink)
            else:
                fresh = operator.device.put(self._rng.standard_normal((len(start), max(width - start.shape[1], 0))))
                found = power_svd(operator, orthonormalize(np.hstack([start, fresh])), self._power_steps)
            shrunk = shrink(found.s)
            rank = int(np.count_nonzero(shrunk))
            if rank < found.rank or rank >= limit or width >= 2 * (rank + self.SPARE):
                break
            start, width = found.v, max(width, rank) + max(self.SPARE, rank // 2)
        self._runners_up = [found.v[:, rank : rank + self.SPARE].copy()]
        return found.select(slice(limit)).with_values(shrunk[:limit])
