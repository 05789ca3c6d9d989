"""Jobs on the workers of a Dask cluster, which need share no files with the caller."""

import pickle
import warnings
from concurrent.futures import Future
from typing import Any

from mcbench.errors import InputError, how_to_install
from mcbench.linalg.device import find_gpu
from mcbench.runner import environment
from mcbench.runner.execution.executors import Executor, Listener
from mcbench.runner.execution.memory import Estimates
from mcbench.runner.execution.sandbox import Order
from mcbench.runner.execution.worker import refusal, work
from mcbench.runner.job.judge import DATA_STREAM
from mcbench.runner.job.result import Result
from mcbench.runner.job.spec import Job

CONNECT_SECONDS = 15
# Data sets that stay on the cluster, for the jobs still to come.
KEPT = 8


class Cluster(Executor):
    is_live = False

    def __init__(self, address: str, max_memory: float) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError(f"--scheduler needs Dask; {how_to_install('dask')}") from error
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
        self._executor = self._client.get_executor(pure=False)
        self._max_memory, self._estimates = max_memory, Estimates()
        self._datasets: dict[tuple[Any, ...], Any] = {}
        for worker, found in self._client.run(environment.release, on_error="return").items():
            if found != environment.release():
                self.close()
                raise InputError(refusal(worker, found, environment.release()))

    def slots(self) -> int:
        """At least one, so that a job waits for the first worker to arrive."""
        if self._client.status != "running":
            raise InputError("the Dask scheduler is gone. Finished jobs are kept; the same command carries on")
        return int(sum(self._client.nthreads().values()) or 1)

    def find_gpu(self) -> tuple[str | None, str]:
        """Any worker may get any job, so each needs one."""
        found = self._client.run(find_gpu) or {"": (None, "the cluster has no worker yet to look for a GPU on")}
        for worker, (gpu, lack) in found.items():
            if gpu is None:
                return None, f"{worker}: {lack}".removeprefix(": ")
        return ", ".join(sorted({gpu for gpu, _ in found.values()})), ""

    def submit(self, job: Job, afresh: bool, stepped: Listener, solved: Listener) -> Future[Result]:
        from distributed import KilledWorker

        order = pickle.dumps(Order.of(job, afresh, self._max_memory))
        arguments = environment.release(), order, self._estimates.total(job), self._dataset(job)
        outer: Future[Result] = Future()

        def settle(inner: Future[Result]) -> None:
            error = (
                InputError("Dask cancelled a job; is the scheduler gone?") if inner.cancelled() else inner.exception()
            )
            if isinstance(error, KilledWorker):
                outer.set_result(Result().cut_short("failed", "every worker that tried it died", job.phase == "race"))
            elif error:
                outer.set_exception(error)
            else:
                outer.set_result(inner.result())

        self._executor.submit(work, *arguments).add_done_callback(settle)
        return outer

    def _dataset(self, job: Job) -> Any:
        """What is read from files is loaded here and sent; what is generated is generated there."""
        sample = job.sample
        if not job.checksums:
            return None
        shared = repr(sample.loader), type(sample.loader), job.checksums
        own = (*shared, sample.seed, sample.repeat)
        key = shared if shared in self._datasets else own
        if key not in self._datasets:
            rng = sample.rng(DATA_STREAM)
            dataset = sample.loader.load(sample.folders, rng)
            # A loader that drew no random number gives every repeat the same.
            key = shared if rng.bit_generator.state == sample.rng(DATA_STREAM).bit_generator.state else own
            # As a task and not scattered, so that the scheduler can send it again if its worker dies.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._datasets[key] = self._client.submit(bytes, pickle.dumps(dataset), pure=False)
            if len(self._datasets) > KEPT:
                del self._datasets[next(iter(self._datasets))]
        return self._datasets[key]

    def close(self) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()
