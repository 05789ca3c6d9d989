"""Telling and writing the cubes that `rasters` reads from .mat and ENVI files."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.io import loadmat, savemat

from mcbench.errors import InputError
from mcbench.files import atomic
from mcbench.formats.matlab import Matlab
from mcbench.formats.rasters import ARRAY_MAGIC, companions, needs, plain_header, read_raster
from mcbench.formats.streams import File, head, parsing
from mcbench.linalg.arrays import Array

TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz")  # which may lie beside a cube of the same name
# What says how the old file was laid out, or would make holes of the fills.
LAYOUT = ("data type", "interleave", "byte order", "header offset", "data ignore value")


def is_cube(file: File) -> bool:
    """Whether it is ENVI's, or a MATLAB or HDF5 file with dense arrays in the place of a sparse matrix."""
    start = head(file.path, 128)
    if start.startswith(b"MATLAB") and start[126:] in (b"IM", b"MI"):
        with parsing(file, "a MATLAB file"):
            return not Matlab(file).matrices()
    return start.startswith(b"\x89HDF") or _envi_header(file.path) is not None


def _envi_header(path: Path) -> Path | None:
    if path.suffix.lower() in TABLES or head(path, 8).startswith((*ARRAY_MAGIC, b"MATLAB")):
        return None
    header, *data = companions(path)
    return header if data and b"ENVI" in head(header, 32).replace(b"\0", b"") else None  # in any encoding


def check_cube_output(path: Path, source: File) -> None:
    if path.suffix.lower() == ".hdr":
        written = [own for own in (path, path.with_suffix(".img")) if own.exists()]
        if not (path.exists() and path.samefile(source.path)) and any(
            own.samefile(read) for own in written for read in companions(source.path)
        ):
            raise InputError(f"{path} and its .img would replace a part of {source.path}; choose another name")
    if path.exists() and path.samefile(source.path) and head(path, 10).startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise InputError(f"this result would replace all that {path} holds; choose another name")


def write_cube(path: Path, array: Array, source: File) -> None:
    """A source of the same format passes on its other variables, or its header's wavelengths and the like."""
    if path.suffix.lower() == ".mat":
        found, name = {}, source.member or "cube"
        if head(source.path, 8) == b"MATLAB 5":
            found = {key: item for key, item in loadmat(source.path).items() if not key.startswith("__")}
            read = read_raster(source.path, source.member)
            alike = (
                key
                for key, item in found.items()
                if item.dtype == read.dtype and np.atleast_3d(item).shape == read.shape
            )
            name = source.member or next(alike)
        with atomic(path) as partial, partial.open("wb") as file:
            savemat(file, found | {name: array})
        return
    envi, about = needs("spectral.io.envi"), {}
    if header := _envi_header(source.path):
        with plain_header(header) as copy:
            about = {key: item for key, item in envi.read_envi_header(copy).items() if key not in LAYOUT}
    with TemporaryDirectory(dir=path.parent) as folder:
        envi.save_image(f"{folder}/cube.hdr", np.atleast_3d(array), metadata=about, interleave="bsq")
        Path(folder, "cube.img").replace(path.with_suffix(".img"))
        Path(folder, "cube.hdr").replace(path)
