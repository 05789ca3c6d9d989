"""A Dask worker's side of a job.

The scheduler and each worker import this before any job can start, so it loads no numerical code.
"""

import multiprocessing
import os
import pickle
import threading
from concurrent.futures import CancelledError
from functools import cache

import psutil

from mcbench.errors import InputError
from mcbench.runner import environment
from mcbench.runner.execution.machine import Budget
from mcbench.runner.execution.sandbox import Order, Sandbox, Watcher
from mcbench.runner.job.checkpoint import Checkpoint
from mcbench.runner.job.result import Result

_thread = threading.local()


def refusal(worker: str, found: object, wanted: str) -> str:
    has = f"has {found}" if isinstance(found, str) else f"cannot run mcbench ({found})"
    return f"the worker {worker} {has}, and this is {wanted}; install the same on both"


@cache
def _budget(limit: float | None) -> Budget:
    return Budget(limit or psutil.virtual_memory().available)


def work(release: str, packed: bytes, size: float, dataset: bytes | None) -> Result:
    """The worker may have joined since the others were checked."""
    from distributed import Reschedule, get_worker

    worker = get_worker()
    if environment.release() != release:
        raise InputError(refusal(worker.address, environment.release(), release))
    if not hasattr(_thread, "sandbox"):
        multiprocessing.current_process().daemon = False  # Dask makes it one, and a daemon may have no children
        # Dask sets this for its own process. In a job's, every large array would come as fresh pages, and slow it.
        os.environ.pop("MALLOC_TRIM_THRESHOLD_", None)
        _thread.sandbox = Sandbox("spawn")
    task = worker.state.tasks[worker.get_current_task()]
    watcher = Watcher(is_cancelled=lambda: task.state == "cancelled" or worker.status.name.startswith("clos"))
    order: Order = pickle.loads(packed)
    with _budget(worker.memory_manager.memory_limit).hold(size):
        _thread.sandbox.start()
        try:
            result: Result = _thread.sandbox.run(order, watcher, dataset)
        except CancelledError:
            raise Reschedule from None  # a worker that retires hands its job on
    if "failed" not in result.statuses:
        Checkpoint(order.key).remove()
    return result
