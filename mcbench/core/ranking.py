"""Each row's best columns among those that it has no entry in, and how well such lists find held-out entries."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from mcbench.core.models.base import Model, moved
from mcbench.core.models.featured import Featured
from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU
from mcbench.linalg.lowrank import LowRank

BLOCK = 1 << 20  # scores at once


Scores = Callable[[Array], Array]  # from rows to a new array of (rows, columns)


def cells_of(*parts: Observed) -> sparse.csr_array:
    rows, columns = map(np.concatenate, zip(*(part.to(CPU).indices for part in parts), strict=True))
    return sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), parts[0].shape)


def popularity(entries: Observed) -> Array:
    """(columns,): each one's sum over the number of rows."""
    return np.bincount(entries.indices[1], entries.values, entries.shape[1]) / entries.shape[0]


def best_columns(scores_of: Scores, rows: Array, width: int, count: int) -> Iterator[Array]:
    """Blocks of (3, listed): rows, their best columns, and the ranks from 1. A score of -inf is never listed."""
    count = min(count, width)
    for start in range(0, len(rows), height := BLOCK // width + 1):
        scores = scores_of(block := rows[start : start + height])
        best = np.sort(np.argpartition(scores, width - count)[:, width - count :])
        losses = -np.take_along_axis(scores, best, 1)
        order = np.argsort(losses, kind="stable")
        places, ranks = np.nonzero(np.take_along_axis(losses, order, 1) < np.inf)
        yield np.array([block[places], best[places, order[places, ranks]], ranks + 1])


def unseen(scores_of: Scores, seen: sparse.csr_array) -> Scores:
    def masked(rows: Array) -> Array:
        scores = scores_of(rows)
        scores[seen[rows].tocoo().coords] = -np.inf
        return scores

    return masked


def scores_of(model: Model, width: int) -> Scores:
    model = moved(model, CPU)
    if isinstance(x := model.matrix if isinstance(model, Featured) else model, LowRank):
        against = (x.v * x.s.astype(x.v.dtype)).T
        return lambda rows: x.u[rows] @ against
    return lambda rows: model.predict((rows.repeat(width), np.tile(np.arange(width), len(rows)))).reshape(-1, width)


@dataclass(frozen=True)
class Hits:
    """For each row with held-out entries: which places of its list found one, and how many it has."""

    found: Array
    wanted: Array

    @classmethod
    def of(cls, model: Model, seen: Sequence[Observed], held: Observed, length: int) -> Self:
        return cls.by(unseen(scores_of(model, held.shape[1]), cells_of(*seen)), held, length)

    @classmethod
    def by(cls, scores: Scores, held: Observed, length: int) -> Self:
        cells = cells_of(held)
        rows = np.flatnonzero(wanted := np.diff(cells.indptr))
        found = np.zeros((len(rows), length), bool)
        for listed, columns, ranks in best_columns(scores, rows, held.shape[1], length):
            if len(listed):
                found[np.searchsorted(rows, listed), ranks - 1] = cells[listed, columns]
        return cls(found, wanted[rows])

    def precision(self, k: int) -> float:
        return float(self.found[:, :k].mean())

    def recall(self, k: int) -> float:
        return float(np.mean(self.found[:, :k].sum(axis=1) / self.wanted))

    def ndcg(self, k: int) -> float:
        discounts = 1 / np.log2(np.arange(k) + 2)
        return float(np.mean(self.found[:, :k] @ discounts / discounts.cumsum()[np.minimum(self.wanted, k) - 1]))
