"""Products with a block that is too long for the cache. All rows visit one tile of it before any visits the next."""

from functools import partial

import numpy as np

from mcbench.linalg.arrays import Array, aligned_empty, padded
from mcbench.linalg.compressed import Compressed
from mcbench.linalg.cpu.gather import ENTRY_COST, RUN, SLACK, accumulate, accumulate_with_squares, dots
from mcbench.linalg.cpu.simd import advance, pointer
from mcbench.linalg.threads import kernel, over_rows

TILE_BYTES = 3 << 20
FEWEST_TILES = 6
# A row must have this many entries in a tile, on average, to be worth its visit.
FEWEST_ENTRIES = 12


def pays(rows: Compressed, block: Array) -> bool:
    tiles = block.nbytes / TILE_BYTES
    return bool(tiles >= FEWEST_TILES and len(rows.others) >= FEWEST_ENTRIES * tiles * (len(rows.starts) - 1))


@kernel
def _pull(
    fixed: Array,
    high: int,
    buffer: Array,
    others: Array,
    y: Array,
    w: Array,
    fits: Array,
    starts: Array,
    reached: Array,
    x: Array,
    active: Array,
    sums: Array,
    squares: Array,
) -> None:
    width, block, weights = fixed.shape[1], pointer(fixed), pointer(buffer)
    for row in range(len(starts) - 1):
        if len(active) and not active[row, 0]:
            continue
        # Columns that are out of order wait for a later tile, and the last takes all that are left.
        begin = end = reached[row]
        while end < starts[row + 1] and others[end] < high:
            end += 1
        reached[row] = end
        for first in range(begin, end, RUN):
            count, picks, known = min(RUN, end - first), advance(pointer(others), first), end - first
            if len(x):
                dots(
                    block, width, picks, count, 0 if len(squares) else known, advance(pointer(x), row * width), weights
                )
            for e in range(count):
                fit = weights[e] if len(x) else 0
                if len(fits):
                    fits[first + e] = fit
                weights[e] = (y[first + e] if len(y) else 0) - (w[first + e] * fit if len(w) else fit)
            total = advance(pointer(sums), row * width)
            if len(squares):
                accumulate_with_squares(
                    block, width, picks, count, known, weights, total, advance(pointer(squares), row * width)
                )
            elif len(sums):
                accumulate(block, width, picks, count, 0 if len(x) else known, weights, total)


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
    """As `batched` needs it. `fixed` may be in `halves`."""
    columns, dtype = fixed.shape[1], np.result_type(fixed, np.float32)
    fixed = padded(fixed, dtype) if fixed.dtype == dtype else fixed
    outs = [aligned_empty((len(rows.starts) - 1) * wanted, fixed.shape[1], dtype) for wanted in (sums, squares)]
    for out in outs:
        out[:] = 0
    x = outs[0][:0] if x is None else padded(x, dtype)
    by_row = x, np.zeros((0, 1), bool) if active is None else active, *outs
    by_entry = [np.ascontiguousarray(() if each is None else each, dtype) for each in (y, w, fits)]

    reached = rows.starts[:-1].copy()

    def piece(high: int, lo: int, hi: int) -> None:
        own = rows.starts[lo : hi + 1], reached[lo:hi], *(block[lo:hi] for block in by_row)
        _pull(fixed, high, np.empty(RUN + SLACK, dtype), rows.others, *by_entry, *own)

    height = max(TILE_BYTES // fixed[0].nbytes, 1)
    work = len(rows.others) * (columns + ENTRY_COST) * min(height / len(fixed), 1)
    for low in range(0, len(fixed), height):
        over_rows(partial(piece, low + height), rows.starts, work)
    return [out[:, :columns] for out, wanted in zip(outs, (sums, squares), strict=True) if wanted]
