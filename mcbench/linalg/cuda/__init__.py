"""The `Device` for an NVIDIA GPU, through CuPy. Nothing imports it until it is asked for."""

from collections.abc import Callable
from functools import partial

import cupy
import numpy as np
from numpy.typing import DTypeLike

from mcbench.linalg import batched
from mcbench.linalg.arrays import Array
from mcbench.linalg.cuda.kernels import entries, product, pull

__all__ = ["entries", "product"]

NAME = "cuda"
# Each slice costs a few launches and a wait, so they are this much longer than a CPU's.
LONGER = 512


def put(array: Array) -> Array:
    return cupy.asarray(array)


sweep = partial(batched.sweep, put, pull)


def empty(rows: int, columns: int, dtype: DTypeLike) -> Array:
    return cupy.empty((rows, columns), dtype)


def group(keys: Array, size: int) -> tuple[Array, Array | None]:
    order = None if (keys[:-1] <= keys[1:]).all() else cupy.argsort(keys).astype(np.int32)
    return cupy.searchsorted(keys if order is None else keys[order], cupy.arange(size + 1, dtype=keys.dtype)), order


def take(values: Array, order: Array) -> Array:
    return values[order]


def over_chunks(task: Callable[[slice], float], length: int, chunk: int, work: float) -> float:
    return float(sum(task(slice(at, at + LONGER * chunk)) for at in range(0, length, LONGER * chunk)))


def times(tall: Array, small: Array) -> Array:
    return tall @ put(small)


def inner(first: Array, second: Array) -> Array:
    return cupy.asnumpy(first.T @ second).astype(np.float64)


def wait() -> None:
    cupy.cuda.get_current_stream().synchronize()


def release() -> None:
    cupy.get_default_memory_pool().free_all_blocks()
