"""Compiling and starting the kernels of kernels.cu."""

from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import cupy
import numpy as np
from numba.core import event

PACK_BYTES = 16
THREADS = 128
# A lane holds this many packs of up to four arrays before a row gets more lanes.
FEW_PACKS = 4


class Variant(NamedTuple):
    """The macros of kernels.cu."""

    REAL: str
    LANES: int
    PACKS: int
    SUMS: int
    SQUARES: int

    @classmethod
    def of(cls, dtype: np.dtype[Any], packs: int = 1, sums: bool = True, squares: bool = False) -> "Variant":
        lanes = next((lanes for lanes in (8, 16) if packs <= FEW_PACKS * lanes), 32)
        return cls({4: "float", 8: "double"}[dtype.itemsize], lanes, max(-(-packs // lanes), 1), +sums, +squares)

    @property
    def options(self) -> tuple[str, ...]:
        return "-std=c++17", *(f"-D{name}={value}" for name, value in self._asdict().items())


def source() -> str:
    return files("mcbench.linalg.cuda").joinpath("kernels.cu").read_text()


@cache
def _compiled(name: str, variant: Variant) -> Any:
    cupy.cuda.get_current_stream().synchronize()
    # The event that a solver's clock stops for.
    with event.trigger_event("numba:compiler_lock"):
        kernel = cupy.RawKernel(source(), name, variant.options)
        kernel.compile()
    return kernel


def launch(name: str, variant: Variant, threads: int, *arguments: Any) -> None:
    """CuPy passes None as a null pointer, and Python's integers as long long."""
    if threads:
        _compiled(name, variant)((-(-threads // THREADS),), (THREADS,), arguments)
