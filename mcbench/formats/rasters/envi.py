"""ENVI's pairs of a header and a file of bare values. The header is copied as it is."""

import math
import re
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from mcbench.errors import InputError
from mcbench.formats.limits import check_cells
from mcbench.formats.rasters.base import About, Files, Raster, needs
from mcbench.formats.streams import File, reading, text_blocks
from mcbench.linalg.arrays import Array

_SUFFIXES = ("", ".img", ".dat", ".raw", ".bin", ".bsq", ".bil", ".bip", ".hyspex", ".sli")
_AXES = {"bsq": (2, 0, 1), "bil": (0, 2, 1), "bip": (0, 1, 2)}  # as stored, of rows, columns and bands
_LAYOUT = {"samples", "lines", "bands", "data type", "interleave", "byte order", "header offset", "file type"}


def pair_of(path: Path) -> tuple[Path, Path] | None:
    """The header and the data, given either."""
    if path.is_dir():
        return None
    with reading(path):
        siblings = {file.name.lower(): file for file in path.parent.iterdir() if file.is_file()}
    if path.suffix.lower() != ".hdr":
        header = siblings.get(f"{path.name}.hdr".lower()) or siblings.get(f"{path.stem}.hdr".lower())
        return (header, path) if header else None
    for suffix in _SUFFIXES:
        if data := siblings.get(f"{path.stem}{suffix}".lower()):
            return path, data
    raise InputError(f"{path} is an ENVI header with no data file beside it, such as {path.stem}.img")


def read_envi(header: Path, data: Path) -> Raster:
    # The library reads only the system's encoding, and passes over a key with an odd space.
    with warnings.catch_warnings(action="ignore"), TemporaryDirectory() as folder:
        text = re.sub(r"[^\S\n]+", " ", "".join(text_blocks(File(header))))
        (copy := Path(folder, header.name)).write_text(text, errors="replace")
        image = needs("spectral.io.envi").open(str(copy), str(data))
    image.fid.close()
    check_cells(image.shape, header)
    end = image.offset + image.sample_size * math.prod(image.shape)
    if data.stat().st_size < end:
        raise InputError(f"{data} is shorter than {header} says")
    # It also takes any spelling of the interleave but bil, BIL, bip and BIP for bsq.
    if (axes := _AXES.get(image.metadata["interleave"].strip().lower())) is None:
        raise InputError(f"{header} has the interleave {image.metadata['interleave'][:20]!r}, not bsq, bil or bip")
    stored = np.fromfile(data, image.dtype, math.prod(image.shape), offset=image.offset)
    array = stored.reshape([image.shape[axis] for axis in axes]).transpose(np.argsort(axes))

    def rewritten(array: Array, out: Path) -> Files:
        old, is_same = data.read_bytes(), out.exists() and out.samefile(header)
        new = old[: image.offset] + array.astype(image.dtype).transpose(axes).tobytes() + old[end:]
        return {data if is_same else out.with_suffix(".img"): new, out: header.read_bytes()}

    nodata, others = image.metadata.get("data ignore value"), sorted(image.metadata.keys() - _LAYOUT)
    about = About(others=(f"its header's {', '.join(others[:8])}",) if others else ())
    return Raster(array, (".hdr",), rewritten, nodata=None if nodata is None else float(nodata), about=about)
