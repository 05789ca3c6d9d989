"""The entries that each row of a matrix has."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from mcbench.core.observed import Observed
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array


@stored("seen")
@dataclass(frozen=True, eq=False)
class Seen:
    """Row i has the `columns` and `values` from `starts[i]` to `starts[i + 1]`, unless it is among the `_recent`."""

    starts: Array
    columns: Array
    values: Array
    folded: Array  # (rows,): whether each got its entries after the fit
    _recent: dict[int, tuple[Array, Array]] = field(default_factory=dict, init=False)  # so that no array is copied

    @classmethod
    def of(cls, entries: Observed, folded: Array | None = None) -> Self:
        entries, height = entries.sorted(), entries.shape[0]
        starts = np.searchsorted(entries.indices[0], np.arange(height + 1))
        return cls(starts, entries.indices[1], entries.values, np.zeros(height, bool) if folded is None else folded)

    def is_folded(self, rows: Array) -> Array:
        is_old = (rows >= 0) & (rows < len(self.folded))
        found = self._are_recent(rows)
        found[is_old] |= self.folded[rows[is_old]]
        return found

    def _are_recent(self, rows: Array) -> Array:
        return np.fromiter(map(self._recent.__contains__, rows.tolist()), bool) if self._recent else rows < -1

    def entries(self, rows: Array, width: int) -> Observed:
        """Of those rows, which are numbered from 0 in the result. An unknown one has none."""
        are_recent = self._are_recent(rows)
        is_old = (rows >= 0) & (rows < len(self.folded)) & ~are_recent
        firsts = self.starts[rows * is_old]
        counts = self.starts[(rows + 1) * is_old] - firsts
        places = np.repeat(firsts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        parts = [(np.repeat(np.arange(len(rows)), counts), self.columns[places], self.values[places])]
        for at in np.flatnonzero(are_recent):
            parts.append((np.full(len((own := self._recent[rows[at]])[0]), at), *own))
        *indices, values = map(np.concatenate, zip(*parts, strict=True))
        return Observed.of((len(rows), width), indices, values)

    def put(self, rows: Array, entries: Observed) -> None:
        """Row `rows[i]` gets the entries of row i, if there are any."""
        order = np.argsort(entries.indices[0], kind="stable")
        used, starts = np.unique(entries.indices[0][order], return_index=True)
        for row, own in zip(rows[used].tolist(), np.split(order, starts)[1:], strict=True):
            self._recent[row] = entries.indices[1][own], entries.values[own]

    def settled(self, height: int, width: int) -> Self:
        """With all in its arrays."""
        rows = np.arange(height)
        return self.of(self.entries(rows, width), self.is_folded(rows)) if self._recent else self

    def is_sound(self, width: int) -> bool:
        kinds = [(each.dtype.kind, each.ndim) for each in (self.starts, self.columns, self.values, self.folded)]
        return (
            kinds == [("i", 1), ("i", 1), ("f", 1), ("b", 1)]
            and len(self.starts) == len(self.folded) + 1
            and np.diff(self.starts, prepend=0).min() >= 0
            and self.starts[-1] == len(self.columns) == len(self.values)
            and bool(((self.columns >= 0) & (self.columns < width)).all())
        )
