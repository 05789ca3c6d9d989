"""Each row's best columns among those that it has no entry in, a block of rows at a time."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from mcbench.linalg.arrays import Array

BLOCK = 1 << 20  # scores


def best_unseen(left: Array, right: Array, seen: sparse.csr_array, rows: Array, count: int) -> Iterator[Array]:
    """By `left @ right.T`: blocks of rows, their columns, and the ranks from 1. A row may have fewer than `count`."""
    count, against = min(count, len(right)), -right.T
    for start in range(0, len(rows), height := BLOCK // len(right) + 1):
        block = rows[start : start + height]
        losses = left[block] @ against
        losses[seen[block].tocoo().coords] = np.inf
        best = np.sort(np.argpartition(losses, count - 1)[:, :count])
        losses = np.take_along_axis(losses, best, 1)
        order = np.argsort(losses, kind="stable")
        places, ranks = np.nonzero(np.take_along_axis(losses, order, 1) < np.inf)
        yield np.array([block[places], best[places, order[places, ranks]], ranks + 1])
