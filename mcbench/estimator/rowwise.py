"""Work on some rows of a model in factors, at a cost that does not grow with the number of the others."""

from collections.abc import Iterator

import numpy as np

from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank

BLOCK = 1 << 20  # numbers in a batch of ridge regressions


def products(left: Array, right: Array, rows: Array, columns: Array) -> Array:
    """Those entries of left @ right.T. The kernel would copy both factors, which pays only for many."""
    if len(rows) <= max(len(left), len(right)) or not left.shape[1]:
        return np.asarray(np.einsum("ij,ij->i", left[rows], right[columns]))
    return LowRank.from_factors(left, right).predict((rows % len(left), columns % len(right)))


def rows_alike(entries: Observed, width: int) -> Iterator[tuple[Array, Array]]:
    """Batches of rows that have as many entries each: (rows,), and those entries' places, (rows, entries)."""
    counts, order = np.bincount(entries.indices[0]), np.argsort(entries.indices[0], kind="stable")
    starts = np.cumsum(counts) - counts
    for count in np.unique(counts[counts > 0]).tolist():
        alike = np.flatnonzero(counts == count)
        for batch in np.array_split(alike, min(len(alike) * width * (count + width) // BLOCK + 1, len(alike))):
            yield batch, order[starts[batch, None] + np.arange(count)]
