"""A job runs in a process apart, so that limits hold for a solver that never yields or that crashes."""

import math
import multiprocessing
import os
import platform
import signal
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import cloudpickle
import psutil

from mcbench import plugins
from mcbench.errors import InputError
from mcbench.files import cache_folder
from mcbench.runner.execution.machine import Presence, gpu_turn
from mcbench.runner.job.checkpoint import Checkpoint
from mcbench.runner.job.result import Result, Row

if TYPE_CHECKING:
    from mcbench.runner.job.spec import Job

POLL_SECONDS = 0.05
GUARD_SECONDS = 0.5


@dataclass(frozen=True)
class Order:
    """A job, packed for a process that may know nothing of the caller's files."""

    job: bytes
    key: str
    afresh: bool  # a path is not to be resumed
    sources: tuple[tuple[str, bytes], ...]
    is_race: bool
    threads: int
    max_memory: float
    uses_gpu: bool

    @classmethod
    def of(cls, job: "Job", afresh: bool, max_memory: float) -> "Order":
        key = job.key  # made first, so that it travels with the job
        sources = tuple(plugins.SOURCES.values())
        is_race, uses_gpu = job.phase == "race", job.device != "cpu"
        return cls(cloudpickle.dumps(job), key, afresh, sources, is_race, job.threads, max_memory, uses_gpu)


@dataclass(frozen=True)
class Watcher:
    stepped: Callable[[Row], None] = lambda row: None
    solved: Callable[[Row], None] = lambda row: None
    is_cancelled: Callable[[], bool] = lambda: False


class _Cut(Exception):
    """The status and message of a job that did not get to its end."""


def _serve(*arguments: Any) -> None:
    from mcbench.runner.execution.child import serve  # only the child needs the numerical code

    serve(*arguments)


class Sandbox:
    """One process, kept from job to job with its data and kernels, and replaced if it dies."""

    def __init__(self, method: str) -> None:
        self._context: Any = multiprocessing.get_context(method)
        self._process: Any = None

    def start(self) -> None:
        if self._process and self._process.is_alive():
            return
        self.close()
        self._pipe, far_end = self._context.Pipe()
        self._deadline = self._context.RawValue("d", math.inf)
        self._process = self._context.Process(target=_serve, args=(far_end, self._deadline, os.getpid()))
        self._process.start()
        far_end.close()
        self._dataset: bytes | None = None

    def close(self) -> None:
        if self._process:
            descendants = self._family()[1:]
            self._process.kill()
            self._process.join()
            # A program's guard now ends it, and clears its folder away.
            for process in psutil.wait_procs(descendants, GUARD_SECONDS)[1]:
                with suppress(psutil.Error):
                    process.kill()
            self._pipe.close()
            self._process = None

    def _family(self) -> list[psutil.Process]:
        """With any outside program that a solver has started."""
        with suppress(psutil.Error):
            if self._process.is_alive():
                own = psutil.Process(self._process.pid)
                return [own, *own.children(recursive=True)]
        return []

    def run(self, order: Order, watcher: Watcher, dataset: bytes | None = None) -> Result:
        """After `start`. With a pickled `dataset`, the job takes that and does not load its own."""
        if order.afresh:
            Checkpoint(order.key).remove()
        turn = gpu_turn(cache_folder(), watcher.is_cancelled) if order.uses_gpu else nullcontext()
        with turn, Presence(cache_folder(), self._process.pid) as presence:
            began, so_far = time.monotonic(), Result()
            try:
                result = self._follow(order, watcher, dataset, so_far, presence)
            except _Cut as cut:
                result = so_far.cut_short(cut.args[0], cut.args[1], order.is_race, time.monotonic() - self._heard)
                self.close()
                watcher.solved(result.solves[-1])
            if order.uses_gpu and "failed" in result.statuses:
                self.close()  # some CUDA errors stay until their process ends
        for row in result.solves:
            row |= {"host": platform.node(), "threads": order.threads, "jobs": max(presence.most, row.get("jobs", 1))}
        result.seconds = time.monotonic() - began
        return result

    def _follow(
        self, order: Order, watcher: Watcher, dataset: bytes | None, so_far: Result, presence: Presence
    ) -> Result:
        is_new, self._dataset = dataset is not self._dataset, dataset
        with suppress(OSError):  # a death shows below
            self._pipe.send((order.job, order.sources, is_new, dataset if is_new else None))
        self._heard = time.monotonic()
        next_check = self._heard + POLL_SECONDS
        while True:
            if watcher.is_cancelled():
                self.close()
                raise CancelledError
            has_word = self._pipe.poll(POLL_SECONDS)
            if not has_word and time.monotonic() > self._deadline.value:
                raise _Cut("timeout", "stopped within an iteration that ran far past max_seconds")
            if (now := time.monotonic()) >= next_check:
                self._check_memory(order.max_memory)
                presence.count()
                # Looking costs time too, and the solver may share its core with this process.
                next_check = now + max(POLL_SECONDS, 100 * (time.monotonic() - now))
            if not has_word and self._process.is_alive():
                continue
            match self._receive():
                case "done", Result() as result:
                    return result
                case "refused", message:
                    raise InputError(message)
                case "raised", message:
                    raise _Cut("failed", message)
                case "resumed", result:
                    vars(so_far).update(vars(result))
                case "stepped", row:
                    self._heard = time.monotonic()
                    so_far.trace.append(row)
                    watcher.stepped(row)
                case "solved", (row, choice):
                    so_far.solves.append(row)
                    so_far.choose(choice, order.is_race)
                    watcher.solved(row)

    def _receive(self) -> Any:
        with suppress(EOFError, OSError):
            if self._pipe.poll():
                return self._pipe.recv()
        self._process.join(5)
        code = self._process.exitcode or 0
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        raise _Cut("failed", f"its process died ({cause}){', perhaps for lack of memory' if code == -9 else ''}")

    def _check_memory(self, limit: float) -> None:
        used = 0
        for process in self._family() if limit < math.inf else []:
            with suppress(psutil.Error):
                used += process.memory_info().rss
        if used > limit:
            raise _Cut("failed", f"stopped at {used / 1e9:.3g} GB of memory; the limit is {limit / 1e9:.3g}")
