"""Threaded products on a sparse pattern. Each works in the precision of its dense arguments."""

import numpy as np

from mcbench.linalg.arrays import Array, aligned_empty, padded
from mcbench.linalg.compressed import Compressed
from mcbench.linalg.cpu import tiles
from mcbench.linalg.cpu.gather import ENTRY_COST, RUN, SLACK, accumulate, dots, picked_dot
from mcbench.linalg.cpu.simd import advance, pointer
from mcbench.linalg.threads import kernel, over_range, over_rows


@kernel
def _entries(rows: Array, columns: Array, left: Array, right: Array, y: Array, out: Array, buffer: Array) -> None:
    width, total = left.shape[1], len(rows)
    first = 0
    while first < total:
        row, count = rows[first], 1
        while count < RUN and first + count < total and rows[first + count] == row:
            count += 1
        picks, vector = advance(pointer(columns), first), advance(pointer(left), row * width)
        dots(pointer(right), width, picks, count, total - first, vector, pointer(buffer))
        results, values = advance(pointer(out), first), advance(pointer(y), first)
        if len(y):
            for entry in range(count):
                results[entry] = values[entry] - buffer[entry]
        else:
            for entry in range(count):
                results[entry] = buffer[entry]
        first += count


def entries(rows: Array, columns: Array, left: Array, right: Array, out: Array, y: Array | None = None) -> None:
    dtype, values = out.dtype, out[:0] if y is None else in_precision(y, out)
    left, right = padded(left, dtype), padded(right, dtype)

    def piece(lo: int, hi: int) -> None:
        buffer = np.empty(RUN + SLACK, dtype)
        _entries(rows[lo:hi], columns[lo:hi], left, right, values[lo:hi], out[lo:hi], buffer)

    over_range(piece, len(rows), len(rows) * (left.shape[1] + ENTRY_COST))


@kernel
def _product(starts: Array, others: Array, values: Array, block: Array, out: Array) -> None:
    width = block.shape[1]
    out[:] = 0
    for row in range(len(out)):
        first, count = starts[row], starts[row + 1] - starts[row]
        picks, weights = advance(pointer(others), first), advance(pointer(values), first)
        target = advance(pointer(out), row * width)
        accumulate(pointer(block), width, picks, count, len(others) - first, weights, target)


@kernel
def _vector_product(starts: Array, others: Array, values: Array, vector: Array, out: Array) -> None:
    for row in range(len(out)):
        first, count = starts[row], starts[row + 1] - starts[row]
        out[row, 0] = picked_dot(
            pointer(vector), advance(pointer(others), first), count, advance(pointer(values), first)
        )


def in_precision(values: Array, block: Array) -> Array:
    """As the kernels take them beside that block. Single precision is widened on the way."""
    return np.ascontiguousarray(values, np.float32 if values.dtype == np.float32 else block.dtype)


def product(rows: Compressed, values: Array, block: Array) -> Array:
    if (columns := block.shape[1]) > 1 and tiles.pays(rows, block):
        return tiles.pull(rows, block, y=values)[0]
    values = in_precision(values, block)
    multiply = _vector_product if columns == 1 else _product
    block = np.ascontiguousarray(block) if columns == 1 else padded(block, block.dtype)
    out = aligned_empty(len(rows.starts) - 1, block.shape[1], block.dtype)
    over_rows(
        lambda lo, hi: multiply(rows.starts[lo : hi + 1], rows.others, values, block, out[lo:hi]),
        rows.starts,
        len(values) * (columns + ENTRY_COST),
    )
    return out[:, :columns]
