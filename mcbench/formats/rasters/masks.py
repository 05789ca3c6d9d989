"""A mask as black and white."""

from functools import reduce
from pathlib import Path

import numpy as np

from mcbench.core.observed import Shape
from mcbench.errors import InputError
from mcbench.formats.rasters.base import brightest
from mcbench.formats.rasters.opening import open_raster
from mcbench.linalg.arrays import Array


def read_mask(path: Path, shape: Shape) -> Array:
    """Where it is white, to be broadcast to an array of that shape. White is over half of its largest value.

    In a picture, a colour marks the whole pixel: as white on a black ground, and as black on a white one.
    """
    raster = open_raster(path)
    values = raster.bands.astype(np.uint8) if raster.bands.dtype.kind == "b" else raster.bands
    values = values if values.dtype.kind == "u" else np.abs(np.nan_to_num(values.astype(np.float64)))
    values = brightest(raster.bands.dtype) - values if raster.ink else values
    is_white = values > values.max() / 2  # halfway, so that the ringing of a JPEG does not count
    is_colour = raster.suffixes[0] in (".png", ".jpg", ".tif") and is_white.shape[2] == 3 if raster.suffixes else True
    if is_white.ndim == 3 and (is_colour or (is_white == is_white[..., :1]).all()):
        bands = list(np.moveaxis(is_white, 2, 0))
        is_lit = reduce(np.logical_or, bands)
        is_white = reduce(np.logical_and, bands) if is_lit.all() else is_lit
        if raster.hidden.any() and not raster.hidden.all():  # strokes on a clear ground, which is their opposite
            is_white[raster.hidden[..., 0]] = is_white[~raster.hidden[..., 0]].mean() < 0.5
    if is_white.shape not in (shape, shape[:2]):
        sizes = [" x ".join(map(str, each)) for each in (is_white.shape, shape)]
        raise InputError(f"the mask {path} is {sizes[0]}, and what it masks is {sizes[1]}")
    return np.asarray(is_white.reshape(is_white.shape + (1,) * (len(shape) - is_white.ndim)))
