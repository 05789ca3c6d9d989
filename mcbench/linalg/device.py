"""Where arrays live, and the few operations that differ between a CPU and a GPU.

An array as long as the entries or as a side lives on the data's device, and numpy's functions follow it there. A small
one, such as singular values or a core, is always numpy's.
"""

import importlib
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from typing import Literal, Protocol, cast, get_args

import numpy as np
from numpy.typing import DTypeLike

from mcbench.errors import InputError, how_to_install, suggest
from mcbench.linalg import cpu
from mcbench.linalg.arrays import Array
from mcbench.linalg.compressed import Compressed
from mcbench.linalg.regressions import Regressions

DeviceName = Literal["cpu", "cuda", "auto"]
DEVICES = ("cpu", "cuda")
# Gives the name of the GPU, or None and why there is none.
GpuFinder = Callable[[], tuple[str | None, str]]


class Device(Protocol):
    """The packages `cpu` and `cuda` are its two implementations. Each works in the precision of its dense arguments."""

    NAME: str

    def put(self, array: Array) -> Array:
        """The array on this device. It is copied only if it is not there."""

    def empty(self, rows: int, columns: int, dtype: DTypeLike) -> Array: ...

    def group(self, keys: Array, size: int) -> tuple[Array, Array | None]:
        """Where each key's run starts, and the stable order that makes the runs: None if they are made."""

    def take(self, values: Array, order: Array) -> Array: ...

    def over_chunks(self, task: Callable[[slice], float], length: int, chunk: int, work: float) -> float:
        """The sum of `task` over slices of a range. `chunk` is what fits a CPU's cache."""

    def times(self, tall: Array, small: Array) -> Array: ...

    def inner(self, first: Array, second: Array) -> Array:
        """first.T @ second, as numpy's float64."""

    def entries(self, rows: Array, columns: Array, left: Array, right: Array, out: Array, y: Array | None) -> None:
        """Write those of left @ right.T at these places, or `y` less those. Sorted by row is fastest."""

    def product(self, rows: Compressed, values: Array, block: Array) -> Array:
        """S @ block, where S has `values` in the order of `rows`."""

    def sweep(self, regressions: Regressions, rows: Array, steps: int, relaxations: Array, easy: float) -> float:
        """Improve `rows` in place, and return what a step without over-relaxation would have gained.

        A row whose first step is longer than `easy` is near to diagonal, and takes no more.
        """

    def wait(self) -> None:
        """Return when all work is done."""

    def release(self) -> None:
        """Give back the memory that no array holds."""


CPU = cast(Device, cpu)
on_host = cpu.put


def device_named(name: str) -> Device:
    return importlib.import_module(f"mcbench.linalg.{name}")


def device_of(array: Array) -> Device:
    return device_named("cuda") if hasattr(type(array), "__cuda_array_interface__") else CPU


def beside(array: Array, reference: Array) -> Array:
    """`array`, on the device of `reference`."""
    return device_of(reference).put(array)


def zeros(shape: tuple[int, ...], device: Device) -> Array:
    """Made on the device, where `put` would copy them there."""
    return np.zeros_like(device.put(np.zeros(1)), shape=shape)


_PROBE = "import cupy; cupy.arange(2).sum().get(); print(cupy.cuda.runtime.getDeviceProperties(0)['name'].decode())"


@cache
def find_gpu() -> tuple[str | None, str]:
    """Another process looks, since one that has started CUDA may not fork."""
    found = subprocess.run([sys.executable, "-c", _PROBE], capture_output=True, text=True, check=False)
    if not found.returncode:
        return found.stdout.strip(), ""
    cause = (found.stderr.strip().splitlines() or [f"exit code {found.returncode}"])[-1]
    return None, f"the device cuda needs an NVIDIA GPU with its driver, and CuPy ({cause}); {how_to_install('cuda')}"


def resolve_device(name: str, find: GpuFinder = find_gpu) -> str:
    """`cpu` or `cuda`."""
    if name not in get_args(DeviceName):
        raise InputError(f"unknown device '{name}'. {suggest(str(name), get_args(DeviceName))}")
    if name == "cpu":
        return name
    gpu, lack = find()
    if gpu is None and name == "cuda":
        raise InputError(lack)
    return "cuda" if gpu else "cpu"


def choose_device(name: str) -> Device:
    return device_named(resolve_device(name))
