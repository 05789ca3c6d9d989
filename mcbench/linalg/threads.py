"""One pool of threads for kernels and tall dense products alike.

BLAS's idle threads spin, and would take the cores from the kernels. So BLAS is held to one thread, and its
work is shared out here too. The kernels release the GIL.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
import scipy.linalg  # noqa: F401  (its BLAS must be loaded before it can be limited)
from threadpoolctl import ThreadpoolController

from mcbench.linalg.arrays import Array

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])

# Waking a thread takes about as long as this many multiply-adds in a kernel.
MIN_WORK = 1_000_000
# More pieces than threads, so that a core that is slowed down does not hold up the rest.
PIECES_PER_THREAD = 8

_threads = ContextVar("threads", default=1)
# BLAS's limit is the whole process's. A second thread would take the first's limit for the one to restore.
_sets_blas = threading.RLock()

# Sums may be reordered, but NaN and infinity keep their meaning.
_COMPILE = {"nogil": True, "fastmath": {"reassoc", "contract", "nsz", "arcp"}, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile on first use, and cache on disk if there is a folder that may be written to."""
    compiled = numba.njit(**_COMPILE)(function)
    with suppress(RuntimeError):
        compiled.enable_caching()
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A piece of a kernel, compiled into its callers."""
    return cast(Function, numba.njit(forceinline=True, **_COMPILE)(function))


def available_threads() -> int:
    """One for each core, unless the environment asks for fewer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # OpenMP takes a list, with the outermost level first.
    asked = (os.environ.get(name, "").partition(",")[0].strip() for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"))
    return min([cores, *(int(count) for count in asked if count.isdecimal() and int(count))])


def current_threads() -> int:
    return _threads.get()


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@cache
def _pool(size: int, _process: int) -> ThreadPoolExecutor:
    """Kept for each process, since a forked child inherits the pool but not its threads."""
    return ThreadPoolExecutor(size, thread_name_prefix="mcbench")


@contextmanager
def use_threads(count: int, *, blas: bool = False) -> Iterator[None]:
    """Run on `count` threads. With `blas`, for work on dense arrays, BLAS gets them too."""
    token = _threads.set(count)
    try:
        with ExitStack() as stack:
            if _sets_blas.acquire(blocking=False):
                stack.callback(_sets_blas.release)
                stack.enter_context(_libraries().limit(limits=count if blas else 1, user_api="blas"))
            yield
    finally:
        _threads.reset(token)


def _piece_count(work: float, per_thread: int) -> int:
    threads = current_threads()
    if threads == 1 or work < 2 * MIN_WORK:
        return 1
    if work < threads * MIN_WORK:
        return int(work // MIN_WORK)
    return threads * int(np.clip(work // (4 * threads * MIN_WORK), 1, per_thread))


def _run(task: Callable[[int, int], T], bounds: Sequence[int]) -> list[T]:
    pieces = len(bounds) - 1
    if pieces == 1:
        return [task(bounds[0], bounds[1])]
    waiting = iter(range(pieces))
    results: dict[int, T] = {}

    def drain() -> None:
        for piece in waiting:
            results[piece] = task(bounds[piece], bounds[piece + 1])

    threads = current_threads()
    helpers = [_pool(threads - 1, os.getpid()).submit(drain) for _ in range(min(threads, pieces) - 1)]
    drain()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[piece] for piece in range(pieces)]


def over_range(task: Callable[[int, int], T], length: int, work: float) -> list[T]:
    """`task(start, stop)` on even pieces of a range; results come back in order."""
    pieces = _piece_count(work, PIECES_PER_THREAD)
    return _run(task, [length * piece // pieces for piece in range(pieces + 1)])


def over_chunks(task: Callable[[slice], float], length: int, chunk: int, work: float) -> float:
    """The sum of `task` over slices of a range, of at most `chunk` each, so that temporaries stay in the cache."""

    def piece(lo: int, hi: int) -> float:
        return sum(task(slice(at, min(at + chunk, hi))) for at in range(lo, hi, chunk))

    return float(sum(over_range(piece, length, work)))


def over_rows(
    task: Callable[[int, int], T], starts: Array, work: float, per_thread: int = PIECES_PER_THREAD
) -> list[T]:
    """`task(start, stop)` on runs of compressed rows that hold about as many entries each."""
    pieces = _piece_count(work, per_thread)
    cuts = np.searchsorted(starts, np.arange(1, pieces) * starts[-1] // pieces).tolist() if pieces > 1 else []
    return _run(task, [0, *cuts, len(starts) - 1])
