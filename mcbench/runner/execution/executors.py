"""Where jobs run. The planner and the store see only futures."""

import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

import psutil

from mcbench.runner.execution import child  # noqa: F401  (loaded here, so that a fork starts with it)
from mcbench.runner.execution.machine import Budget
from mcbench.runner.execution.memory import Estimates
from mcbench.runner.execution.sandbox import Order, Sandbox, Watcher
from mcbench.runner.job.result import Result, Row
from mcbench.runner.job.spec import Job

Listener = Callable[[Row], None]


def has_started_cuda() -> bool:
    return "cupy" in sys.modules


class Executor(ABC):
    # Whether the listeners hear of a job while it runs.
    is_live: bool

    @abstractmethod
    def slots(self) -> int:
        """How many jobs it can run at once, now."""

    @abstractmethod
    def submit(self, job: Job, afresh: bool, stepped: Listener, solved: Listener) -> Future[Result]:
        """With `afresh`, a path that was interrupted starts over."""

    @abstractmethod
    def close(self) -> None:
        """End what is still running."""


class Local(Executor):
    """A thread watches each process."""

    is_live = True

    def __init__(self, count: int, max_memory: float, uses_gpu: bool = False) -> None:
        # A fork starts at once, and knows solvers that were defined in a script or a notebook. But it cannot use
        # CUDA once its parent has.
        method = "fork" if sys.platform == "linux" and not (uses_gpu and has_started_cuda()) else "spawn"
        self._all = [Sandbox(method) for _ in range(count)]
        self._idle = list(self._all)
        self._threads = ThreadPoolExecutor(count)
        self._budget, self._estimates = Budget(psutil.virtual_memory().available), Estimates()
        self._max_memory = max_memory
        self._closing = threading.Event()

    def slots(self) -> int:
        return len(self._all)

    def submit(self, job: Job, afresh: bool, stepped: Listener, solved: Listener) -> Future[Result]:
        order, size = Order.of(job, afresh, self._max_memory), self._estimates.total(job) if self.slots() > 1 else 0
        sandbox = self._idle.pop()
        sandbox.start()  # here, since a fork from another thread could copy a lock that this one holds

        def run() -> Result:
            try:
                with self._budget.hold(size):
                    return sandbox.run(order, Watcher(stepped, solved, self._closing.is_set))
            finally:
                self._idle.append(sandbox)

        return self._threads.submit(run)

    def close(self) -> None:
        self._closing.set()
        self._threads.shutdown()
        for sandbox in self._all:
            sandbox.close()
