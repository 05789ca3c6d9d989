"""Array types, and the memory layout that the kernels need."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]

LINE_BYTES = 64  # a cache line, and the widest vector


def aligned_empty(rows: int, columns: int, dtype: DTypeLike) -> Array:
    """A matrix that starts on a cache line, so that no vector load straddles two."""
    size = rows * columns * np.dtype(dtype).itemsize
    raw = np.empty(size + LINE_BYTES, np.uint8)
    start = -raw.ctypes.data % LINE_BYTES
    return raw[start : start + size].view(dtype).reshape(rows, columns)


def padded_width(columns: int, dtype: DTypeLike) -> int:
    lanes = LINE_BYTES // np.dtype(dtype).itemsize
    return -(-columns // lanes) * lanes


def padded(block: Array, dtype: DTypeLike) -> Array:
    """`block` with zero columns up to a whole number of cache lines. It is copied only if it must be."""
    rows, columns = block.shape
    width = padded_width(columns, dtype)
    aligned = block.flags.c_contiguous and block.ctypes.data % LINE_BYTES == 0
    if aligned and width == columns and block.dtype == dtype:
        return block
    out = aligned_empty(rows, width, dtype)
    out[:, :columns] = block
    out[:, columns:] = 0
    return out
