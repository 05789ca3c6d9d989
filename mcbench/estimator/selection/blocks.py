"""Blocks of a table that share too few rows and columns to tell about each other, as two stacked surveys may.

No hold-out can see that, since every known cell lies inside a block.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array

MOST_OF_THE_VARIANCE = 0.9
MOST_BLOCKS = 64  # Smaller ones count as linked to all.
MARGIN = 3  # With only the links that would do in theory, a fit tends to give each block factors of its own.
STEPS = 40  # of the power method, which is quick where there are blocks


@stored("blocks")
@dataclass(frozen=True, eq=False)
class Blocks:
    """A row or a column may belong to several. One with no entry, or an unknown one, belongs to all."""

    rows: Array  # (rows + 1, blocks), bool
    columns: Array  # (columns + 1, blocks), bool
    enough: int  # the entries in a block that make one belong to it
    typical: Array  # (columns + 1,): their means

    @classmethod
    def found(cls, data: Observed, rank: int) -> Self | None:
        known = _known(data)
        labels = connected_components(sparse.block_array([[None, known], [known.T, None]]), directed=False)[1]
        rows, columns = np.split(labels, [data.shape[0]])
        joined = np.intersect1d(rows, columns)
        largest = joined[np.argsort(-np.bincount(labels)[joined])[:MOST_BLOCKS]]
        pieces = [(np.flatnonzero(rows == own), np.flatnonzero(columns == own)) for own in largest]
        if len(blocks := [block for piece in pieces for block in _rigid(known, *piece, rank)]) < 2:
            return None
        members = [np.zeros((side, len(blocks)), bool) for side in data.shape]
        for place, block in enumerate(blocks):
            members[0][block[0], place] = members[1][block[1], place] = True
        counts = np.bincount(data.indices[1], minlength=data.shape[1] + 1)
        typical = np.bincount(data.indices[1], data.values, len(counts)) / counts.clip(1)
        enough = MARGIN * rank
        return cls(_members(known @ members[1], enough), _members(known.T @ members[0], enough), enough, typical)

    def are_unlinked(self, cells: Indices) -> Array:
        rows, columns = (np.packbits(own, axis=1)[at] for own, at in zip((self.rows, self.columns), cells, strict=True))
        return np.asarray(~(rows & columns).any(axis=1))

    def with_rows(self, entries: Observed) -> Self:
        is_own = self.columns[:-1] & (self.columns[:-1].sum(axis=1, keepdims=True) == 1)  # shared ones link too little
        return replace(self, rows=_members(_known(entries) @ is_own, self.enough))

    def is_sound(self, shape: Shape) -> bool:
        count, (height, width) = self.rows.shape[1], shape
        shapes = [each.shape for each in (self.rows, self.columns, self.typical)]
        are_masks = self.rows.dtype == self.columns.dtype == bool
        return are_masks and shapes == [(height + 1, count), (width + 1, count), (width + 1,)]


def effective_rank(left: Array, right: Array) -> int:
    """How many components hold most of the variance of left @ right.T about its columns' means."""
    first, second = (np.asarray(np.linalg.qr(own, mode="r")) for own in (left - left.mean(axis=0), right))
    variances = np.square(np.linalg.svdvals(first @ second.T)).cumsum()
    return int(np.sum(variances < MOST_OF_THE_VARIANCE * variances.max(initial=0))) + 1


def _known(data: Observed) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(data), np.float32), data.indices), data.shape)


def _members(counts: Array, enough: int) -> Array:
    """From the entries that each has in each block."""
    counts = np.pad(counts, [(0, 1), (0, 0)])
    return np.asarray(counts >= counts.max(axis=1, keepdims=True).clip(max=enough))


def _rigid(known: sparse.csr_array, rows: Array, columns: Array, rank: int) -> Iterator[tuple[Array, Array]]:
    """The parts of a connected block. It takes rank^2 links to join two, of which one row or column gives `rank`."""
    if rank > 1 and min(len(rows), len(columns)) > 2 * rank:
        own = known[rows][:, columns]
        in_rows, in_columns = _halves(own)
        across = own[in_rows][:, ~in_columns], own[~in_rows][:, in_columns]
        links = sum(min(each.sum(axis=axis).clip(max=rank).sum() for axis in (0, 1)) for each in across)
        if links < MARGIN * rank**2 and min(side for each in across for side in each.shape) > rank:
            yield from _rigid(known, rows[in_rows], columns[in_columns], rank)
            yield from _rigid(known, rows[~in_rows], columns[~in_columns], rank)
            return
    yield rows, columns


def _halves(known: sparse.csr_array) -> tuple[Array, Array]:
    """Masks of the rows and the columns, from the slowest mode of a random walk between them."""
    in_row, in_column = known.sum(axis=1).clip(1), known.sum(axis=0).clip(1)
    scores = np.random.default_rng(0).standard_normal(known.shape[0])
    for _ in range(STEPS):
        scores = known @ (known.T @ (scores - np.average(scores, weights=in_row)) / in_column) / in_row
        scores /= np.abs(scores).max() or 1
    ranked = np.sort(scores)
    in_rows = scores > ranked[np.diff(ranked).argmax()]
    in_columns = known.T @ in_rows > in_column / 2
    return known @ in_columns > in_row / 2, in_columns
