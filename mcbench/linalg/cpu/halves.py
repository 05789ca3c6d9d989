"""A block in 16-bit floats. A sweep waits for the rows that it gathers, so half their bytes make it far faster."""

import math

import numpy as np

from mcbench.linalg.arrays import Array, aligned_empty
from mcbench.linalg.cpu.simd import fma, lanes, load, pointer, processor_has, splat, store
from mcbench.linalg.threads import kernel, over_range

# A smaller block stays near enough to the core as it is.
FEWEST_BYTES = 256 << 10


def pays(block: Array) -> bool:
    return block.dtype == np.float32 and block.nbytes >= FEWEST_BYTES and processor_has("f16c")


@kernel
def _round(block: Array, scale: float, out: Array) -> None:
    numbers = pointer(block)
    for at in range(0, block.size, lanes(numbers)):
        store(pointer(out), at, fma(load(numbers, at), splat(numbers, scale), splat(numbers, 0.0)))


def rounded(block: Array) -> tuple[Array, float]:
    """The bits of `block / unit`, and that unit: a power of two near the root mean square, so that none overflows."""
    unit = math.ldexp(1, math.frexp(math.sqrt(np.vdot(block, block) / block.size))[1])
    out = aligned_empty(len(block), block.shape[1], np.uint16)
    over_range(lambda lo, hi: _round(block[lo:hi], 1 / unit, out[lo:hi]), len(block), block.size)
    return out, unit
