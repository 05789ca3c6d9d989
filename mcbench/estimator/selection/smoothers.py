"""The candidates that use an order. Each fills an arranged array, and may tell the scale of its errors."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from mcbench.estimator.candidates.base import Moments
from mcbench.estimator.facts import Watch
from mcbench.estimator.order import APART, Order
from mcbench.linalg.arrays import Array
from mcbench.solvers.ordered.interpolation import straight_lines
from mcbench.solvers.ordered.kriging import BANDS, kriged
from mcbench.solvers.ordered.spectral_gp import smoothed

Smoother = Callable[[Array, Order, Generator, Watch], Moments]

# The steps to learn a spectrum from. A short table whose order is not sure is more often sorted than a series.
FEWEST_STEPS, FEWEST_IF_UNSURE = 32, 500
BETWEEN_GROUPS = 8  # steps
MOST_STRETCH = 3  # steps of the grid for each row


def smoothers_for(order: Order, x: Array) -> dict[str, Smoother]:
    """By their names in the summary. The first is the cheapest."""
    first = {"kriging": _kriging} if order.is_picture else {"straight lines": _lines}
    fewest = FEWEST_STEPS if order.is_sure else FEWEST_IF_UNSURE
    # On a photograph the spectrum costs ten times the kriging, and adds next to nothing.
    has_spectrum = x.shape[-1] > BANDS + 1 if order.is_picture else len(x) >= fewest
    return {**first, **({"a Gaussian process": _spectral} if has_spectrum else {})}


def _lines(x: Array, order: Order, rng: Generator, watch: Watch) -> Moments:
    return Moments(straight_lines(x, order.times))


def _kriging(x: Array, order: Order, rng: Generator, watch: Watch) -> Moments:
    return Moments(*kriged(x, watch))


def _spectral(x: Array, order: Order, rng: Generator, watch: Watch) -> Moments:
    """A series goes on an even grid, where absent steps are holes. Its groups follow each other, at one level."""
    if order.is_picture:
        return Moments(smoothed(x, rng, watch))
    gaps = np.diff(order.times, prepend=-APART)
    starts, groups = np.flatnonzero(gaps > APART / 2), np.cumsum(gaps > APART / 2) - 1
    gaps = np.where(gaps > APART / 2, BETWEEN_GROUPS, np.rint(gaps).clip(1))
    longest = next(cap for cap in (1e4, 1e3, 100, 10, MOST_STRETCH) if gaps.clip(max=cap).mean() <= MOST_STRETCH)
    places = np.cumsum(gaps.clip(max=longest)).astype(int)
    levels = (np.add.reduceat(np.nan_to_num(x), starts) / np.add.reduceat(~np.isnan(x), starts, dtype=int).clip(1))[
        groups
    ]
    grid = np.full((places[-1] - places[0] + 1, x.shape[1]), np.nan)
    grid[places - places[0]] = x - levels
    return Moments(smoothed(grid, rng, watch)[places - places[0]] + levels)
