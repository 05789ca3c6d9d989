"""Products on a sparse pattern. Rows are cut into chunks, so that no group of threads outlasts the rest."""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import cupy
import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.compressed import Compressed
from mcbench.linalg.cuda.launch import PACK_BYTES, Variant, launch

CHUNK = 256
RUN = 16  # entries for each group of `entries`


class _Chunks(NamedTuple):
    table: Array  # as the struct Chunk; every row has at least one
    spill_starts: Array

    @classmethod
    def of(cls, rows: Compressed) -> "_Chunks":
        pieces = cupy.maximum((rows.counts + CHUNK - 1) // CHUNK, 1)
        ends = cupy.concatenate([cupy.zeros(1, np.int64), cupy.cumsum(pieces)])
        number = cupy.arange(int(ends[-1]))
        row = cupy.searchsorted(ends, number, side="right") - 1
        first = rows.starts[row] + CHUNK * (number - ends[row])
        last = cupy.minimum(first + CHUNK, rows.starts[row + 1])
        table = cupy.stack([row, first, last, cupy.where(number == ends[row], -1, number - row - 1)], axis=1)
        # Equal lengths share a warp. Among them, chunks that read the same stretch of the other factor run together.
        stretch = rows.others[cupy.minimum(first, len(rows.others) - 1)] if len(rows.others) else 0
        table = table[cupy.argsort((first - last) * 2**31 + stretch)]
        return cls(cupy.ascontiguousarray(table, np.int32), ends - cupy.arange(len(ends)))

    def room(self, width: int, dtype: Any) -> tuple[Array, Array]:
        rows = len(self.spill_starts) - 1
        return cupy.empty((rows, width), dtype), cupy.empty((len(self.table) - rows, width), dtype)

    def added(self, sums: Array, spill: Array) -> Array:
        if len(spill):
            launch("add_spill", Variant.of(sums.dtype), sums.size, self.spill_starts, *sums.shape, spill, sums)
        return sums


_known: WeakKeyDictionary[Compressed, _Chunks] = WeakKeyDictionary()


def _chunks(rows: Compressed) -> _Chunks:
    if rows not in _known:
        _known[rows] = _Chunks.of(rows)
    return _known[rows]


def _packs(block: Array) -> int:
    return int(-(-block.shape[1] * block.itemsize // PACK_BYTES))


def _padded(block: Array, dtype: Any) -> Array:
    """With zero columns up to a whole number of packs. It is copied only if it must be."""
    block = block.astype(dtype, copy=False)
    width = _packs(block) * PACK_BYTES // block.itemsize
    if width == block.shape[1] and block.flags.c_contiguous:
        return block
    out: Array = cupy.zeros((len(block), width), dtype)
    out[:, : block.shape[1]] = block
    return out


def pull(
    rows: Compressed,
    fixed: Array,
    *,
    y: Array | None = None,
    w: Array | None = None,
    x: Array | None = None,
    active: Array | None = None,
    fits: Array | None = None,
    sums: bool = True,
    squares: bool = False,
) -> list[Array]:
    """As `batched` needs it."""
    chunks, columns, dtype = _chunks(rows), fixed.shape[1], fixed.dtype
    fixed, x = _padded(fixed, dtype), None if x is None else _padded(x, dtype)
    y, w = (None if each is None else cupy.ascontiguousarray(each, dtype) for each in (y, w))
    first, second = (chunks.room(fixed.shape[1], dtype) if wanted else None for wanted in (sums, squares))
    variant, count = Variant.of(dtype, _packs(fixed), sums, squares), len(chunks.table)
    given = chunks.table, count, _packs(fixed), rows.others, y, w, x, fixed, active, fits
    launch("pull", variant, count * variant.LANES, *given, *first or (None, None), *second or (None, None))
    return [chunks.added(*room)[:, :columns] for room in (first, second) if room]


def product(rows: Compressed, values: Array, block: Array) -> Array:
    if block.shape[1] != 1:
        return pull(rows, block, y=values)[0]
    chunks, variant = _chunks(rows), Variant.of(block.dtype)
    given = rows.others, cupy.ascontiguousarray(values, block.dtype), cupy.ascontiguousarray(block)
    count, room = len(chunks.table), chunks.room(1, block.dtype)
    launch("pull_vector", variant, count * variant.LANES, chunks.table, count, *given, *room)
    return chunks.added(*room)


def entries(rows: Array, columns: Array, left: Array, right: Array, out: Array, y: Array | None = None) -> None:
    dtype, count = out.dtype, len(rows)
    left, right = _padded(left, dtype), _padded(right, dtype)
    variant = Variant.of(dtype, _packs(left))
    given = rows, columns, count, RUN, _packs(left), left, right, out
    launch("entries", variant, -(-count // RUN) * variant.LANES, *given)
    if y is not None:
        out[:] = y - out
