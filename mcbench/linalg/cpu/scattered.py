"""S' S times a block, in one pass over the rows of S. It needs no copy of the values by column."""

import numpy as np

from mcbench.linalg.arrays import Array, aligned_empty, padded
from mcbench.linalg.compressed import Compressed
from mcbench.linalg.cpu.gather import ENTRY_COST, accumulate, picked_dot, scatter
from mcbench.linalg.cpu.simd import advance, pointer
from mcbench.linalg.threads import current_threads, kernel, over_rows


def pays(rows: Compressed, block: Array) -> bool:
    """Each thread adds to an output of its own, and those must be small beside the entries."""
    return 4 * current_threads() * block.size <= len(rows.others)


@kernel
def _product(starts: Array, others: Array, values: Array, block: Array, out: Array, image: Array) -> None:
    width = block.shape[1]
    for row in range(len(starts) - 1):
        first, count = starts[row], starts[row + 1] - starts[row]
        picks, weights = advance(pointer(others), first), advance(pointer(values), first)
        image[:] = 0
        accumulate(pointer(block), width, picks, count, len(others) - first, weights, pointer(image))
        scatter(pointer(out), width, picks, count, len(others) - first, weights, pointer(image))


@kernel
def _vector_product(starts: Array, others: Array, values: Array, vector: Array, out: Array, image: Array) -> None:
    sums = pointer(out)
    for row in range(len(starts) - 1):
        first, count = starts[row], starts[row + 1] - starts[row]
        picks, weights = advance(pointer(others), first), advance(pointer(values), first)
        total = picked_dot(pointer(vector), picks, count, weights)
        for entry in range(count):
            sums[picks[entry]] += weights[entry] * total


def product(rows: Compressed, values: Array, block: Array) -> Array:
    columns = block.shape[1]
    values = np.ascontiguousarray(values, np.float32 if values.dtype == np.float32 else block.dtype)
    multiply = _vector_product if columns == 1 else _product
    block = np.ascontiguousarray(block) if columns == 1 else padded(block, block.dtype)

    def piece(lo: int, hi: int) -> Array:
        out = aligned_empty(len(block) + 1, block.shape[1], block.dtype)
        out[:] = 0
        multiply(rows.starts[lo : hi + 1], rows.others, values, block, out[:-1], out[-1])
        return out[:-1, :columns]

    first, *others = over_rows(piece, rows.starts, 2 * len(values) * (columns + ENTRY_COST), per_thread=1)
    return sum(others, first)
