"""How large an input may be. Each limit is checked before the memory is taken."""

import math
from collections.abc import Sequence
from pathlib import Path

import psutil

from mcbench.errors import InputError

MAX_CELLS = 50_000_000  # of what is held or written cell by cell: a wide table, a sheet, pairs, an array
MAX_PICTURE = 250_000_000  # values
MAX_SIDE = 10_000_000  # that a file declares
MAX_PACKING = 200  # a file may unpack to this many times its size,
ALWAYS_UNPACKED = 1 << 28  # or to this many bytes
BYTES_PER_CELL = 120
BYTES_PER_ENTRY = 32


def check_memory(needed: float, what: object) -> None:
    if needed > (total := psutil.virtual_memory().total):
        raise InputError(f"{what} needs {needed / 1e9:,.1f} GB or more, and this machine has {total / 1e9:,.1f} GB")


def check_cells(shape: Sequence[int], what: object) -> None:
    if (cells := math.prod(shape)) > MAX_CELLS:
        size = " x ".join(f"{side:,}" for side in shape)
        raise InputError(f"{what} has at least {size} cells, and the limit is {MAX_CELLS:,}")
    check_memory(cells * BYTES_PER_CELL, what)


def check_pixels(shape: Sequence[int], what: object) -> None:
    """A picture is held in its own type, and only the part near its holes is fitted."""
    if math.prod(shape) > MAX_PICTURE:
        raise InputError(f"{what} has {math.prod(shape):,} values, and a picture's limit is {MAX_PICTURE:,}")


def check_sides(shape: Sequence[int], what: object) -> None:
    if not 0 < min(shape) <= max(shape) <= MAX_SIDE:
        size = " x ".join(f"{side:,}" for side in shape)
        raise InputError(f"{what} is {size}, and a side is limited to between 1 and {MAX_SIDE:,}")


def check_unpacked(path: Path, size: int) -> None:
    if size > ALWAYS_UNPACKED and size > MAX_PACKING * path.stat().st_size:
        raise InputError(
            f"{path} unpacks to more than the limit of {MAX_PACKING} times its size; "
            "if that is right, give it as plain text"
        )
