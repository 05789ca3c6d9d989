"""An array as its file stores it, and what the file says that its values mean."""

import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mcbench.errors import InputError, how_to_install, suggest
from mcbench.linalg.arrays import Array

Files = dict[Path, bytes]
ORIENTATION = 0x0112  # its tag in EXIF


def needs(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(f"this file needs the module {module}; {how_to_install('images')}") from error


class About(NamedTuple):
    """What may go into a file of another format, and the names of all else that the file holds."""

    profile: bytes | None = None
    exif: bytes | None = None
    dpi: tuple[float, float] | None = None
    others: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Raster:
    stored: Array  # a picture's is (height, width, samples)
    suffixes: tuple[str, ...] = ()  # of its format
    rewritten: Callable[[Array, Path], Files] | None = None  # its files under another name, with that as `stored`
    obstacle: str = ""  # why they cannot be written again, if so
    is_picture: bool = True
    palette: Array | None = None  # (colours, samples), among which the stored values are places
    alpha: tuple[int, ...] = ()  # the samples that are opacities
    key: tuple[int, ...] | None = None  # the colour that is transparent
    nodata: float | None = None
    orientation: int = 1  # as EXIF counts them
    ink: str = ""  # "grey" or "cmyk", if a greater value is darker
    about: About = field(default_factory=About)

    @cached_property
    def samples(self) -> Array:
        """Upright, with a palette looked up."""
        stored = upright(self.stored, self.orientation)
        return stored if self.palette is None else self.palette[stored[..., 0]]

    @cached_property
    def bands(self) -> Array:
        """The samples that are values."""
        return np.delete(self.samples, self.alpha, axis=-1) if self.alpha else self.samples

    @cached_property
    def hidden(self) -> Array:
        """(height, width, 1): the pixels that are wholly transparent. For an array, a plain False."""
        if self.key is not None:
            return np.asarray((self.samples == self.key).all(axis=-1, keepdims=True))
        return np.asarray((self.samples[..., self.alpha] == 0).all(axis=-1, keepdims=True) if self.alpha else False)

    @property
    def absent(self) -> Array:
        """Shaped like the `bands`: what is NaN or the file's own code for no data."""
        absent = self.bands != self.bands
        if self.nodata is not None:
            with np.errstate(over="ignore"):
                absent |= (
                    self.bands if self.palette is None else upright(self.stored, self.orientation)
                ) == self.nodata
        return np.asarray(absent)

    def filled(self, cells: Sequence[Array], values: Array) -> Array:
        """A copy of `stored`, with `values` in those cells of its bands. A transparent pixel there becomes opaque."""
        stored, (*pixels, band) = self.stored.copy(), cells
        samples = upright(stored, self.orientation) if self.palette is None else self.samples.copy()
        band = np.delete(np.arange(samples.shape[-1]), list(self.alpha))[band]
        samples[(*pixels, band)] = self._valid(values, samples.dtype)
        for sample in self.alpha:
            is_hidden = self.hidden[..., 0][tuple(pixels)]
            samples[..., sample][tuple(index[is_hidden] for index in pixels)] = brightest(samples.dtype)
        if self.key is not None:
            is_key = (samples[tuple(pixels)] == self.key).all(axis=-1)
            samples[..., 0][tuple(index[is_key] for index in pixels)] ^= 1
        if self.palette is not None:
            upright(stored, self.orientation)[..., 0][tuple(pixels)] = self._nearest(
                samples[tuple(pixels)], self.palette
            )
        return stored

    def _valid(self, values: Array, dtype: np.dtype) -> Array:
        """In that type, and never the code for no data."""
        if dtype.kind == "b":
            return np.asarray(values > 0.5)
        limits = np.finfo(dtype) if dtype.kind == "f" else np.iinfo(dtype)
        valid = (values if dtype.kind == "f" else np.rint(values)).clip(limits.min, limits.max).astype(dtype)
        if self.nodata is None or self.palette is not None or not (is_code := valid == self.nodata).any():
            return np.asarray(valid)
        is_up = (self.nodata == limits.min) | ((values[is_code] >= self.nodata) & (self.nodata < limits.max))
        if dtype.kind == "f":
            valid[is_code] = np.nextafter(valid[is_code], np.where(is_up, limits.max, limits.min))
        else:
            valid[is_code] = self.nodata + np.where(is_up, 1, -1)
        return np.asarray(valid)

    def _nearest(self, colours: Array, palette: Array) -> Array:
        from scipy.spatial import KDTree

        weights = np.where(np.isin(np.arange(palette.shape[1]), self.alpha), 1e3, 1)  # so that opacity stays
        usable = np.flatnonzero(np.arange(len(palette)) != self.nodata)
        return np.asarray(usable[KDTree(weights * palette[usable]).query(weights * colours)[1]])


def brightest(dtype: np.dtype) -> float:
    return np.iinfo(dtype).max if dtype.kind in "iu" else 1


def upright(array: Array, orientation: int) -> Array:
    """A view, as a viewer shows it."""
    if orientation in (5, 6, 7, 8):
        array = array.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        array = array[:, ::-1]
    return array[::-1] if orientation in (3, 4, 7, 8) else array


def chosen(shapes: dict[str, tuple[int, ...]], variable: str | None, path: Path) -> str:
    """Among a file's arrays: the only cube, or else the only matrix. Wavelengths and the like often lie beside it."""
    if variable is not None:
        if variable not in shapes:
            raise InputError(f"{path} has no array '{variable}'. {suggest(variable, shapes)}")
        return variable
    for order in 3, 2:
        names = [name for name, shape in shapes.items() if len(shape) == order and min(shape) > 1]
        if len(names) > 1:
            raise InputError(f"{path} holds several images; set `variable` to one of {', '.join(names)}")
        if names:
            return names[0]
    raise InputError(f"{path} holds no array of 2 or 3 dimensions")
