"""How far off a prediction may be, learnt from the misses on held-out entries."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from mcbench.core.observed import Indices, Observed
from mcbench.estimator.arranged import Holes
from mcbench.estimator.variables.scales import HIGH, LOW, SPREAD
from mcbench.linalg.arrays import Array

PRIOR_MISSES = 30  # that hold a column's own factor to 1
TRUST = 100  # misses' worth of a pull towards a model's own variances, whose range a hold-out may barely show
MOST_MISSES = 200_000
WILDEST = 400  # a squared miss counts for at most so many variances, or one rare value would set its column's factor


@dataclass(frozen=True, eq=False)
class Calibration:
    """A cell's variance is its column's factor times a weighted sum of its clues, which are not negative."""

    weights: Array  # (clues,)
    factors: Array  # (columns,), or (1,) if all share one
    scores: Array  # the misses in their standard deviations, sorted

    @classmethod
    def learnt(cls, misses: Array, clues: Array, columns: Array, width: int) -> "Calibration":
        """Gamma regression of the squared misses, by reweighted least squares.

        `clues` is (misses, clues). With a `width` of 0, all columns share one factor.
        """
        columns, width = columns * (width > 0), width or 1
        some = slice(None, None, len(misses) // MOST_MISSES + 1)
        squares, clues, columns = np.square(misses[some]) + 1e-24, clues[some], columns[some]
        counts, factors, variances = np.bincount(columns, minlength=width), np.ones(width), np.ones(len(squares))
        pull = np.sqrt([TRUST, 0]) if clues.shape[1] == 2 else 0 * clues[0]
        for _ in range(4):
            relative = np.vstack([clues / variances[:, None], pull / variances.mean()])
            weights = nnls(relative, np.append(np.minimum(squares / variances, WILDEST) / factors[columns], 0))[0]
            variances = np.maximum(clues @ weights, squares.mean() * 1e-4)
            ratios = np.minimum(squares / variances, WILDEST)
            factors = (np.bincount(columns, ratios, width) + PRIOR_MISSES) / (counts + PRIOR_MISSES)
        # Each miss is scored without its own pull on its factor, as a real hole's would be.
        others = factors[columns] * (counts[columns] + PRIOR_MISSES) - ratios
        scores = np.sqrt(squares / variances / others * (counts[columns] + PRIOR_MISSES - 1))
        # Rare large misses barely move such a fit, but they count in an RMSE.
        excess = squares.sum() / (variances @ factors[columns])
        return cls(weights * excess, factors, np.sort(scores) / math.sqrt(excess))

    def variances(self, clues: Array, columns: Array) -> Array:
        return np.asarray(clues @ self.weights * self.factors.take(columns, mode="clip"))

    def about(self, values: Array, variances: Array, scales: Array, level: float) -> Array:
        """Conformal lows and highs, within the bounds of each value's scales. Infinite if too few were held out."""
        place = max(math.ceil(level * (len(self.scores) + 1) - 1e-9), 1)
        if place > len(self.scores):
            return unbounded(len(values))
        with np.errstate(over="ignore"):
            reach = self.scores[place - 1] * np.sqrt(variances) * scales[:, SPREAD]
            return np.asarray(np.clip([values - reach, values + reach], scales[:, LOW], scales[:, HIGH]))


def unbounded(count: int) -> Array:
    return np.array([[-np.inf], [np.inf]]).repeat(count, axis=1)


def clues_of(known: Observed, cells: Indices, variances: Array | None) -> Array:
    """(cells, clues). A model's own variances, or else how few entries lie in each row, column or fibre of a cell."""
    if variances is not None:
        return np.column_stack([np.ones(len(variances)), variances])
    inverses = [1 / (1.0 + _in_fibres(known, cells, mode)) for mode in range(len(cells))]
    return np.column_stack([np.ones(len(cells[0])), *inverses, *np.sqrt(inverses)])


def clues_in_order(holes: Holes, variances: Array | None) -> Array:
    """(holes, clues), for those with neighbours, in their series' own scales. None falls deeper in a gap."""
    depths = holes.depths[:, None]
    shapes = np.hstack([np.ones_like(depths), np.minimum(depths, [2, 4, 8, 20]), np.sqrt(depths)])
    in_blackout, at_end = holes.in_blackout[:, None], holes.at_end[:, None]
    kinds = np.hstack([shapes * in_blackout, shapes * ~in_blackout, depths ** [0, 1] * at_end])
    if variances is None:
        return kinds
    return np.hstack([kinds, shapes * (variances / holes.scales**2)[:, None]])


def _in_fibres(known: Observed, cells: Indices, mode: int) -> Array:
    strides = np.cumprod([1, *known.shape[:-1]]) * (np.arange(len(cells)) != mode)
    given, asked = (sum(map(np.multiply, indices, strides)) for indices in (known.indices, cells))
    given = np.sort(given)
    return np.asarray(np.searchsorted(given, asked, "right") - np.searchsorted(given, asked))
