"""Grouping entries by a key."""

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import kernel, over_range


@kernel
def _starts(keys: Array, size: int) -> tuple[Array, bool]:
    starts = np.zeros(size + 1, np.int64)
    in_order = True
    for entry in range(len(keys)):
        starts[keys[entry] + 1] += 1
        in_order &= entry == 0 or keys[entry - 1] <= keys[entry]
    return np.cumsum(starts), in_order


@kernel
def _counting_sort(keys: Array, free: Array) -> Array:
    order = np.empty(len(keys), np.int32)
    for entry in range(len(keys)):
        order[free[keys[entry]]] = entry
        free[keys[entry]] += 1
    return order


@kernel
def _take(values: Array, order: Array, out: Array) -> None:
    for entry in range(len(order)):
        out[entry] = values[order[entry]]


def group(keys: Array, size: int) -> tuple[Array, Array | None]:
    starts, in_order = _starts(keys, size)
    return starts, None if in_order else _counting_sort(keys, starts.copy())


def take(values: Array, order: Array) -> Array:
    """Without the int64 copy of `order` that numpy would make."""
    out = np.empty(len(order), values.dtype)
    over_range(lambda lo, hi: _take(values, order[lo:hi], out[lo:hi]), len(order), 20 * len(order))
    return out
