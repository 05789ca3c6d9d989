from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import ndimage
from scipy.special import k1

from mcbench.linalg.arrays import Array
from mcbench.linalg.cpu.kriging import krige
from mcbench.linalg.threads import over_range
from mcbench.solvers.base import solver
from mcbench.solvers.ordered.base import ORDERED, Filler

# Lengths are in pixels.
STRIDE = 3  # between the centres of neighbourhoods, each of which predicts as far
RADIUS = 12
NEIGHBOURS = 60  # values
BANDS = 3  # that are kriged together
DIRECTIONS = 14  # with the two round covariances, a whole number of vectors
ACROSS, ALONG, ROUND = 6.0, 48.0, 9.0  # the ranges of an edge, and of a patch with no direction
CHROMA = 0.03  # the variance of the bands' differences over that of their mean
HEAT = 0.5  # a neighbourhood is wider than what it has in common, so its likelihood counts for less


@solver("kriging", solves=ORDERED)
class Kriging(Filler):
    """Local kriging over the first two modes, under a mixture of covariances that run in all directions."""

    def fill(self, x: Array, rng: Generator) -> Array:
        return kriged(x.reshape(*x.shape[:2], -1))[0].reshape(x.shape)


def kriged(x: Array, watch: Callable[[], object] = lambda: None) -> tuple[Array, Array]:
    """For x of (height, width, bands): its holes filled, and at each the squared scale of the values around it."""
    found = []
    for bands in np.array_split(x, -(-x.shape[2] // BANDS), axis=2):
        masked = np.ma.masked_invalid(bands)
        levels = masked.mean(axis=(0, 1)).filled(0)
        unit = float(np.ma.filled((masked - levels).std(), 0)) or 1.0
        means, scales = _at_all_scales((bands - levels) / unit)
        found.append([np.where(masked.mask, levels + unit * means, bands), unit**2 * scales])
        watch()
    filled, scales = np.concatenate(found, axis=3)
    return filled, scales


def _at_all_scales(x: Array) -> Array:
    """Deep in a wide hole, the nearest values lie all on one side, so a copy of half the size takes over."""
    holes, (height, width, bands) = np.isnan(x), x.shape
    near = ndimage.maximum_filter(holes.any(axis=2), 2 * STRIDE - 1)
    centres, sums = STRIDE * np.argwhere(near[::STRIDE, ::STRIDE]), np.zeros((*x.shape, 3))
    (table, logs), spiral, x = _covariances(bands), _spiral(), np.ascontiguousarray(x)
    # Strips in even places never touch, so threads can share the sums, and their number changes nothing.
    strips = np.split(centres, np.searchsorted(centres[:, 0], np.arange(0, height, 4 * STRIDE)))
    for apart in strips[::2], strips[1::2]:

        def piece(lo: int, hi: int, apart: list[Array] = apart) -> None:
            for strip in apart[lo:hi]:
                krige(x, strip, spiral, STRIDE, NEIGHBOURS, table, logs, HEAT, sums)

        over_range(piece, len(apart), len(centres) * NEIGHBOURS**3)
    found = np.moveaxis(sums[..., 1:] / np.maximum(sums[..., :1], 1e-300), 3, 0)
    if not holes.all():
        depth = ndimage.distance_transform_edt(holes.all(axis=2))[..., None]
        if (share := np.clip(depth / STRIDE - 1.5, 0, 1)).any():
            padded = np.pad(x, ((0, height % 2), (0, width % 2), (0, 0)), constant_values=np.nan)
            blocks = np.ma.masked_invalid(padded).reshape(len(padded) // 2, 2, -1, 2, bands).mean(axis=(1, 3))
            coarse = _at_all_scales(blocks.filled(np.nan))
            coarse[0] = np.where(blocks.mask, coarse[0], blocks.data)
            wide = ndimage.zoom(coarse, (1, 2, 2, 1), order=1, mode="nearest", grid_mode=True)[:, :height, :width]
            found += share * (wide - found)
    return found


@cache
def _spiral() -> Array:
    """(places, 2): the offsets within RADIUS, the nearest first."""
    offsets = np.argwhere(np.ones((2 * RADIUS + 1,) * 2)) - RADIUS
    squares = np.square(offsets).sum(axis=1)
    return np.ascontiguousarray(offsets[np.argsort(squares, kind="stable")[: np.sum(squares <= RADIUS**2)]])


@cache
def _covariances(bands: int) -> tuple[Array, Array]:
    """Whittle's, along each direction and round, and a rough one for texture; with their log weights."""
    down, right = np.mgrid[-2 * RADIUS : 2 * RADIUS + 1, -2 * RADIUS : 2 * RADIUS + 1][..., None]
    angles, radius = np.arange(DIRECTIONS) * np.pi / DIRECTIONS, np.hypot(down, right)
    along, across = down * np.sin(angles) + right * np.cos(angles), down * np.cos(angles) - right * np.sin(angles)
    distances = np.dstack([np.hypot(along / ALONG, across / ACROSS), radius / ROUND]).clip(1e-9)
    spatial = np.dstack(
        [distances * k1(distances) + 1e-3 * (radius == 0), np.exp(-radius / ROUND) + 0.05 * (radius == 0)]
    )
    colours = 1 + CHROMA * (np.eye(bands) - 1 / bands)
    # The constant leaves each band's local level free.
    table = spatial[:, :, None, None] * colours[..., None] + 3 * np.eye(bands)[..., None]
    return np.ascontiguousarray(table), np.repeat([0.0, 1.0], [DIRECTIONS, 2])
