"""The imputers that `mcbench.complete` is measured against. Each works on z-scores."""

import warnings
from collections.abc import Callable

import numpy as np
from sklearn.ensemble import RandomForestRegressor
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer, KNNImputer

from mcbench.linalg.arrays import Array

Imputer = Callable[[Array], Array]


def iterative(table: Array) -> Array:
    with warnings.catch_warnings(action="ignore"):  # that ten rounds did not settle it
        return np.asarray(IterativeImputer(random_state=0).fit_transform(table))


def gaussian_em(table: Array) -> Array:
    """One Gaussian, with a ridge of 0.3 rows on its covariance, for 50 steps or until the holes stand still."""
    (height, width), holes = table.shape, np.isnan(table)
    filled, unsure = np.nan_to_num(table), np.diag(holes.sum(axis=0).astype(float))
    for _ in range(50):
        mean, before = filled.mean(axis=0), filled.copy()
        precision = np.linalg.inv(((filled - mean).T @ (filled - mean) + unsure + 0.3 * np.eye(width)) / height)
        unsure = np.zeros((width, width))
        for row, missing in zip(filled, map(np.flatnonzero, holes), strict=True):
            block = np.ix_(missing, missing)
            covariance = np.linalg.inv(precision[block])
            row[missing] -= covariance @ (precision[missing] @ (row - mean))
            unsure[block] += covariance
        if np.abs(filled - before).max() < 1e-3:
            break
    return filled


def miss_forest(table: Array) -> Array:
    """Stekhoven and Bühlmann (2012): 100 trees that try the root of the columns, until the change first grows."""
    holes, filled, change = np.isnan(table), np.nan_to_num(table), np.inf
    counts = holes.sum(axis=0)
    for step in range(10):
        before = filled.copy()
        for column in np.argsort(counts)[np.count_nonzero(counts == 0) :]:
            others, missing = np.delete(filled, column, axis=1), holes[:, column]
            forest = RandomForestRegressor(100, max_features=int(table.shape[1] ** 0.5), random_state=step)
            filled[missing, column] = forest.fit(others[~missing], table[~missing, column]).predict(others[missing])
        last, change = change, np.square(filled - before).sum() / np.square(filled).sum()
        if change >= last:
            return before
    return filled


def _on_z_scores(imputer: Imputer) -> Imputer:
    def fill(table: Array) -> Array:
        mean, spread = np.nanmean(table, axis=0), np.nanstd(table, axis=0)
        return np.asarray(imputer((table - mean) / np.where(spread > 0, spread, 1)) * spread + mean)

    return fill


_ALL = {
    "KNN": KNNImputer().fit_transform,
    "Iterative": iterative,
    "Gaussian EM": gaussian_em,
    "missForest": miss_forest,
}
RIVALS = {name: _on_z_scores(imputer) for name, imputer in _ALL.items()}
