"""S' and S' S times a block, in one pass over the rows of S. Neither needs a copy of the values by column."""

from collections.abc import Callable

import numpy as np

from mcbench.linalg.arrays import Array, aligned_empty, padded, padded_width
from mcbench.linalg.compressed import Compressed
from mcbench.linalg.cpu.gather import ENTRY_COST, accumulate, picked_dot, scatter
from mcbench.linalg.cpu.kernels import in_precision
from mcbench.linalg.cpu.simd import advance, pointer
from mcbench.linalg.threads import current_threads, kernel, over_range, over_rows


def pays(rows: Compressed, columns: int) -> bool:
    """Each thread adds to an output of its own, with a row for each of the `columns`. Those must be few."""
    return 8 * current_threads() * columns <= len(rows.others) and columns <= 2 * len(rows.starts)


@kernel
def _transposed(starts: Array, others: Array, values: Array, block: Array, out: Array, image: Array) -> None:
    width, columns = out.shape[1], block.shape[1]
    for row in range(len(starts) - 1):
        first, count = starts[row], starts[row + 1] - starts[row]
        picks, weights = advance(pointer(others), first), advance(pointer(values), first)
        for column in range(columns):  # so that the long block needs no padded copy
            image[column] = block[row, column]
        scatter(pointer(out), width, picks, count, len(others) - first, weights, pointer(image))


@kernel
def _normal(starts: Array, others: Array, values: Array, block: Array, out: Array, image: Array) -> None:
    width = block.shape[1]
    for row in range(len(starts) - 1):
        first, count = starts[row], starts[row + 1] - starts[row]
        picks, weights = advance(pointer(others), first), advance(pointer(values), first)
        image[:] = 0
        accumulate(pointer(block), width, picks, count, len(others) - first, weights, pointer(image))
        scatter(pointer(out), width, picks, count, len(others) - first, weights, pointer(image))


@kernel
def _vector_normal(starts: Array, others: Array, values: Array, vector: Array, out: Array, image: Array) -> None:
    sums = pointer(out)
    for row in range(len(starts) - 1):
        first, count = starts[row], starts[row + 1] - starts[row]
        picks, weights = advance(pointer(others), first), advance(pointer(values), first)
        total = picked_dot(pointer(vector), picks, count, weights)
        for entry in range(count):
            sums[picks[entry]] += weights[entry] * total


def transposed(rows: Compressed, values: Array, block: Array, columns: int) -> Array:
    """S' @ block, where S has so many columns."""
    values = in_precision(values, block)

    def add(lo: int, hi: int, out: Array, image: Array) -> None:
        _transposed(rows.starts[lo : hi + 1], rows.others, values, np.ascontiguousarray(block[lo:hi]), out, image)

    return _summed(add, rows, columns, block)


def normal(rows: Compressed, values: Array, block: Array) -> Array:
    """S' S @ block."""
    values, is_vector = in_precision(values, block), block.shape[1] == 1
    multiply = _vector_normal if is_vector else _normal
    whole = np.ascontiguousarray(block) if is_vector else padded(block, block.dtype)

    def add(lo: int, hi: int, out: Array, image: Array) -> None:
        multiply(rows.starts[lo : hi + 1], rows.others, values, whole, out, image)

    return _summed(add, rows, len(block), block)


def _summed(add: Callable[[int, int, Array, Array], None], rows: Compressed, height: int, block: Array) -> Array:
    """What `add` gives for each thread's rows, in an output and with a row of room of its own."""
    columns = block.shape[1]

    def piece(lo: int, hi: int) -> Array:
        out = aligned_empty(height + 1, columns if columns == 1 else padded_width(columns, block.dtype), block.dtype)
        out[:] = 0
        add(lo, hi, out[:-1], out[-1])
        return out[:-1]

    first, *others = over_rows(piece, rows.starts, len(rows.others) * (columns + ENTRY_COST), per_thread=1)

    def gather(lo: int, hi: int) -> None:
        for other in others:
            first[lo:hi] += other[lo:hi]

    over_range(gather, height, 4 * len(others) * first.size)
    return first[:, :columns]
