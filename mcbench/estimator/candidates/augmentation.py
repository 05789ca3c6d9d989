"""Proper draws from a mixture of Gaussians: data augmentation, after Tanner and Wong (1987).

It draws the holes given the model, and the model given the filled table, in turn.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator

from mcbench.core.models.mixture import Mixtures
from mcbench.estimator.facts import Watch
from mcbench.linalg.arrays import Array
from mcbench.solvers.matrix.gaussian_mixture import RIDGE

FEW_VALUES, REPEATS = 12, 5  # of a column of numbers that is drawn as a category is; and how often each comes
DONORS = 10  # the known cells among which a hole picks
NEAR = 0.25  # standard deviations of the residuals
FORGETTING, MOST_STEPS = 3, 40  # A chain forgets its start in about 1 / (the share of a column that is known) steps.


class Discrete(NamedTuple):
    """A category, or a column with few values. Its holes get one of those, where rounding would bias their shares."""

    columns: Array
    points: Array  # (values, columns)
    holes: Array  # their rows
    codes: Array  # (rows,): the point that each has now

    @classmethod
    def of(cls, table: Array, filled: Array, columns: Array) -> Self:
        """Each hole starts at the point that is nearest to its fill."""
        is_hole = np.isnan(table[:, columns[0]])
        known = table[np.ix_(~is_hole, columns)]
        points = known[np.unique(known @ np.sqrt(2.0 + np.arange(len(columns))), return_index=True)[1]]
        codes = (np.square(points).sum(axis=1) - 2 * filled[:, columns] @ points.T).argmin(axis=1)
        return cls(columns, points, np.flatnonzero(is_hole), codes)

    def redraw(self, model: Mixtures, filled: Array, members: Array, rng: Generator) -> None:
        """In place, by Bayes' rule: a point's share of a component, times the density of the rest of the row there."""
        (sizes,), (means,), (precisions,), own = model.sizes, model.means, model.precisions, self.columns
        counts = np.bincount(members * len(self.points) + self.codes, minlength=len(sizes) * len(self.points))
        counts = counts.reshape(len(sizes), -1)
        shares = rng.gamma(counts + counts.sum(axis=0) / counts.sum()) + 1e-300
        shares *= (sizes / shares.sum(axis=1))[:, None]
        rows, best = filled[self.holes], np.full(len(self.holes), -np.inf)
        rest = np.setdiff1d(np.arange(filled.shape[1]), own)
        for component, (share, mean, precision) in enumerate(zip(shares, means, precisions, strict=True)):
            block, residuals = precision[np.ix_(rest, rest)], rows[:, rest] - mean[rest]
            pulls = (self.points - mean[own]) @ precision[np.ix_(own, rest)]
            logs = np.log(share) - (np.linalg.solve(block, pulls.T).T * pulls).sum(axis=1) / 2 - residuals @ pulls.T
            logs += (np.linalg.slogdet(block)[1] - (residuals @ block * residuals).sum(axis=1, keepdims=True)) / 2
            logs += rng.gumbel(size=logs.shape)  # so that the greatest of all is a draw
            wins = logs.max(axis=1) > best
            best[wins], self.codes[self.holes[wins]] = logs[wins].max(axis=1), logs[wins].argmax(axis=1)
            members[self.holes[wins]] = component
        filled[np.ix_(self.holes, own)] = self.points[self.codes[self.holes]]


def augmented(start: Mixtures, table: Array, levels: tuple[int, ...], rng: Generator, watch: Watch) -> Array:
    """One draw of a table, from mixtures of its raw values. Its last columns are the categories' `levels`."""
    model = start.one(int(rng.integers(len(start.sizes))))
    filled, members = model.drawn(table, rng)
    discretes = [Discrete.of(table, filled, columns) for columns in _discrete_columns(table, levels)]
    is_continuous = np.isnan(table)
    for each in discretes:
        filled[np.ix_(each.holes, each.columns)] = each.points[each.codes[each.holes]]
        is_continuous[:, each.columns] = False
    known = np.mean(~np.isnan(table), axis=0)
    for _ in range(min(math.ceil(FORGETTING / known[known > 0].min()), MOST_STEPS)):
        model = _posterior_draw(model, filled, members, rng)
        for each in discretes:
            each.redraw(model, filled, members, rng)
        filled, members = model.drawn(np.where(is_continuous, np.nan, filled), rng)
        watch()
    for column in rng.permutation(np.flatnonzero(is_continuous.any(axis=0) & (known > 0))):
        holes = is_continuous[:, column]
        filled[holes, column] = _matched(model, filled, column, holes, rng)
    return filled


