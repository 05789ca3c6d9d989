"""PNG and JPEG. Only the pixels are encoded again, and every other chunk or segment is passed through."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mcbench.formats.limits import check_pixels
from mcbench.formats.rasters.base import ORIENTATION, About, Files, Raster, needs
from mcbench.linalg.arrays import Array

Chunk = tuple[bytes, bytes]
GREY, COLOUR, INDEXED = 0, 2, 3  # PNG's colour types
_KNOWN_CHUNKS = {b"IHDR", b"PLTE", b"IDAT", b"IEND", b"tRNS", b"iCCP", b"eXIf", b"pHYs"}
# The encoder writes these itself, since they say how the pixels are encoded.
_OWN_SEGMENTS = (b"JFIF\0", b"Adobe")


def _opened(path: Path) -> Any:
    picture = needs("PIL.Image").open(io.BytesIO(path.read_bytes()))
    check_pixels((picture.height, picture.width, len(picture.getbands())), path)
    return picture


def _about(picture: Any, others: Sequence[str]) -> About:
    """Another format gets the pixels upright."""
    exif = picture.getexif()
    if ORIENTATION in exif:
        exif[ORIENTATION] = 1
    info = picture.info
    return About(info.get("icc_profile"), exif.tobytes() if len(exif) else None, info.get("dpi"), tuple(others))


def read_other(path: Path) -> Raster:
    """Any picture that Pillow knows, such as BMP, to be looked at only."""
    picture = _opened(path)
    is_grey = picture.mode in ("L", "F") or picture.mode.startswith("I")
    return Raster(np.atleast_3d(picture if is_grey else picture.convert("L" if picture.mode == "1" else "RGB")))


def chunks_of(content: bytes) -> list[Chunk]:
    return list(needs("png").Reader(bytes=content).chunks())


def with_pixels(chunks: Sequence[Chunk], encoded: bytes) -> bytes:
    """Those chunks, with the pixels of another PNG, which is not interlaced."""
    new = [chunk for chunk in chunks_of(encoded) if chunk[0] == b"IDAT"]
    first = [kind for kind, _ in chunks].index(b"IDAT")
    header, after = (b"IHDR", chunks[0][1][:-1] + b"\0"), [chunk for chunk in chunks[first:] if chunk[0] != b"IDAT"]
    needs("png").write_chunks(file := io.BytesIO(), [header, *chunks[1:first], *new, *after])
    return file.getvalue()


def read_png(path: Path) -> Raster:
    picture, chunks = _opened(path), chunks_of(content := path.read_bytes())
    found, (depth, kind) = dict(chunks), chunks[0][1][8:10]
    transparent, palette, key = found.get(b"tRNS", b""), None, None
    if kind == INDEXED:
        stored = np.asarray(picture)
        palette = np.frombuffer(found[b"PLTE"], np.uint8).reshape(-1, 3)
        opacities = list(transparent.ljust(len(palette), b"\xff"))
    elif depth < 8:  # a palette of greys
        stored = np.asarray(picture.convert("L")) // (step := 255 // (2**depth - 1))
        palette = np.arange(0, 256, step, dtype=np.uint8)[:, None]
        opacities = [255 * (at != int.from_bytes(transparent)) for at in range(len(palette))]
    else:  # Pillow would keep only 8 bits of 16-bit colour.
        decoded = np.atleast_3d(needs("imagecodecs").png_decode(content))
        stored = decoded[..., : {GREY: 1, COLOUR: 3}.get(kind)]
        key = tuple(np.frombuffer(transparent, ">u2").tolist()) or None
    if palette is not None and transparent:
        palette = np.column_stack([palette, np.array(opacities, np.uint8)])
    stored = np.atleast_3d(stored)
    width = (stored if palette is None else palette).shape[-1]

    def rewritten(array: Array, out: Path) -> Files:
        if palette is None:
            return {out: with_pixels(chunks, needs("imagecodecs").png_encode(np.ascontiguousarray(array)))}
        indices = needs("PIL.Image").fromarray(array[..., 0]).convert("P")
        indices.save(file := io.BytesIO(), "PNG", bits=depth)
        return {out: with_pixels(chunks, file.getvalue())}

    frames = ["its other frames"] * (b"acTL" in found)
    orientation = picture.getexif().get(ORIENTATION, 1)
    others = frames + ["its text and other chunks"] * bool(found.keys() - _KNOWN_CHUNKS)
    return Raster(
        stored,
        (".png",),
        rewritten,
        "it is animated" if frames else "",
        palette=palette,
        alpha=(width - 1,) if width in (2, 4) else (),
        key=key,
        orientation=orientation,
        about=_about(picture, others),
    )


def read_jpeg(path: Path) -> Raster:
    picture, content = _opened(path), path.read_bytes()
    segments = [(name, data) for name, data in picture.applist if not data.startswith(_OWN_SEGMENTS)]
    # Phones put a film after the picture. A thumbnail, which has an end of its own, lies among the segments.
    after = content[sum(len(data) + 4 for _, data in picture.applist) :].partition(b"\xff\xd9")[2]

    def rewritten(array: Array, out: Path) -> Files:
        markers = (0xFFFE if name == "COM" else 0xFFE0 + int(name.removeprefix("APP")) for name, _ in segments)
        framed = zip(markers, (data for _, data in segments), strict=True)
        needs("PIL.Image").frombytes(picture.mode, picture.size, array.tobytes()).save(
            file := io.BytesIO(),
            "JPEG",
            qtables=picture.quantization,  # which give most blocks back as they were
            subsampling=needs("PIL.JpegImagePlugin").get_sampling(picture),
            progressive="progressive" in picture.info,
            dpi=picture.info.get("dpi", (0, 0)) if picture.info.get("jfif_unit") else (0, 0),
            extra=b"".join(marker.to_bytes(2) + (len(data) + 2).to_bytes(2) + data for marker, data in framed),
        )
        return {out: file.getvalue() + after}

    has_more = getattr(picture, "n_frames", 1) > 1
    is_known = [data.startswith((b"Exif\0", b"ICC_PROFILE\0")) for _, data in segments]
    others = ["its further pictures or film"] * bool(after.strip(b"\0")) + ["its comments and XMP"] * (
        not all(is_known)
    )
    orientation = picture.getexif().get(ORIENTATION, 1)
    return Raster(
        np.atleast_3d(picture),
        (".jpg", ".jpeg"),
        rewritten,
        "it holds several pictures" if has_more else "",
        orientation=orientation,
        ink="cmyk" if picture.mode == "CMYK" else "",
        about=_about(picture, others),
    )
