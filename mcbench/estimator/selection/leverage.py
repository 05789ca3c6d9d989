"""How far a row lies outside those that a column was learnt from. The hold-out has only rows from among those."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mcbench.core.observed import Indices, Observed
from mcbench.linalg.arrays import Array
from mcbench.linalg.pattern import arrange, group

MOST_ROWS = 5000  # to learn a column's regression from
PROBED_COLUMNS = 20
FAR = 2  # the growth of variance from which a row is unlike the known ones


def widened(filled: Array, is_known: Array, cells: Indices, variances: Array) -> Array:
    """The cells' variances, grown with their leverage in a ridge regression of their column on the others.

    `filled` is the table with its fills. Far outside, a fill is no surer than its distance from that regression.
    """
    variances, total = variances.copy(), max(filled.var(axis=0).sum(), 1)
    for column in np.unique(cells[1][cells[1] >= 0]):
        own, known = (cells[1] == column) & (cells[0] >= 0), np.flatnonzero(is_known[:, column])
        if len(known) < 3 or not own.any():
            continue
        step = len(known) // MOST_ROWS + 1
        learnt = filled[known[::step]]
        learnt, asked = learnt - learnt.mean(axis=0), filled[cells[0][own]] - learnt.mean(axis=0)
        targets, fills = learnt[:, column].copy(), asked[:, column].copy()
        learnt[:, column] = asked[:, column] = 0
        # The prior is that the others together could explain the whole column.
        ridge = max(float(np.median(variances[own])), 1e-6) * total
        inverse = np.linalg.inv(step * learnt.T @ learnt + ridge * np.eye(learnt.shape[1]))
        inside, outside = ((each @ inverse * each).sum(axis=1) for each in (learnt, asked))
        growth = np.maximum((1 + outside) * (1 - np.median(inside)), 1)  # over a known row's, when that is left out
        distances = fills - asked @ (inverse @ (step * learnt.T @ targets))
        grown = growth * variances[own] + np.square((1 - 1 / growth) * distances)
        variances[own] = np.maximum(variances[own], np.minimum(grown, targets.var()))  # as if the row told nothing
    return variances


@dataclass(frozen=True, eq=False)
class Extrapolation:
    """Where a low-rank model applies a column to rows whose factors are unlike those of any row that has it.

    That happens if the model gives each of two blocks factors of its own, which fits their known cells just as well.
    """

    left: Array  # (rows, width): the rows' factors
    is_known: Array

    @classmethod
    def found(cls, left: Array, data: Observed) -> Self | None:
        """As a few columns tell, since most tables need not pay for a look at all."""
        is_known = np.zeros(data.shape, bool, order="F")
        is_known[data.indices] = True
        own = cls(left[: data.shape[0]].astype(np.float64), is_known)
        probed = range(0, data.shape[1], data.shape[1] // PROBED_COLUMNS + 1)
        return own if any(own._shares(column, ~is_known[:, column]).any() for column in probed) else None

    def shares(self, cells: Indices) -> Array:
        """Of their columns' variances, that the model cannot vouch for."""
        (rows, columns), found = cells, np.zeros(len(cells[0]))
        starts, order = group(columns + 1, self.is_known.shape[1] + 1)
        places = arrange(np.arange(len(rows)), order)
        for column in np.unique(columns[columns >= 0]):
            own = places[starts[column + 1] : starts[column + 2]]
            found[own] = self._shares(column, rows[own])
        return found * (rows >= 0)

    def _shares(self, column: int, rows: Array) -> Array:
        learnt, asked = self.left[self.is_known[:, column]], self.left[rows]
        if len(learnt) <= 2 * learnt.shape[1]:  # Then no known row is much like the others either.
            return np.zeros(len(asked))
        gram = learnt.T @ learnt
        inverse = np.linalg.inv(gram + (1e-10 * gram.trace() or 1) * np.eye(len(gram)))
        inside, outside = ((each @ inverse * each).sum(axis=1) for each in (learnt, asked))
        growth = (1 + outside) * (1 - inside.max())  # over the farthest known row's, when that is left out
        return np.asarray(np.square(1 - FAR / np.maximum(growth, FAR)))
