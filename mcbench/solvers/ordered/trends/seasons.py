"""The lengths of seasons, from the periodogram of the series' changes."""

import numpy as np
from scipy import fft, ndimage

from mcbench.linalg.arrays import Array
from mcbench.solvers.ordered.trends.series import Series
from mcbench.solvers.ordered.trends.states import StateSpace, first_guess

HARMONICS, MOST_HARMONICS = 6, 12  # that a season always has, and if they stand out
CALENDAR = 4, 5, 7, 12, 24, 48, 365.25 / 7, 96, 144, 168, 288, 365.25  # in steps from five minutes to a quarter
LONGEST = 400  # steps of any other period
EVIDENCE = 7.0, 15.0  # the scores that a first season needs, and a second
MORE_IF_UNUSUAL = 6.0
STANDS_OUT = 3.0  # a score
PADDING = 8
SPARSEST = 50  # steps for each cell


def harmonics(series: Series) -> Array:
    """Their frequencies, in cycles for each step. A season is a period whose harmonics stand out from their band."""
    steps = np.rint(series.times - series.times[series.starts[series.owners]]).astype(int)
    length = int(steps.max()) + 1
    usual = [period for period in CALENDAR if 2 * period <= length]
    if not usual or len(series) * length > SPARSEST * len(steps):
        return np.zeros(0)
    filled = StateSpace(series, np.zeros(0)).smoothed(first_guess(0)).means
    changes = np.zeros((len(series), length))
    changes[series.owners, steps] = np.diff(filled, prepend=0) * (steps > 0)
    scores = _scores(changes - changes.mean(axis=1, keepdims=True))
    frequencies = fft.rfftfreq(PADDING * length)

    periods = [*usual, *range(2, min(length // 3, LONGEST) + 1)]
    candidates = [np.arange(1, min(period // 2, MOST_HARMONICS) + 1) / period for period in periods]
    handicaps = MORE_IF_UNUSUAL * (np.arange(len(periods)) >= len(usual))
    found = np.zeros(0)
    for needed in EVIDENCE:
        # The first harmonic counts twice, or a multiple of a period would do as well as the period.
        totals = [np.interp([own[0], *own], frequencies, scores).sum() for own in candidates] - handicaps
        if totals.max() < needed:
            break
        best = candidates[totals.argmax()]
        best = best[(np.arange(len(best)) < HARMONICS) | (np.interp(best, frequencies, scores) > STANDS_OUT)]
        scores[np.abs(frequencies - best[:, None]).min(axis=0) < 2 / length] = -1
        found = np.append(found, [own for own in best if not np.isclose(own, found).any()])
    return found


def _scores(changes: Array) -> Array:
    """For each frequency: about zero on average, and more as its power exceeds that of those around it."""
    length = changes.shape[1]
    power = np.square(np.abs(fft.rfft(changes, PADDING * length))).mean(axis=0) + 1e-12
    band = PADDING * int(np.clip(length / 8, 9, 31))
    usual = ndimage.median_filter(power, band, mode="mirror") / np.log(2)
    return np.asarray(3 * np.log(np.maximum(power / usual, 1)) - 1)
