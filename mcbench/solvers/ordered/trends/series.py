"""Many series of one kind, each at times of its own."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator

from mcbench.linalg.arrays import Array

LONGEST = 1000  # steps of one series in a sample
LOG_EVIDENCE = 2.0  # the gain in log likelihood for which logarithms are taken
PRIOR_VALUES = 4  # that hold a series' variance to the usual one


@dataclass(frozen=True, eq=False)
class Series:
    """They lie one after the other."""

    values: Array  # (cells,), with NaN for the holes
    times: Array  # (cells,), in usual steps, and rising within a series
    starts: Array  # (series + 1,)
    regressors: Array  # (cells, an even number): what each may follow
    jumps: Array  # (cells,): the variance of a jump in the level, where one is suspected

    @classmethod
    def of(cls, x: Array, times: Array, starts: Array) -> Self:
        """From (rows, channels), whose rows are in groups that begin at `starts`."""
        height, width = x.shape
        starts = np.append(np.add.outer(height * np.arange(width), starts[:-1]), x.size)
        return cls(x.T.ravel(), np.tile(times.astype(float), width), starts, np.zeros((x.size, 0)), np.zeros(x.size))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def owners(self) -> Array:
        """(cells,)"""
        return np.arange(len(self)).repeat(np.diff(self.starts))

    @cached_property
    def is_known(self) -> Array:
        return np.asarray(~np.isnan(self.values))

    @cached_property
    def counts(self) -> Array:
        """(series,): their values."""
        return self.sums(self.is_known)

    @property
    def are_positive(self) -> Array:
        """(series,)"""
        return np.asarray((self.sums(self.values <= 0) == 0) & (self.counts > 0))

    def sums(self, cells: Array) -> Array:
        """(series,), over the known cells."""
        return np.bincount(self.owners, np.where(self.is_known, cells, 0), len(self))

    def means(self, cells: Array) -> Array:
        return np.asarray(self.sums(cells) / self.counts.clip(1))

    @cached_property
    def changes(self) -> Array:
        """(cells,): from the last value of the series; NaN for its first, and for a hole."""
        known, changes = np.flatnonzero(self.is_known), np.full(len(self.values), np.nan)
        changes[known[1:]] = np.where(np.diff(self.owners[known]), np.nan, np.diff(self.values[known]))
        return changes

    def sampled(self, size: int, rng: Generator) -> tuple[Array, Array]:
        """About `size` cells, in stretches from series that vary: their places, and where each stretch begins."""
        ranks = np.arange(len(self.values)) - self.starts[self.owners]
        stretches = np.cumsum(ranks % LONGEST == 0) - 1
        varies = np.bincount(stretches, np.nan_to_num(self.changes) != 0) > 0
        lengths, turns = np.bincount(stretches), rng.permutation(np.flatnonzero(varies))
        chosen = np.sort(turns[lengths[turns].cumsum() - lengths[turns] < size])
        return np.flatnonzero(np.isin(stretches, chosen)), np.append(0, lengths[chosen].cumsum())

    def subset(self, cells: Array, starts: Array) -> Self:
        return type(self)(self.values[cells], self.times[cells], starts, self.regressors[cells], self.jumps[cells])


class Scores(NamedTuple):
    """Series, or their logarithms, without their levels and over their sizes."""

    series: Series
    levels: Array  # (cells,), as are the others
    sizes: Array
    are_logs: Array

    @classmethod
    def of(cls, series: Series, takes_logs: bool, by_changes: bool = True) -> Self:
        """A series' size is the root mean square of its changes, or else its standard deviation."""
        owners, are_logs = series.owners, series.are_positive & takes_logs
        series = replace(series, values=np.log(series.values, out=series.values.copy(), where=are_logs[owners]))
        levels = series.means(series.values)
        deviations = series.values - levels[owners]
        squares = series.sums(np.nan_to_num(series.changes if by_changes else deviations) ** 2)
        sizes = np.empty(len(series))
        for own, amounts in (are_logs, 0 * levels), (~are_logs, levels):
            sizes[own] = np.sqrt(moderated(squares[own], series.counts[own] - 1, amounts[own]))
        scores = deviations / np.where(sizes > 0, sizes, np.inf)[owners]
        return cls(replace(series, values=scores), levels[owners], sizes[owners], are_logs[owners])

    @property
    def log_slopes(self) -> Array:
        """Of the values in the scores, which make likelihoods comparable."""
        logs = self.levels + self.sizes * self.series.values
        return np.asarray(np.log(np.where(self.sizes > 0, self.sizes, 1)) + self.are_logs * logs)

    def restored(self, means: Array, variances: Array) -> tuple[Array, Array]:
        means, variances = self.levels + self.sizes * means, self.sizes**2 * variances
        slopes = np.exp(np.minimum(means, 300) * self.are_logs)
        return np.where(self.are_logs, slopes, means), slopes**2 * variances


def moderated(squares: Array, freedom: Array, levels: Array) -> Array:
    """The variances of series of one kind, from their sums of squares. A short one's is held to what is usual.

    Among amounts, that grows as a power of the level, which is Taylor's law. They are zero if no series varies.
    """
    varies, freedom = squares > 1e-24 * freedom * (1 + levels**2), freedom.clip(0)
    if not (varies := varies & (freedom > 0)).any():
        return np.zeros(squares.shape)
    logs, sizes, power = np.log(squares[varies] / freedom[varies]), np.zeros(levels.shape), 0.0
    if levels[varies].min() > 0 and varies.sum() >= 5:
        sizes = np.log(levels.clip(levels[varies].min()))
        power = np.clip(np.cov(sizes[varies], logs)[0, 1] / (sizes[varies].var(ddof=1) + 1e-2), 0, 2)
    usual = power * sizes + np.median(logs - power * sizes[varies])
    weights = freedom[varies] / (freedom[varies] + PRIOR_VALUES)
    usual[varies] += weights * (logs - usual[varies])
    return np.asarray(np.exp(usual))
