"""Which categories may depend on another column."""

import numpy as np
from scipy.special import chdtrc

from mcbench.linalg.arrays import Array

FEWEST_TO_TEST = 50  # rows
MOST_TO_TEST = 20_000


def are_related(table: Array, count: int) -> list[bool]:
    """Whether each category, after `count` columns of numbers, may depend on another column. Else it is only noise."""
    if len(table) < FEWEST_TO_TEST or count == table.shape[1]:
        return [True] * (table.shape[1] - count)
    codes = table[:: len(table) // MOST_TO_TEST + 1].T.copy()
    for column in codes[:count]:
        if (known := ~np.isnan(column)).any():
            column[known] = np.searchsorted(np.percentile(column[known], [25, 50, 75], method="nearest"), column[known])
    places = range(len(codes))
    chances = ([_chance(codes[place], codes[other]) for other in places if other != place] for place in places[count:])
    return [len(own) * min(own, default=0) < 0.05 for own in chances]


def _chance(first: Array, second: Array) -> float:
    """Of a chi-squared as large as theirs, if the two columns of codes are independent."""
    known = ~np.isnan(first + second)
    places = [np.unique(each[known], return_inverse=True)[1] for each in (first, second)]
    counts = np.zeros([each.max(initial=0) + 1 for each in places])
    if min(counts.shape) < 2:
        return 1.0
    np.add.at(counts, tuple(places), 1)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    return float(chdtrc(np.prod(np.subtract(counts.shape, 1)), ((counts - expected) ** 2 / expected).sum()))
