"""What series share, from their changes, which are of low rank where their levels are not."""

from dataclasses import replace

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.solvers.ordered.trends.series import Series

FACTORS = 4
ROUNDS = 15
WILDEST = 4  # of a change that the loadings are learnt from, in the root mean square of its series' changes
FEWEST_VALUES = 5  # of a series, for its fills to count
SURE = 0.5  # the variance of a fill, in squared changes, under which it counts
LEAST_OWN = 0.02  # the share of a series' variance
SPARSEST = 4  # moments of all the series for each cell


def movements(series: Series, means: Array, variances: Array) -> tuple[Series, Array]:
    """The series with regressors: the sums of the leading factors of the others' changes, unless their times differ.

    Each series' own fills, with these `means` and `variances`, are a start. (cells,) tells how much of that remains.
    """
    moments, steps = np.unique(series.times, return_inverse=True)
    shape, cells = (len(moments), len(series)), (steps, series.owners)
    if len(series) < 2 or len(moments) < 4 or shape[0] * shape[1] > SPARSEST * len(steps):
        return series, np.ones(len(steps))
    levels, known = np.full(shape, np.nan), np.zeros(shape, bool)
    levels[cells] = means
    known[cells] = series.is_known | ((variances < SURE) & (series.counts >= FEWEST_VALUES)[series.owners])
    changes, is_sure = np.nan_to_num(np.diff(levels, axis=0)), known[1:] & known[:-1]
    sizes = np.sqrt(_mean_squares(changes, is_sure))
    changes /= np.where(sizes > 0, sizes, np.inf)
    # Where the series jump, each may do so in its own way, whatever it does at other times.
    jumps = np.append(0, _mean_squares(changes.T, is_sure.T) - WILDEST**2).clip(0)
    holes = ~is_sure & is_sure.any(axis=1, keepdims=True)  # Where no series is known, their own fills stay.
    imputed, loadings = _soft_imputed(changes.clip(-WILDEST, WILDEST), holes)
    # As in factor analysis, a series counts for more the less of it is its own.
    rest = imputed - imputed @ loadings[:, :1] @ loadings[:, :1].T
    weights = (_mean_squares(rest, is_sure) + LEAST_OWN) ** -0.5
    weights /= np.sqrt(np.mean(weights**2))
    changes *= weights
    imputed, loadings = _soft_imputed(imputed * weights, holes)

    sums = np.vstack([np.zeros(len(series)), np.where(is_sure, changes, imputed).cumsum(axis=0)])
    sums = (sums - sums.mean(axis=0)) / np.sqrt(len(series))
    own = sums[cells][:, None] * loadings[series.owners]
    followed = replace(series, regressors=(sums @ loadings)[steps] - own, jumps=jumps[steps])
    return followed, (1 - known.mean(axis=1))[steps] ** ROUNDS


def _mean_squares(x: Array, chosen: Array) -> Array:
    return np.asarray(np.sum(x**2, axis=0, where=chosen) / chosen.sum(axis=0).clip(1))


def _soft_imputed(x: Array, holes: Array) -> tuple[Array, Array]:
    """x with a low-rank fill, and its loadings (series, FACTORS). Each round takes a step of subspace iteration."""
    loadings = np.random.default_rng(0).standard_normal((x.shape[1], FACTORS + 1))
    for _ in range(ROUNDS):
        loadings, s, _ = np.linalg.svd(x.T @ np.linalg.qr(x @ loadings)[0], full_matrices=False)
        kept = 1 - (s[-1] / (s + 1e-12)) ** 2
        np.copyto(x, x @ loadings * kept @ loadings.T, where=holes)
    return x, np.pad(loadings, ((0, 0), (0, FACTORS)))[:, :FACTORS]
