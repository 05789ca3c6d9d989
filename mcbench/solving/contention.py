"""How much of the CPU time that a solve asked for it got, whatever else was running."""

import math
from contextlib import suppress
from pathlib import Path

import psutil

from mcbench.solvers.programs.process import RUNNING

# Over less time than this, one hiccup of the scheduler would look like a busy machine.
LEAST_NANOSECONDS = 5e7


class Contention:
    """Linux counts each thread's time on a core, and its time spent ready to run but waiting for one."""

    def __init__(self) -> None:
        self._before = _ran_and_waited()

    def cpu_share(self) -> float:
        """Since this was made: 1 if no thread waited, and NaN if that is not known."""
        ran = waited = 0
        for thread, (ran_now, waited_now) in _ran_and_waited().items():
            ran_before, waited_before = self._before.get(thread, (0, 0))
            ran, waited = ran + ran_now - ran_before, waited + waited_now - waited_before
        return round(ran / (ran + waited), 3) if ran + waited >= LEAST_NANOSECONDS else math.nan


def _ran_and_waited() -> dict[str, tuple[int, int]]:
    """With the threads of any program that solves for this process."""
    programs = [child.pid for child in psutil.Process().children(recursive=True)] if RUNNING else []
    times = {}
    for path in (path for pid in ("self", *programs) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")):
        with suppress(OSError):  # the thread has just ended
            ran, waited, _ = map(int, path.read_bytes().split())
            times[path.parent.name] = ran, waited
    return times
