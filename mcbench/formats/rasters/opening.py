"""Which format a raster has. It is told from the content, since names lie."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np

from mcbench.errors import InputError
from mcbench.formats.limits import check_cells
from mcbench.formats.matlab import Matlab
from mcbench.formats.rasters import envi, pictures, variables
from mcbench.formats.rasters.base import Files, Raster, brightest
from mcbench.formats.rasters.tiff import read_tiff
from mcbench.formats.streams import File, head, parsing
from mcbench.linalg.arrays import Array

TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
NPY_MAGIC, PNG_MAGIC, JPEG_MAGIC, HDF5_MAGIC = b"\x93NUMPY", b"\x89PNG", b"\xff\xd8\xff", b"\x89HDF"
ARRAY_MAGIC = (NPY_MAGIC, *TIFF_MAGIC, PNG_MAGIC, JPEG_MAGIC, HDF5_MAGIC)
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz")  # which may lie beside a cube of the same name
_BAND_SUFFIXES = (".png", ".tif", ".tiff", ".jpg", ".jpeg", ".bmp", ".pgm", ".npy")


def is_raster(file: File) -> bool:
    """A MATLAB file is one if it has dense arrays in the place of a sparse matrix."""
    start = head(file.path, 128)
    if start.startswith(b"MATLAB") and start[126:] in (b"IM", b"MI"):
        with parsing(file, "a MATLAB file"):
            return not Matlab(file).names()
    if start.startswith(ARRAY_MAGIC) or file.path.suffix.lower() in _TABLES:
        return start.startswith(ARRAY_MAGIC)
    header, *data = companions(file.path)
    return bool(data) and b"ENVI" in head(header, 32).replace(b"\0", b"")  # in any encoding


def companions(path: Path) -> tuple[Path, ...]:
    """All the files that decide what `path` reads as."""
    return envi.pair_of(path) or (path,)


def open_raster(path: Path, variable: str | None = None) -> Raster:
    with parsing(path, "an image or an array"):
        raster = _opened(path, variable, head(path, 16))
        array = raster.samples
    if array.dtype.kind not in "buif" or array.ndim < 2 or not array.size:
        raise InputError(f"{path} holds {array.dtype} of shape {array.shape}, not real numbers in 2 or more dimensions")
    return raster


def _opened(path: Path, variable: str | None, start: bytes) -> Raster:
    if start.startswith(NPY_MAGIC):
        check_cells(np.load(path, mmap_mode="r", allow_pickle=False).shape, path)
        return Raster(np.load(path, allow_pickle=False), (".npy",), as_npy, is_picture=False)
    if start.startswith((b"MATLAB 7.3", HDF5_MAGIC)):
        return variables.read_hdf5(path, variable, is_matlab=not start.startswith(HDF5_MAGIC))
    if start.startswith(b"MATLAB"):
        return variables.read_mat(path, variable)
    for magic, read in (TIFF_MAGIC, read_tiff), (PNG_MAGIC, pictures.read_png), (JPEG_MAGIC, pictures.read_jpeg):
        if start.startswith(magic):
            return read(path)
    return envi.read_envi(*pair) if (pair := envi.pair_of(path)) else pictures.read_other(path)


def as_npy(array: Array, out: Path) -> Files:
    np.save(file := io.BytesIO(), array)
    return {out: file.getvalue()}


def read_raster(path: Path, variable: str | None = None) -> Array:
    """(rows, columns, bands) as a viewer shows them, with no opacity, and NaN where the file declares no data."""
    if path.is_dir():
        return _bands(path)
    raster = open_raster(path, variable)
    if (array := raster.bands).ndim > 3:
        raise InputError(f"{path} holds {array.dtype} of shape {array.shape}, not real numbers in 2 or 3 dimensions")
    if array.dtype.kind == "b" and raster.is_picture:
        array = 255 * array.astype(np.uint8)
    if raster.ink:
        array = brightest(array.dtype) - array
    if raster.ink == "cmyk":
        array = (array[..., :3] * (array[..., 3:4] / brightest(array.dtype))).astype(array.dtype)
    return np.atleast_3d(np.where(raster.absent, np.nan, array) if raster.absent.any() else array)


def _bands(folder: Path) -> Array:
    """A file for each band, in the order of the numbers in their names."""

    def natural(path: Path) -> list[Any]:
        return [int(piece) if at % 2 else piece for at, piece in enumerate(re.split(r"([0-9]+)", path.name.lower()))]

    files = [file for file in folder.iterdir() if file.suffix.lower() in _BAND_SUFFIXES and file.name[0] != "."]
    rasters = {file: read_raster(file) for file in sorted(files, key=natural)}
    # Grey that was saved as colour is a band. A true colour picture is a preview.
    bands = {file: raster[..., 0] for file, raster in rasters.items() if _is_grey(raster)}
    if 2 * len(bands) <= len(rasters):
        raise InputError(f"{folder} is not a folder of bands: it needs a grey picture or a matrix for each")
    first, model = next(iter(bands.items()))
    for file, band in bands.items():
        if (band.shape, band.dtype) != (model.shape, model.dtype):
            raise InputError(f"{file} is {band.shape} of {band.dtype}, and {first} is {model.shape} of {model.dtype}")
    return np.dstack(list(bands.values()))


def _is_grey(raster: Array) -> bool:
    return raster.shape[2] == 1 or bool((raster == raster[..., :1]).all())
