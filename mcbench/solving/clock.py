"""Timing a solver and nothing else."""

import gc
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from numba.core import event

from mcbench.linalg.device import CPU, Device
from mcbench.solvers.base import DEADLINE

# Told that the solver must be stopped by force unless it is heard from within so many seconds.
Alarm = Callable[[float], None]


class _Compiling(event.Listener):  # type: ignore[misc]
    """Holds the alarm back while a kernel is compiled."""

    def __init__(self, alarm: Alarm, allowance: float) -> None:
        self._alarm, self._allowance, self._began = alarm, allowance, time.perf_counter()
        self.seconds, self._nested = 0.0, 0

    def on_start(self, _: object) -> None:
        self._nested += 1
        if self._nested == 1:
            self._alarm(math.inf)
            self._paused = time.perf_counter()

    def on_end(self, _: object) -> None:
        self._nested -= 1
        if not self._nested:
            now = time.perf_counter()
            self.seconds += now - self._paused
            self._alarm(self._allowance - (now - self._began - self.seconds))


@cache
def _jax_compilations() -> list[tuple[float, float]]:
    """When each began and ended. JAX compiles anew for each closure and each shape, which no warm-up can foresee."""
    spans = []

    def note(name: str, seconds: float, **_: object) -> None:
        if name.startswith("/jax/core/compile/"):
            spans.append((time.perf_counter() - seconds, time.perf_counter()))

    sys.modules["jax"].monitoring.register_event_duration_secs_listener(note)
    return spans


def _covered(spans: list[tuple[float, float]], since: float) -> float:
    """The seconds that lie in any of them. One function is traced inside another."""
    seconds = 0.0
    for began, ended in sorted(spans):
        seconds += max(ended - max(began, since), 0)
        since = max(since, ended)
    return seconds


class Clock:
    """Adds up the time inside `running`, less the time spent compiling or loading kernels."""

    def __init__(self, alarm: Alarm = lambda seconds: None, device: Device = CPU) -> None:
        self.seconds, self._alarm, self._device = 0.0, alarm, device

    @contextmanager
    def running(self, allowance: float = math.inf) -> Iterator[None]:
        compiling = _Compiling(self._alarm, allowance)
        traced = _jax_compilations() if hasattr(sys.modules.get("jax"), "monitoring") else []
        traced.clear()
        self._alarm(allowance)
        deadline = DEADLINE.set(time.monotonic() + 0.9 * allowance)
        # A collection would charge this solver for walking the harness's objects.
        collecting = gc.isenabled()
        gc.disable()
        try:
            with event.install_listener("numba:compiler_lock", compiling):
                self._device.wait()
                began = time.perf_counter()
                try:
                    yield
                    self._device.wait()
                finally:
                    self.seconds += time.perf_counter() - began - _covered(traced, began)
        finally:
            DEADLINE.reset(deadline)
            self._alarm(math.inf)
            self.seconds -= compiling.seconds
            if collecting:
                gc.enable()
