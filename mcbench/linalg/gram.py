"""Every singular value of a dense matrix, from the Gram matrix of its short side.

On a tensor's long unfoldings this is many times faster than an SVD. The price is the smallest values.
"""

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import beside, on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import Shrink

# Values under this share of the largest do not survive squaring, and count as zero.
RESOLUTION = 1e-7


def singular_values(matrix: Array) -> Array:
    wide = matrix if len(matrix) <= matrix.shape[1] else matrix.T
    return _roots(np.linalg.eigvalsh(_gram(wide)))


def threshold_all(matrix: Array, shrink: Shrink) -> LowRank:
    """The matrix with its singular values shrunk. `shrink` must keep zeros at the end."""
    if len(matrix) > matrix.shape[1]:
        return threshold_all(matrix.T, shrink).T
    squares, vectors = np.linalg.eigh(_gram(matrix))
    s = _roots(squares)
    shrunk = shrink(s)
    rank = np.count_nonzero(shrunk)
    u = vectors[:, ::-1][:, :rank].copy()
    return LowRank(u, shrunk[:rank], matrix.T @ (u / beside(s[:rank], u)))


def _gram(wide: Array) -> Array:
    gram = wide @ wide.T
    if not np.isfinite(gram).all():
        raise FloatingPointError("an entry is not finite")
    return gram


def _roots(rising_squares: Array) -> Array:
    squares = on_host(rising_squares)[::-1]
    return np.asarray(np.sqrt(np.where(squares > RESOLUTION**2 * squares[0], squares, 0)))
