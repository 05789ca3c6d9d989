"""A raster in another format than its own. What that can hold goes with it, and the rest is named."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.io import savemat

from mcbench.formats.rasters.base import Files, Raster, brightest, needs
from mcbench.formats.rasters.opening import as_npy
from mcbench.formats.rasters.pictures import chunks_of, with_pixels
from mcbench.linalg.arrays import Array

PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")


def suffixes_for(raster: Raster) -> list[str]:
    """Of the formats that can hold its values."""
    array, colours = raster.samples, np.atleast_3d(raster.bands).shape[2]
    if array.ndim > 3:
        return [".npy", ".mat"]
    is_plain, is_short = colours in (1, 3) and len(raster.alpha) < 2, array.dtype.name in ("bool", "uint8")
    png = [".png"] if is_plain and (is_short or array.dtype.name == "uint16") else []
    jpeg = [".jpg", ".jpeg"] if is_short and (is_plain or (raster.ink == "cmyk" and colours == 4)) else []
    envi = [] if array.dtype.name in ("bool", "int8", "float16") else [".hdr"]
    return [".npy", *png, *jpeg, ".tif", ".tiff", ".mat", *envi]


def left_out(raster: Raster, suffix: str) -> list[str]:
    about, is_picture = raster.about, suffix in PICTURES
    lost = {
        "its colour profile": about.profile and not is_picture,
        "its resolution": about.dpi and not is_picture,
        "its EXIF": about.exif and not (is_picture and _is_for_pillow(raster, suffix)),
        "its transparency": raster.key or (raster.alpha and suffix.startswith(".j")),
        "that a greater value is darker": raster.ink and not is_picture,
    }
    return [*(name for name, is_lost in lost.items() if is_lost), *about.others]


def _is_for_pillow(raster: Raster, suffix: str) -> bool:
    """tifffile takes any array, but writes no EXIF."""
    return not suffix.startswith(".t") or bool(raster.about.exif and raster.samples.dtype == np.uint8)


def converted(raster: Raster, out: Path) -> Files:
    suffix, array = out.suffix.lower(), raster.samples
    array = array[..., 0] if raster.is_picture and array.shape[2] == 1 else array
    if suffix == ".npy":
        return as_npy(array, out)
    if suffix == ".hdr":
        return _as_envi(np.atleast_3d(array), out)
    file = io.BytesIO()
    if suffix == ".mat":
        savemat(file, {"cube": array})
    elif _is_for_pillow(raster, suffix):
        _write_picture(file, raster, suffix)
    else:
        _write_tiff(file, raster, array)
    return {out: file.getvalue()}


def _as_envi(array: Array, out: Path) -> Files:
    with TemporaryDirectory() as folder:
        needs("spectral.io.envi").create_image(
            f"{folder}/a.hdr", shape=array.shape, dtype=array.dtype.name, interleave="bip"
        )
        return {
            out.with_suffix(".img"): array.astype(array.dtype.name).tobytes(),
            out: Path(folder, "a.hdr").read_bytes(),
        }


def _write_picture(file: io.BytesIO, raster: Raster, suffix: str) -> None:
    image, about = needs("PIL.Image"), raster.about
    array = np.atleast_3d(raster.bands if suffix.startswith(".j") else raster.samples)
    array = 255 * array.astype(np.uint8) if array.dtype.kind == "b" else array.astype(array.dtype.name)
    if raster.ink == "grey":
        array[..., 0] = brightest(array.dtype) - array[..., 0]
    given: dict[str, object] = {"icc_profile": about.profile, "exif": about.exif, "dpi": about.dpi}
    options, (height, width, count) = {name: own for name, own in given.items() if own}, array.shape
    mode = "CMYK" if raster.ink == "cmyk" else ("L", "LA", "RGB", "RGBA")[count - 1]
    if suffix != ".png":
        options |= {"format": "JPEG", "quality": 95} if suffix.startswith(".j") else {"format": "TIFF"}
        image.frombytes(mode, (width, height), array.tobytes()).save(file, **options)
        return
    # Pillow writes no 16-bit colour, so it gives only the chunks beside the pixels.
    image.new(mode, (1, 1)).save(sample := io.BytesIO(), "PNG", **options)
    encoded = needs("imagecodecs").png_encode(np.ascontiguousarray(array))
    file.write(with_pixels([chunks_of(encoded)[0], *chunks_of(sample.getvalue())[1:]], encoded))


def _write_tiff(file: io.BytesIO, raster: Raster, array: Array) -> None:
    colours = np.atleast_3d(raster.bands).shape[2]
    needs("tifffile").imwrite(
        file,
        array,
        photometric={"cmyk": "separated", "grey": "miniswhite"}.get(
            raster.ink, "rgb" if colours == 3 else "minisblack"
        ),
        planarconfig="contig" if array.ndim == 3 else None,
        extrasamples=["unassalpha"] if len(raster.alpha) == 1 and colours in (1, 3) else None,
        iccprofile=raster.about.profile,
        resolution=raster.about.dpi,
    )
