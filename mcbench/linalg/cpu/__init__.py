"""The `Device` that is always there. numba compiles its kernels."""

from typing import Any

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.arrays import aligned_empty as empty
from mcbench.linalg.cpu.dense import inner, times
from mcbench.linalg.cpu.kernels import entries, product
from mcbench.linalg.cpu.ridge import sweep
from mcbench.linalg.cpu.sorting import group, take
from mcbench.linalg.threads import over_chunks

__all__ = ["empty", "entries", "group", "inner", "over_chunks", "product", "sweep", "take", "times"]

NAME = "cpu"

# Once glibc has seen so large a block freed, it keeps smaller ones for reuse. Otherwise a factor's temporaries come as
# fresh pages every time, which costs a tenth of an iteration.
np.empty(31 << 20, np.uint8)


def put(array: Any) -> Array:
    return array.get() if hasattr(type(array), "__cuda_array_interface__") else np.asarray(array)


def wait() -> None:
    pass


def release() -> None:
    pass
