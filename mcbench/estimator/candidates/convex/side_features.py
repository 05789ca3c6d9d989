"""What the features of one side tell about its factors and offsets."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array

MOST_FEATURES = 2000  # the commonest, in the regression for ids with no entries
RIDGES = np.logspace(-3, 5, 33)


@stored("side-weights")
@dataclass(frozen=True, eq=False)
class SideWeights:
    weights: Array  # (features, rank + 1), as in the fit
    shares: Array  # (ids, rank + 1): their sum for each id, on which folding in is centred
    cold: Array  # (features + 1, rank + 1): for an id with no entries, and last a constant

    def guess(self, features: sparse.csr_array) -> Array:
        return np.asarray(features @ self.cold[:-1] + self.cold[-1])

    def fits(self, size: int, width: int) -> bool:
        return self.shares.shape == (size, width) and self.weights.shape == (len(self.cold) - 1, self.cold.shape[1])


def regressed(features: sparse.csr_array, factors: Array) -> Array:
    """Ridge weights and then a constant, by generalised cross-validation.

    The fit's own weights are too timid for an id with no entries, since they were tuned where entries tell more.
    """
    used = np.argsort(-np.bincount(features.indices, minlength=features.shape[1]), kind="stable")[:MOST_FEATURES]
    count, cold, features = len(factors), np.zeros((features.shape[1] + 1, factors.shape[1])), features[:, used]
    centre, centred = features.mean(axis=0), factors - factors.mean(axis=0)
    squares, turn = np.linalg.eigh((features.T @ features).toarray() - count * np.outer(centre, centre))
    squares, pulls = squares.clip(0), turn.T @ (features.T @ centred)
    inverses = 1 / (squares + RIDGES[:, None])
    misfits = np.square(centred).sum() - (2 - squares * inverses) * inverses @ np.square(pulls).sum(axis=1)
    freedom = np.maximum(count - 1 - 1.4 * inverses @ squares, 1e-9)  # 1.4 guards against too small a ridge
    cold[used] = turn @ (inverses[np.argmin(misfits / freedom**2), :, None] * pulls)
    cold[-1] = factors.mean(axis=0) - centre @ cold[used]
    return cold
