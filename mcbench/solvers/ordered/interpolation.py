"""The textbook's interpolations, as baselines."""

from importlib.util import find_spec

import numpy as np
from numpy.random import Generator

from mcbench.errors import how_to_install
from mcbench.linalg.arrays import Array
from mcbench.solvers.base import solver
from mcbench.solvers.ordered.base import ORDERED, Filler


def straight_lines(x: Array, times: Array) -> Array:
    """For x of (steps, channels), at rising `times`. The ends stay level, and an empty channel is zero."""
    filled = np.nan_to_num(x)
    for channel, holes in zip(filled.T, np.isnan(x).T, strict=True):
        if not holes.all():
            channel[holes] = np.interp(times[holes], times[~holes], channel[~holes])
    return np.asarray(filled)


@solver("linear", solves=ORDERED)
class Linear(Filler):
    """Straight lines along the first mode."""

    def fill(self, x: Array, rng: Generator) -> Array:
        return straight_lines(x.reshape(len(x), -1), np.arange(len(x))).reshape(x.shape)


@solver("biharmonic", solves=ORDERED)
class Biharmonic(Filler):
    """scikit-image's biharmonic inpainting over the first two modes, a band at a time."""

    def fill(self, x: Array, rng: Generator) -> Array:
        from skimage.restoration import inpaint_biharmonic

        bands = np.moveaxis(x.reshape(*x.shape[:2], -1), 2, 0).copy()
        for band in bands:
            holes = np.isnan(band)
            band[:] = 0 if holes.all() else inpaint_biharmonic(np.nan_to_num(band), holes)
        return np.moveaxis(bands, 0, 2).reshape(x.shape)

    def missing(self) -> str | None:
        return None if find_spec("skimage") else f"biharmonic needs scikit-image; {how_to_install('images')}"
