"""TIFF. A copy of the file gets new strips or tiles where values have changed, so every tag stays as it was."""

import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mcbench.errors import InputError
from mcbench.formats.limits import check_pixels
from mcbench.formats.rasters.base import About, Files, Raster, needs
from mcbench.linalg.arrays import Array

LOSSLESS = {"NONE", "LZW", "DEFLATE", "ADOBE_DEFLATE", "PACKBITS", "ZSTD", "LZMA"}
NODATA, GEO_KEYS = 42113, 34735
# Of the pixels' layout, their resolution and their profile.
_PLAIN_TAGS = {*range(254, 267), 273, 274, *range(277, 285), 296, 317, 320, *range(322, 326), 338, 339, 34675}


def read_tiff(path: Path) -> Raster:
    """Pages that are alike are bands. Any others, such as overviews, are not read."""
    tifffile = needs("tifffile")
    with tifffile.TiffFile(path) as file:
        every = [page.aspage() for page in file.pages]
        first = every[0]
        pages = [page for page in every if (page.shaped, page.dtype) == (first.shaped, first.dtype)]
        if first.imagedepth > 1 or file.series[0].is_truncated:
            raise InputError(f"{path} is a volume in a single page; save it with a page for each band")
        check_pixels((len(pages), *first.shaped), path)
        # (separate samples, 1, height, width, samples side by side)
        arrays = [np.moveaxis(page.asarray().reshape(page.shaped)[:, 0], 0, 2) for page in pages]
        stored = np.concatenate([array.reshape(*array.shape[:2], -1) for array in arrays], axis=2)
        has_others = len(pages) < len(every) or bool(first.subifds)
        colour, count = getattr(first.photometric, "name", ""), first.samplesperpixel
        extra = enumerate(first.extrasamples, count - len(first.extrasamples))
        alpha = [sample for sample, kind in extra if kind != tifffile.EXTRASAMPLE.UNSPECIFIED]
        nodata = first.tags.valueof(NODATA)
        return Raster(
            stored,
            (".tif", ".tiff"),
            partial(_rewritten, path, stored),
            "it has overviews or pages of other sizes" if has_others else _obstacle(pages),
            palette=_palette(first) if stored.shape[2] == 1 else None,
            alpha=tuple(count * page + sample for page in range(len(pages)) for sample in alpha),
            nodata=None if nodata is None else float(nodata.replace(",", ".")),
            orientation=int(first.tags.valueof("Orientation", 1)),
            ink={"MINISWHITE": "grey", "SEPARATED": "cmyk"}.get(colour, ""),
            about=_about(first, has_others),
        )


def _obstacle(pages: list[Any]) -> str:
    for page in pages:
        if (name := getattr(page.compression, "name", page.compression)) not in LOSSLESS:
            return f"its compression, {name}, would change other values"
        is_packed = page.bitspersample not in (1, 8 * page.dtype.itemsize)
        if is_packed or page.fillorder != 1 or page.is_subsampled or (page.colormap is not None and len(pages) > 1):
            return "its values are packed in a way that cannot be written"
    return ""


def _palette(page: Any) -> Array | None:
    if page.colormap is not None:
        return np.asarray((page.colormap.T >> 8).astype(np.uint8))
    is_short = 1 < page.bitspersample < 8
    return np.linspace(0, 255, 2**page.bitspersample).round().astype(np.uint8)[:, None] if is_short else None


def _about(page: Any, has_others: bool) -> About:
    per_inch = {2: 1, 3: 2.54}.get(page.resolutionunit) if "XResolution" in page.tags else None
    dpi = (per_inch * page.resolution[0], per_inch * page.resolution[1]) if per_inch else None
    others = {
        "its overviews and other pages": has_others,
        "its georeferencing": any(code in page.tags for code in (GEO_KEYS, 33550, 33922, 34264)),
        "its other tags": any(tag.code not in _PLAIN_TAGS for tag in page.tags),
    }
    return About(page.iccprofile, None, dpi, tuple(name for name, is_there in others.items() if is_there))


def _rewritten(path: Path, stored: Array, array: Array, out: Path) -> Files:
    copy = io.BytesIO(path.read_bytes())
    with needs("tifffile").TiffFile(copy) as file:
        pages = [page.aspage() for page in file.pages]
        for page, old, new in zip(
            pages, *(np.split(each, len(pages), axis=2) for each in (stored, array)), strict=True
        ):
            offsets, sizes = list(page.dataoffsets), list(page.databytecounts)
            for at, (before, after) in enumerate(zip(_segments(page, old), _segments(page, new), strict=True)):
                if before != after:
                    copy.seek(offsets[at])
                    copy.write(bytes(sizes[at]))  # so that what was masked cannot be read from the copy
                    if len(after) > sizes[at]:
                        offsets[at] = copy.seek(0, io.SEEK_END)
                    copy.seek(offsets[at])
                    sizes[at] = copy.write(after)
            kind, wide = "Tile" if page.is_tiled else "Strip", "Q" if file.is_bigtiff else "I"
            if (offsets, sizes) != (list(page.dataoffsets), list(page.databytecounts)):
                page.tags[f"{kind}Offsets"].overwrite(offsets, dtype=wide)
                page.tags[f"{kind}ByteCounts"].overwrite(sizes, dtype=wide)
    return {out: copy.getvalue()}


def _segments(page: Any, array: Array) -> Iterator[bytes]:
    """Its strips or tiles, as the library encodes them in that page's layout."""
    tifffile, is_separate = needs("tifffile"), page.shaped[0] > 1
    tifffile.imwrite(
        scratch := io.BytesIO(),
        (np.moveaxis(array, 2, 0) if is_separate else array).reshape(page.shape),
        byteorder=page.parent.byteorder,
        photometric="minisblack",
        planarconfig=page.planarconfig if page.samplesperpixel > 1 else None,
        compression=page.compression,
        predictor=page.predictor if page.predictor > 1 else None,
        tile=page.tile,
        rowsperstrip=None if page.is_tiled else page.rowsperstrip,
        metadata=None,
    )
    content = scratch.getvalue()
    with tifffile.TiffFile(io.BytesIO(content)) as file:
        for offset, size in zip(file.pages[0].dataoffsets, file.pages[0].databytecounts, strict=True):
            yield content[offset : offset + size]
