"""Files that hold an image, read as rows by columns by bands in the type that they store."""

import importlib
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.io import loadmat

from mcbench.errors import InputError, how_to_install, suggest
from mcbench.formats.streams import File, head, parsing, reading, text_blocks
from mcbench.linalg.arrays import Array

_BAND_SUFFIXES = (".png", ".tif", ".tiff", ".jpg", ".jpeg", ".bmp", ".pgm", ".npy")
_ENVI_SUFFIXES = ("", ".img", ".dat", ".raw", ".bin", ".bsq", ".bil", ".bip", ".hyspex", ".sli")
_ENVI_AXES = {"bsq": (2, 0, 1), "bil": (0, 2, 1), "bip": (0, 1, 2)}  # as stored, of rows, columns and bands
TIFF_MAGIC = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
NPY_MAGIC = b"\x93NUMPY"
PICTURE_MAGIC = (b"\x89PNG", b"\xff\xd8\xff")
ARRAY_MAGIC = (NPY_MAGIC, *TIFF_MAGIC, *PICTURE_MAGIC)


def needs(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(f"this file needs the module {module}; {how_to_install('images')}") from error


def companions(path: Path) -> tuple[Path, ...]:
    """All the files that decide what `path` reads as."""
    return _envi_pair(path) or (path,)


def read_raster(path: Path, variable: str | None = None) -> Array:
    with parsing(path, "an image"):
        array = _bands(path) if path.is_dir() else _read(path, variable)
    if array.dtype.kind not in "buif" or array.ndim not in (2, 3) or not array.size:
        raise InputError(f"{path} holds {array.dtype} of shape {array.shape}, not real numbers in 2 or 3 dimensions")
    return np.atleast_3d(array)


def _read(path: Path, variable: str | None) -> Array:
    """The format is told from the content, since names lie."""
    start = head(path, 32)
    if start.startswith(NPY_MAGIC):
        return np.asarray(np.load(path, allow_pickle=False))
    if start.startswith((b"MATLAB 7.3", b"\x89HDF")):
        with needs("h5py").File(path) as file:
            array = np.asarray(_choose(dict(file), variable, path))
        return array.T if start.startswith(b"MATLAB") else array  # which writes its axes in reverse
    if start.startswith(b"MATLAB"):
        return np.asarray(_choose(loadmat(path), variable, path))
    if start.startswith(TIFF_MAGIC):
        return _tiff(path)
    if start.startswith(b"\x89PNG") and start[24] == 16 and start[25] != 0:
        return _deep_png(path)
    if not start.startswith(PICTURE_MAGIC) and (pair := _envi_pair(path)):
        return _envi(*pair)
    return _picture(path)


def _choose(found: dict[str, Any], variable: str | None, path: Path) -> Any:
    """The only cube, or else the only matrix. Wavelengths and the like often lie beside it."""
    arrays = {name: item for name, item in found.items() if hasattr(item, "dtype") and item.dtype.kind in "buif"}
    if variable is not None:
        if variable not in arrays:
            raise InputError(f"{path} has no array '{variable}'. {suggest(variable, arrays)}")
        return arrays[variable]
    for order in 3, 2:
        names = [name for name, array in arrays.items() if array.ndim == order and min(array.shape) > 1]
        if len(names) > 1:
            raise InputError(f"{path} holds several images; set `variable` to one of {', '.join(names)}")
        if names:
            return arrays[names[0]]
    raise InputError(f"{path} holds no array of 2 or 3 dimensions")


def _picture(path: Path) -> Array:
    """Upright, with a palette looked up and transparency dropped."""
    with needs("PIL.Image").open(path) as stored:
        picture = needs("PIL.ImageOps").exif_transpose(stored)
        if picture.mode in ("1", "LA"):
            picture = picture.convert("L")
        elif picture.mode not in ("L", "F") and not picture.mode.startswith("I"):
            picture = picture.convert("RGB")
        return np.asarray(picture)


def _deep_png(path: Path) -> Array:
    """Pillow would keep only 8 bits of 16-bit colour."""
    array = np.asarray(needs("imagecodecs").png_decode(path.read_bytes()))
    return array[..., :-1] if array.shape[2] in (2, 4) else array


def _tiff(path: Path) -> Array:
    tifffile = needs("tifffile")
    with tifffile.TiffFile(path) as file:
        page, series = file.pages[0], file.series
        is_plain = page.photometric in (tifffile.PHOTOMETRIC.MINISBLACK, tifffile.PHOTOMETRIC.RGB)
        if len(file.pages) == 1 and page.bitspersample <= 8 and (not is_plain or "Orientation" in page.tags):
            return _picture(path)
        # Pages that were appended one by one are a series each.
        is_stack = len(series) > 1 and all(one.axes == "YX" and one.shape == series[0].shape for one in series)
        if is_stack:
            return np.dstack([one.asarray() for one in series])
        array, axes = series[0].asarray(), series[0].axes
        if axes.endswith("S") and page.extrasamples and page.extrasamples[-1] != 0:
            array = array[..., :-1]
    return np.moveaxis(np.asarray(array), (axes.index("Y"), axes.index("X")), (0, 1))


def _envi_pair(path: Path) -> tuple[Path, Path] | None:
    """The header and the data, given either."""
    if path.is_dir():
        return None
    with reading(path):
        siblings = {file.name.lower(): file for file in path.parent.iterdir() if file.is_file()}
    if path.suffix.lower() != ".hdr":
        header = siblings.get(f"{path.name}.hdr".lower()) or siblings.get(f"{path.stem}.hdr".lower())
        return (header, path) if header else None
    for suffix in _ENVI_SUFFIXES:
        if data := siblings.get(f"{path.stem}{suffix}".lower()):
            return path, data
    raise InputError(f"{path} is an ENVI header with no data file beside it, such as {path.stem}.img")


@contextmanager
def plain_header(header: Path) -> Iterator[str]:
    """A copy for the library, which reads only the system's encoding, and passes over a key with an odd space."""
    with TemporaryDirectory() as folder:
        text = re.sub(r"[^\S\n]+", " ", "".join(text_blocks(File(header))))
        (copy := Path(folder, header.name)).write_text(text, errors="replace")
        yield str(copy)


def _envi(header: Path, data: Path) -> Array:
    with warnings.catch_warnings(action="ignore"), plain_header(header) as copy:
        image = needs("spectral.io.envi").open(copy, str(data))
    with image.fid:
        if data.stat().st_size < image.offset + image.sample_size * int(np.prod(image.shape)):
            raise InputError(f"{data} is shorter than {header} says")
    # The library takes any spelling of the interleave but bil, BIL, bip and BIP for bsq.
    if (axes := _ENVI_AXES.get(image.metadata["interleave"].strip().lower())) is None:
        raise InputError(f"{header} has the interleave {image.metadata['interleave'][:20]!r}, not bsq, bil or bip")
    stored = np.fromfile(data, image.dtype, int(np.prod(image.shape)), offset=image.offset)
    array = stored.reshape([image.shape[axis] for axis in axes]).transpose(np.argsort(axes))
    if "data ignore value" in image.metadata:
        return np.where(array == float(image.metadata["data ignore value"]), np.nan, array)
    return array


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