def _matched(model: Mixtures, filled: Array, column: int, holes: Array, rng: Generator) -> Array:
    """Each hole takes the residual of a known cell whose prediction is like its own: Schenker and Taylor (1996).

    So it has the skew and the spread that the data has there, which Gaussians may lack.
    """
    others, values = filled.copy(), filled[:, column]
    others[:, column] = np.nan
    means = model.moments(others)[0]
    pool = rng.choice(np.flatnonzero(~holes), np.sum(~holes))  # a bootstrap, since the residuals are uncertain too
    pool = pool[np.argsort(means[pool])]
    places, window = np.searchsorted(means[pool], means[holes]), min(DONORS, len(pool))
    donors = pool[(places - window // 2).clip(0, len(pool) - window) + rng.integers(window, size=len(places))]
    # A value that repeats, such as a zero, is taken as it is from a donor that is near enough.
    shifts, spread = means[holes] - means[donors], np.std(values[pool] - means[pool])
    distinct, counts = np.unique(values[~holes], return_counts=True)
    is_copied = np.isin(values[donors], distinct[counts >= REPEATS]) & (np.abs(shifts) < NEAR * spread)
    return np.asarray(values[donors] + np.where(is_copied, 0, shifts))


def _discrete_columns(table: Array, levels: tuple[int, ...]) -> list[Array]:
    """Of those with holes."""
    numbers, counts = table.shape[1] - sum(levels), np.sum(~np.isnan(table), axis=0)
    groups = np.split(np.arange(table.shape[1]), np.cumsum([1] * numbers + [*levels]))

    def has_few(column: int) -> bool:
        values = table[~np.isnan(table[:, column]), column]
        return len(np.unique(values)) <= max(min(FEW_VALUES, len(values) / REPEATS), 2)

    holed = [own for own in groups if len(own) and 0 < counts[own[0]] < len(table)]
    return [own for own in holed if own[0] >= numbers or has_few(own[0])]


def _posterior_draw(like: Mixtures, filled: Array, members: Array, rng: Generator) -> Mixtures:
    """Normal-Wishart for each component, whose prior is a few rows with the pooled covariance."""
    count, width = like.means.shape[1:]
    sizes, means, scatters = (
        np.bincount(members, minlength=count),
        like.means[0].copy(),
        np.zeros_like(like.precisions[0]),
    )
    for component in np.flatnonzero(sizes):
        rows = filled[members == component]
        means[component] = rows.mean(axis=0)
        rows -= means[component]
        scatters[component] = rows.T @ rows
    prior, pooled = width + 1, (scatters.sum(axis=0) + RIDGE * np.eye(width)) / len(filled)
    # Bartlett's decomposition.
    roots = np.tril(rng.standard_normal(scatters.shape), -1)
    roots += np.eye(width) * np.sqrt(rng.chisquare((sizes + prior)[:, None] - np.arange(width)))[:, None]
    roots = np.linalg.solve(np.linalg.cholesky(scatters + prior * pooled).mT, roots)
    shifts = np.linalg.solve(roots.mT, rng.standard_normal((count, width, 1)))[..., 0]
    means += shifts / np.sqrt(sizes.clip(1))[:, None]
    return Mixtures(like.marginals, rng.gamma(sizes + 1 / count)[None] + 1e-9, means[None], (roots @ roots.mT)[None])
