"""Threaded products of tall blocks."""

import numpy as np

from mcbench.linalg.arrays import Array, aligned_empty
from mcbench.linalg.threads import over_range

# A dense multiply-add costs about this share of a sparse kernel's.
_DENSE_COST = 0.25


def times(tall: Array, small: Array) -> Array:
    out = aligned_empty(len(tall), small.shape[1], tall.dtype)
    work = _DENSE_COST * len(tall) * small.size
    over_range(lambda lo, hi: np.matmul(tall[lo:hi], small, out=out[lo:hi]), len(tall), work)
    return out


def inner(first: Array, second: Array) -> Array:
    work = _DENSE_COST * first.size * second.shape[1]
    pieces = over_range(lambda lo, hi: first[lo:hi].T @ second[lo:hi], len(first), work)
    return sum(pieces[1:], pieces[0].astype(np.float64))
