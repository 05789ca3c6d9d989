"""Files of named arrays: MATLAB's and HDF5. One is replaced, and the others are copied byte for byte."""

import io
from pathlib import Path

import numpy as np
from scipy.io import loadmat, savemat, whosmat
from scipy.io.matlab import varmats_from_mat

from mcbench.formats.limits import check_cells
from mcbench.formats.rasters.base import About, Files, Raster, chosen, needs
from mcbench.linalg.arrays import Array

HEADER = 128  # bytes
SUBSYSTEM = slice(116, 124)  # where the header says where the data of objects and functions lies
COMPRESSED = 15  # the type of an element
_NUMERIC = ("double", "single", "logical", "int", "uint")


def _about(names: list[str]) -> About:
    return About(others=(f"its other variables, {', '.join(names[:8])}",) if names else ())


def variables_of(content: bytes) -> list[tuple[str, tuple[int, ...], str]]:
    """The name, shape and class of each. The library cannot list an object, which it calls None."""
    parts = varmats_from_mat(io.BytesIO(content))
    return [each for name, part in parts if name not in ("", "None") for each in whosmat(io.BytesIO(part.getvalue()))]


def read_mat(path: Path, variable: str | None) -> Raster:
    content = path.read_bytes()
    parts = [(name, part.getvalue()) for name, part in varmats_from_mat(io.BytesIO(content))]
    shapes = {name: shape for name, shape, kind in variables_of(content) if kind.startswith(_NUMERIC)}
    name = chosen(shapes, variable, path)
    check_cells(shapes[name], path)
    old = dict(parts)[name]
    array = loadmat(io.BytesIO(old))[name]
    if array.dtype.kind != "c":  # MATLAB stores whole doubles in a smaller type
        array = loadmat(io.BytesIO(old), mat_dtype=True)[name]

    def rewritten(array: Array, out: Path) -> Files:
        savemat(file := io.BytesIO(), {name: array}, do_compression=old[HEADER] == COMPRESSED)
        new, header = file.getvalue(), bytearray(content[:HEADER])
        if content.index(old[HEADER:]) < (offset := int.from_bytes(header[SUBSYSTEM], "little")) < len(content):
            header[SUBSYSTEM] = (offset + len(new) - len(old)).to_bytes(8, "little")
        return {out: bytes(header) + b"".join((new if each == name else part)[HEADER:] for each, part in parts)}

    obstacle = "" if content[126:128] == b"IM" else "it is big-endian"
    others = [each for each, _ in parts if each and each != name]
    return Raster(array, (".mat",), rewritten, obstacle, array.ndim == 3, about=_about(others))


def read_hdf5(path: Path, variable: str | None, is_matlab: bool) -> Raster:
    """MATLAB writes its axes in reverse."""
    h5py = needs("h5py")
    with h5py.File(path) as file:
        found = {name: item for name, item in file.items() if hasattr(item, "dtype") and item.dtype.kind in "buif"}
        name = chosen({name: item.shape for name, item in found.items()}, variable, path)
        check_cells(found[name].shape, path)
        array, nodata = np.asarray(found[name]), found[name].attrs.get("_FillValue")
        # Writing to these would change another file.
        is_elsewhere = found[name].is_virtual or found[name].external or found[name].file != file
        others = [each for each in file if each != name and not each.startswith("#")]

    def rewritten(array: Array, out: Path) -> Files:
        with h5py.File(copy := io.BytesIO(path.read_bytes()), "r+") as file:
            file[name][...] = array.T if is_matlab else array
        return {out: copy.getvalue()}

    return Raster(
        array.T if is_matlab else array,
        (".mat",) if is_matlab else (".h5", ".hdf5", ".nc"),
        rewritten,
        f"'{name}' lies in another file" if is_elsewhere else "",
        array.ndim == 3,
        nodata=None if nodata is None else float(np.ravel(nodata)[0]),
        about=_about(others),
    )
