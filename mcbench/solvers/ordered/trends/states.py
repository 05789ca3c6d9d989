"""A structural model after Harvey (1989): a sum of independent parts in continuous time, each with a variance."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mcbench.linalg.arrays import Array
from mcbench.linalg.cpu.kalman import simulate, smooth_each
from mcbench.linalg.threads import over_rows
from mcbench.solvers.ordered.trends.series import Series, moderated

# The parts, each of which has a variance. Those of a season's harmonics follow, and then the regressors'.
LEVEL, NOISE, WALK, SHORT_SWING, LONG_SWING, SHORT_SLOPE, LONG_SLOPE, DRIFT, SEASON_WALK, PARTS = range(10)
FIRST_GUESS = 1e6, 0.1, 0.1, 0.1, 0.3, 0.1, 0.1, 0.1, 0.003  # The level's is not tuned: it leaves the level free.
LEAST, MOST = 1e-7, 1e5
SWINGS, SLOPES = (2.0, 16.0), (2.0, 12.0, 200.0)  # the steps in which they are forgotten
ROUNDS = 12
GAP_PRECISION = 1024


class Pair(NamedTuple):
    """Two states. `moves` and `shocks` are (2, 2), of arrays with a number for each gap."""

    seen: tuple[int, int]  # what each adds to the series
    moves: list[list[Array]]
    shocks: list[list[Array]]
    first_shocks: tuple[int, int]
    parts: tuple[int, int, int, int]  # whose variances scale the first shocks, and the later ones


def _pairs(gaps: Array, frequencies: Array, regressors: int) -> Iterator[Pair]:
    zero, one = 0 * gaps, 0 * gaps + 1
    yield Pair((1, 1), [[zero, zero], [zero, one]], [[one, zero], [zero, gaps]], (1, 1), (NOISE, LEVEL, NOISE, WALK))
    short, long = (np.exp(-gaps / memory) for memory in SWINGS)
    shocks = [[1 - short**2, zero], [zero, 1 - long**2]]
    yield Pair((1, 1), [[short, zero], [zero, long]], shocks, (1, 1), (SHORT_SWING, LONG_SWING) * 2)
    for part, memory in enumerate(SLOPES, SHORT_SLOPE):  # the integral of an Ornstein-Uhlenbeck process
        lost = -np.expm1(-gaps / memory)
        level = memory**2 * (2 * gaps / memory - 2 * lost - lost**2).clip(0)
        shocks = [[level, memory * lost**2], [memory * lost**2, lost * (2 - lost)]]
        yield Pair((1, 0), [[one, memory * lost], [zero, 1 - lost]], shocks, (0, 1), (part,) * 4)
    for part, frequency in enumerate(frequencies, PARTS):
        cos, sin = np.cos(2 * np.pi * frequency * gaps), np.sin(2 * np.pi * frequency * gaps)
        parts = part, part, SEASON_WALK, SEASON_WALK
        yield Pair((1, 0), [[cos, sin], [-sin, cos]], [[gaps, zero], [zero, gaps]], (1, 1), parts)
    first = PARTS + len(frequencies)
    for part in range(first, first + regressors, 2):  # their coefficients
        yield Pair((0, 0), [[one, zero], [zero, one]], [[zero, zero], [zero, zero]], (1, 1), (part, part + 1) * 2)


class Smoothed(NamedTuple):
    """Each series has the scale, a factor on all the variances, that suits it best."""

    means: Array  # (cells,)
    variances: Array
    surprise: float  # minus the log likelihood
    found: Array  # (parts,): the sums of the squared shocks that smoothing finds
    expected: Array  # and those that it should find


class StateSpace:
    """For series whose changes are of about the size 1."""

    def __init__(self, series: Series, frequencies: Array) -> None:
        self._series = series
        # Gaps are rounded, so that few differ. The first of a series is from nowhere.
        fractions, exponents = np.frexp(np.diff(series.times, prepend=0).clip(0))
        gaps = np.ldexp(np.rint(GAP_PRECISION * fractions) / GAP_PRECISION, exponents)
        gaps[series.starts[:-1]] = -1
        distinct, self._gaps = np.unique(gaps, return_inverse=True)
        pairs = list(_pairs(distinct.clip(0), frequencies, series.regressors.shape[1]))
        self._moves = np.moveaxis(np.concatenate([pair.moves for pair in pairs]), 2, 0).copy()
        self._shocks = np.moveaxis(np.concatenate([pair.shocks for pair in pairs]), 2, 0).copy()
        self._shocks[0] = np.vstack([np.diag(pair.first_shocks) for pair in pairs])
        self._seen = np.array([pair.seen for pair in pairs if any(pair.seen)], float).ravel()
        self._parts = np.hstack([np.reshape(pair.parts, (2, 2)) for pair in pairs])

    def smoothed(self, variances: Array) -> Smoothed:
        """`variances` are the parts'."""
        series, parts = self._series, self._parts
        model = self._seen, series.regressors, series.jumps, self._gaps, self._moves, self._shocks, variances[parts]
        moments, totals = np.empty((2, len(series.values))), np.empty((len(series), 2))
        sums = np.zeros((len(series), 2, *parts.shape))

        def piece(lo: int, hi: int) -> None:
            smooth_each(series.values, series.starts[lo : hi + 1], *model, moments, sums[lo:hi], totals[lo:hi])

        over_rows(piece, series.starts, 8 * len(series.values) * parts.shape[1] ** 2)
        squares, logs = totals.T
        freedom = (series.counts - 1).clip(0)  # the level takes one
        scales = (squares / freedom.clip(1)).clip(1e-6)
        found = np.bincount(parts.ravel(), np.tensordot(1 / scales, sums[:, 0], 1).ravel(), len(variances))
        expected = np.bincount(parts.ravel(), sums[:, 1].sum(axis=0).ravel(), len(variances))
        surprise = float(freedom @ np.log(scales) + logs.sum()) / 2
        scales = moderated(squares, freedom, np.zeros(len(series)))
        return Smoothed(moments[0], moments[1].clip(0) * scales[series.owners], surprise, found, expected)

    def simulated(self, variances: Array, rng: Generator) -> Array:
        """(cells,): series from the model, with no regressors, and with levels of zero."""
        variances = np.where(np.arange(len(variances)) == LEVEL, 0, variances)[self._parts]
        count, is_later = self._parts.shape[1] // 2, np.arange(len(self._shocks)).clip(max=1)
        shocks = self._shocks.reshape(-1, count, 2, 2)
        values, vectors = np.linalg.eigh(shocks)
        roots = np.sqrt(variances[is_later]).reshape(-1, count, 2, 1) * vectors * np.sqrt(values.clip(0))[..., None, :]
        found, noise = np.zeros(len(self._gaps)), rng.standard_normal((len(self._gaps), count, 2))
        simulate(self._gaps, self._moves.reshape(shocks.shape), roots, self._seen.reshape(count, 2), noise, found)
        return found

    def tuned(self, variances: Array) -> tuple[Array, float]:
        """The likeliest variances from this start, by MacKay's fixed point; and the surprise."""
        for _ in range(ROUNDS):
            result = self.smoothed(variances)
            ratios = (result.found + 1e-9) / (result.expected.clip(0) + 1e-9)
            variances = (variances * ratios.clip(0.1, 10)).clip(LEAST, MOST)
            variances[LEVEL] = FIRST_GUESS[LEVEL]
        return variances, result.surprise


def first_guess(harmonics: int) -> Array:
    return np.append(FIRST_GUESS, np.full(harmonics, 0.3))
