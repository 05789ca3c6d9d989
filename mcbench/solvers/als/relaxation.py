"""How far to over-relax each column of the factors."""

import numpy as np

from mcbench.linalg.arrays import Array

# Over-relaxation only slows the first sweeps, so it comes in at this rate.
EASE_IN = 0.6
# A new or spare column must first shed its random start, which a large factor would keep alive.
DORMANT_STIFFNESS = 1e-5
DORMANT_FACTOR = 1.4


def relaxations(stiffness: Array, least: float, most: float, sweeps: int) -> Array:
    """`stiffness` is a column's curvature from the data, in a mean row, over that from its ridge.

    A weak column turns as slowly as the power method at a ratio of 1 / (1 + stiffness), and gets Young's best factor
    for that.
    """
    best = np.maximum(2 / (1 + np.sqrt(1 - (1 + stiffness) ** -2.0)), least)
    best = np.minimum(np.where(stiffness < DORMANT_STIFFNESS, DORMANT_FACTOR, best), most)
    return best - EASE_IN**sweeps * (best - 1)
