"""A stationary Gaussian process with a learnt spectrum, for long series and for cubes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from mcbench.estimator.arranged import Arranged
from mcbench.estimator.candidates.base import Moments, Task, Trial, candidate
from mcbench.estimator.candidates.smoothers.base import FEWEST_IF_UNSURE, Smoother, trial_of
from mcbench.estimator.facts import Watch
from mcbench.estimator.order import APART
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array
from mcbench.solvers.ordered.kriging import BANDS
from mcbench.solvers.ordered.spectral_gp import Process
from mcbench.solvers.ordered.spectrum import Spectrum

FEWEST_STEPS = 32  # to learn a spectrum from
BETWEEN_GROUPS = 8  # steps
MOST_STRETCH = 3  # steps of the grid for each row

stored("process")(Process)
stored("spectrum")(Spectrum)


@stored("spectral")
@dataclass(frozen=True, eq=False)
class Spectral(Smoother):
    process: Process

    def smooth(self, arranged: Arranged, watch: Watch) -> Moments:
        grid, places, levels = _on_grid(arranged)
        return Moments(self.process.filled(grid)[places] + levels)

    def misses(self, arranged: Arranged, rng: Generator) -> Array:
        grid, places, _ = _on_grid(arranged)
        return self.process.misses(grid, rng)[places]

    def describe(self) -> str:
        return "a Gaussian process over neighbours, with a learnt spectrum"

    def is_sound(self) -> bool:
        channels = self.arranged.x.shape[-1] if self.arranged else self.process.spreads.size
        return super().is_sound() and self.process.spreads.shape == (channels,) and self.process.is_sound()


@candidate("spectral", turn=10, uses_neighbours=True, can_draw=True)
def spectral(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    if not task.arranged:
        return None
    x, order = task.arranged.x, task.arranged.order
    # On a photograph it costs ten times the kriging, and adds next to nothing.
    is_cube = order.is_picture and x.shape[-1] > BANDS + 1
    is_long = order.has_time and len(x) >= (FEWEST_STEPS if order.is_sure else FEWEST_IF_UNSURE)
    if not (is_cube or is_long):
        return None

    def fit(arranged: Arranged) -> Spectral:
        return Spectral(task.data.shape, arranged, Process.learnt(_on_grid(arranged)[0], rng, task.setup.watch))

    return trial_of(task, fit)


def _on_grid(arranged: Arranged) -> tuple[Array, Array | slice, Array | float]:
    """Even steps, of which the absent ones are holes; each row's place among them; and the levels that were taken off.

    The groups follow each other, at one level.
    """
    x, order = arranged.x, arranged.order
    if order.is_picture:
        return x, slice(None), 0.0
    gaps = np.diff(order.times)
    gaps = np.append(0, np.where(gaps > APART / 2, BETWEEN_GROUPS, np.rint(gaps).clip(1)))
    longest = next(cap for cap in (1e4, 1e3, 100, 10, MOST_STRETCH) if gaps.clip(max=cap).mean() <= MOST_STRETCH)
    places, levels = np.cumsum(gaps.clip(max=longest)).astype(int), order.repeated(order.levels(x))
    grid = np.full((places[-1] + 1, x.shape[1]), np.nan)
    grid[places] = np.where(np.abs(x - levels) < 1e-12, 0, x - levels)  # so that a constant has no spread
    return grid, places, levels
