"""Images and .npy files, read with NaN for their holes and written back in their own type."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mcbench.errors import InputError
from mcbench.files import atomic
from mcbench.formats.cubes import check_cube_output, is_cube, write_cube
from mcbench.formats.limits import check_cells
from mcbench.formats.rasters import ARRAY_MAGIC, NPY_MAGIC, TIFF_MAGIC, needs, read_raster
from mcbench.formats.streams import File, head, parsing
from mcbench.linalg.arrays import Array

SUFFIXES = (".npy", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".mat", ".hdr")
CLUMPED = 0.5  # the correlation of neighbouring pixels of a mask


@dataclass(frozen=True)
class Holed:
    stored: Array
    values: Array  # float64, with NaN for the holes
    is_picture: bool
    source: File

    def check_output(self, path: Path) -> None:
        suffix, shape, dtype = path.suffix.lower(), self.stored.shape, self.stored.dtype
        is_flat, is_plain = len(shape) <= 3, shape[2:] in ((), (3,))
        fits = [
            True,
            is_plain and dtype in (np.uint8, np.uint16),
            *2 * [is_plain and dtype == np.uint8],
            *4 * [is_flat],
        ]
        if suffix not in (possible := [each for each, fit in zip(SUFFIXES, fits, strict=True) if fit]):
            raise InputError(f"cannot write {dtype} of shape {shape} to {path}; use {', '.join(possible)}")
        check_cube_output(path, self.source)

    def write(self, path: Path, filled: Array) -> None:
        """Pictures keep their type. In other arrays, whole numbers become floats."""
        holes, dtype, suffix = np.isnan(self.values), self.stored.dtype, path.suffix.lower()
        if dtype.kind in "iu" and (self.is_picture or suffix != ".npy"):
            filled = np.rint(filled).clip(np.iinfo(dtype).min, np.iinfo(dtype).max)
        elif dtype.kind == "f":
            filled = filled.clip(np.finfo(dtype).min, np.finfo(dtype).max)
        else:
            dtype = np.dtype(np.float64)
        array = self.stored.astype(dtype)
        array[holes] = filled[holes]
        if suffix in (".mat", ".hdr"):
            write_cube(path, array, self.source)
            return
        with atomic(path) as partial, partial.open("wb") as file:
            if suffix == ".npy":
                np.save(file, array)
            elif suffix == ".png":
                file.write(needs("imagecodecs").png_encode(np.ascontiguousarray(array)))
            elif suffix.startswith(".j"):
                needs("PIL.Image").fromarray(array).save(file, "JPEG", quality=95)
            else:
                colour = "rgb" if array.shape[2:] == (3,) else "minisblack"
                planes = "contig" if array.ndim == 3 else None
                needs("tifffile").imwrite(file, array, photometric=colour, planarconfig=planes)


def read_holed(file: File, mask: Path | None, holes: str | None = None) -> Holed:
    """`holes` is their colour in the mask, in which white is over half its largest value."""
    path, stored = file.path, _read(file)
    values, start = stored.astype(np.float64), head(path, 8)
    is_picture = not start.startswith(NPY_MAGIC) and (start.startswith(ARRAY_MAGIC) or stored.ndim == 3)
    if mask:
        seen = np.abs(np.nan_to_num(_read(File(mask)).astype(np.float64)))
        if seen.ndim == 3 and seen.shape != values.shape and (seen == seen[..., :1]).all():
            seen = seen[..., 0]
        if seen.shape not in (values.shape, values.shape[:2]):
            raise InputError(f"the mask {mask} has the shape {seen.shape}, and {path} has {values.shape}")
        is_white = seen > seen.max() / 2
        if holes is None and _marks_the_damage(is_white, values, is_picture):
            raise InputError(
                f"the mask {mask} seems to be white on the damage. If so, give --holes white; if not, --holes black"
            )
        values[is_white == (holes == "white")] = np.nan
    if np.isinf(values).any():
        raise InputError(f"{path} holds an infinity at {tuple(np.argwhere(np.isinf(values))[0].tolist())}")
    return Holed(stored, values, is_picture, file)


def _marks_the_damage(is_white: Array, values: Array, is_picture: bool) -> bool:
    """Whether the picture lies under the black, and the white is blank, or is a few strokes or patches."""

    def varies(part: Array) -> bool:
        part = np.nan_to_num(part)
        return bool(len(part) and np.any(part != part[0]))

    if not is_white.any() or max(is_white.shape[:2]) < 2 or not varies(values[~is_white]):
        return False
    flat, share = is_white.reshape(*is_white.shape[:2], -1), is_white.mean()
    together = max(np.mean(own[1:] & own[:-1]) for own in (flat, flat.swapaxes(0, 1)) if len(own) > 1)
    return not varies(values[is_white]) or (
        is_picture and share < 0.5 and together - share**2 > CLUMPED * share * (1 - share)
    )


def _read(file: File) -> Array:
    start = head(path := file.path, 8)
    if not (start.startswith(ARRAY_MAGIC) or is_cube(file)):
        raise InputError(f"{path} is not a PNG, JPEG, TIFF, .npy, .mat or ENVI file")
    with parsing(path, "an array of numbers"):
        if start.startswith(ARRAY_MAGIC):
            check_cells(_declared_shape(path, start), path)
        array = np.load(path, allow_pickle=False) if start.startswith(NPY_MAGIC) else read_raster(path, file.member)
        check_cells(array.shape, path)
    if array.dtype.kind not in "buif" or array.ndim < 2 or not array.size:
        raise InputError(f"{path} holds {array.dtype} of shape {array.shape}, not real numbers in 2 or more dimensions")
    return np.asarray(array[..., 0] if array.shape[2:] == (1,) and not start.startswith(NPY_MAGIC) else array)


def _declared_shape(path: Path, start: bytes) -> tuple[int, ...]:
    if start.startswith(NPY_MAGIC):
        return tuple(np.load(path, mmap_mode="r", allow_pickle=False).shape)
    if start.startswith(TIFF_MAGIC):
        with needs("tifffile").TiffFile(path) as file:
            return (sum(series.size for series in file.series),)
    with needs("PIL.Image").open(path) as picture:
        return picture.height, picture.width, len(picture.getbands())
