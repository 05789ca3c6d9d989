"""Algebra on dense blocks with many rows and few columns."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import get_lapack_funcs

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import beside, device_of, on_host

# Numbers handled at once, and the cost of each.
_CHUNK = 1 << 16
_NUMBER_COST = 10
_COPIED = 1 << 22  # numbers
SQUARABLE = 1e-5  # the least ratio of two squared singular values that a Gram matrix gives to enough digits


def rowwise(term: Callable[..., Array], *blocks: Array, out: Array | None = None) -> Array:
    """term(*blocks), for a term that works row by row."""
    length, first = len(blocks[0]), term(*(block[:0] for block in blocks))
    device = device_of(first)
    result = device.empty(length, first.shape[1], first.dtype) if out is None else out

    def fill(at: slice) -> float:
        result[at] = term(*(block[at] for block in blocks))
        return 0.0

    device.over_chunks(fill, length, 1 + _CHUNK // max(first.shape[1], 1), _NUMBER_COST * result.size)
    return result


def times(tall: Array, small: Array) -> Array:
    """tall @ small, in the precision of `tall`."""
    return device_of(tall).times(tall, small.astype(tall.dtype, copy=False))


def scaled(tall: Array, weights: Array) -> Array:
    """tall @ diag(weights)."""
    return tall * beside(weights, tall)


def inner(first: Array, second: Array) -> Array:
    """first.T @ second, as float64."""
    return device_of(first).inner(first, second)


def times_in_double(tall: Array, small: Array) -> Array:
    """As `times` on a float64 copy of `tall`, which is never made whole."""
    if tall.dtype == np.float64:
        return times(tall, small)
    small = beside(small, tall)
    return rowwise(lambda rows: rows.astype(np.float64) @ small, tall)


def inner_in_double(first: Array, second: Array) -> Array:
    """As `inner` on float64 copies, which are never made whole."""
    height = len(first) if first.dtype == second.dtype == np.float64 else _COPIED // max(first.shape[1], 1)

    def part(at: slice) -> Array:
        rows = first[at].astype(np.float64, copy=False)
        return inner(rows, rows if second is first else second[at].astype(np.float64, copy=False))

    return sum((part(slice(at, at + height)) for at in range(height, len(first), height or 1)), part(slice(height)))


def column_dots(first: Array, second: Array) -> Array:
    return on_host(np.einsum("ik,ik->k", first, second))


def whitener(gram: Array, tolerance: float) -> Array:
    """T with T' gram T = I. It leaves out columns whose squared sine to the others is under `tolerance`."""
    if not np.isfinite(gram).all():
        raise FloatingPointError("a factor is not finite")
    lengths = np.sqrt(np.diag(gram))
    if not lengths.any():
        return np.zeros((len(gram), 0))
    lengths[lengths == 0] = 1
    pivoted_cholesky, invert = get_lapack_funcs(("pstrf", "trtri"), (gram,))
    factor, pivots, rank, _ = pivoted_cholesky(gram / np.outer(lengths, lengths), tol=tolerance)
    transform = np.zeros((len(gram), rank))
    transform[pivots[:rank] - 1] = np.triu(invert(factor[:rank, :rank])[0])
    return np.asarray(transform / lengths[:, None])


def nearly_orthonormal(block: Array, in_double: bool = False) -> tuple[Array, Array, Array]:
    """A block of the same span, its Gram matrix, and the small matrix that it takes to become orthonormal."""
    dtype, gram_of, turned = (
        (np.float64, inner_in_double, times_in_double) if in_double else (block.dtype, inner, times)
    )
    tolerance = 100 * float(np.finfo(dtype).eps)
    transform = whitener(gram := gram_of(block, block), tolerance)
    # Orthogonality is lost in proportion to this, so a mild case needs no second round.
    if np.diag(gram) @ np.square(transform).sum(axis=1) >= 10 * len(gram):
        block = turned(block, transform)
        transform = whitener(gram := inner(block, block), tolerance)
    return block, gram, transform


def orthonormalize(block: Array) -> Array:
    """An orthonormal basis of the columns, through their Gram matrix: far faster than Householder's QR."""
    block, _, transform = nearly_orthonormal(block)
    return times(block, transform)


def project_out(block: Array, basis: Array) -> Array:
    """The part of `block` that is orthogonal to an orthonormal `basis`."""
    return block - times(basis, inner(basis, block))


def thin_svd(block: Array) -> tuple[Array, Array, Array]:
    """u, s, v with block = u diag(s) v'."""
    squares, v = np.linalg.eigh(inner(block, block))
    if len(squares) and squares[0] > SQUARABLE * squares[-1]:
        s, v = np.sqrt(squares[::-1]), v[:, ::-1]
        return times(block, v / s), s, v
    # Too wide a range of values to survive squaring.
    basis = orthonormalize(block)
    u, s, vt = np.linalg.svd(inner(basis, block), full_matrices=False)
    return times(basis, u), s, vt.T
