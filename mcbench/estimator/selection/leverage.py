"""How far a row lies outside those that a column was learnt from. The hold-out has only rows from among those."""

import numpy as np

from mcbench.core.observed import Indices
from mcbench.linalg.arrays import Array

MOST_ROWS = 5000  # to learn a column's regression from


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
