"""Holes in the shapes that ordered data gets."""

from typing import Literal

import numpy as np
from numpy.random import Generator

from mcbench.linalg.arrays import Array

Gaps = Literal["runs", "blackouts", "outages", "ends", "starts"]


def gaps(shape: tuple[int, ...], kind: Gaps, share: float, length: int, rng: Generator) -> Array:
    """A mask of (steps, series), in stretches of `length` steps.

    Runs and blackouts take `share` of the stretches, of each series by itself or of all at once. Outages take one
    stretch from `share` of the series, and ends and starts take the last or the first one from those.
    """
    steps, width = shape
    if kind in ("outages", "ends", "starts"):
        latest = max(steps - length, 0)
        starts = rng.integers(latest + 1, size=width) if kind == "outages" else latest * (kind == "ends")
        since = np.arange(steps)[:, None] - starts
        return np.asarray((since >= 0) & (since < length) & (rng.permutation(width) < max(round(share * width), 1)))
    count = -(-steps // length)
    turns = rng.permuted(np.tile(np.arange(count)[:, None], width if kind == "runs" else 1), axis=0)
    return np.broadcast_to((turns < max(round(share * count), 1)).repeat(length, axis=0)[:steps], shape)
