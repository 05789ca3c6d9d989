"""Running an experiment: do the jobs that are missing, and keep its folder up to date."""

import math
import time
from collections.abc import Callable, Collection
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from mcbench.config.experiment import Experiment
from mcbench.datasets.base import Source
from mcbench.datasets.sources.cache import checksum
from mcbench.datasets.sources.folders import find_folders
from mcbench.errors import InputError
from mcbench.linalg.device import GpuFinder, find_gpu
from mcbench.linalg.threads import available_threads
from mcbench.metrics.base import METRICS
from mcbench.runner import environment
from mcbench.runner.agenda import Agenda
from mcbench.runner.execution.cluster import Cluster
from mcbench.runner.execution.executors import Executor, Local
from mcbench.runner.job.checkpoint import Checkpoint
from mcbench.runner.job.code import first_checksum, mark_of_run
from mcbench.runner.job.judge import forget_data
from mcbench.runner.job.result import Result, Row
from mcbench.runner.plan import Entry, Repeat
from mcbench.runner.progress import RunProgress
from mcbench.runner.status import write_status
from mcbench.runner.store import Store, folder_for

TICK_SECONDS = 0.5


@dataclass(frozen=True)
class Placement:
    """Where and how the jobs run."""

    jobs: int = 1
    scheduler: str | None = None
    max_memory: float = math.inf  # in bytes, for each job
    races_alone: bool = False

    def find_gpu(self) -> tuple[str | None, str]:
        if not self.scheduler:
            return find_gpu()
        with closing(Cluster(self.scheduler, self.max_memory)) as cluster:
            return cluster.find_gpu()

    def threads_each(self, threads: int | None) -> int:
        if self.scheduler and self.jobs > 1:
            raise InputError("give --jobs or --scheduler, not both: a cluster runs a job on each thread of its workers")
        return threads or 1 if self.scheduler else max((threads or available_threads()) // self.jobs, 1)


class _Chore:
    """Something to do now and then. It gets at most a twentieth of the time, however many jobs there are."""

    def __init__(self, task: Callable[[], object]) -> None:
        self._task, self._next, self.is_due = task, 0.0, False

    def consider(self) -> None:
        if self.is_due and (began := time.monotonic()) >= self._next:
            self._task()
            self._next, self.is_due = began + 20 * (time.monotonic() - began), False


class Run:
    """Making one finds the data and checks the folder, so that mistakes show before any work starts."""

    def __init__(
        self, experiment: Experiment, out: Path, data_dir: Path | None, threads: int, find_gpu: GpuFinder = find_gpu
    ) -> None:
        """`threads` are for each job."""
        self.experiment = experiment
        first_checksum.cache_clear()
        self.store = Store(folder_for(out, experiment.name, experiment.quick))
        self._threads = threads
        folders = find_folders(data_dir, experiment.path.parent)
        find_gpu = cache(find_gpu)
        self.repeats = [
            each for point in experiment.points for each in Repeat.all_of(point, folders, threads, find_gpu)
        ]
        self._gpu = find_gpu()[0] if any(repeat.device == "cuda" for repeat in self.repeats) else None
        self._files = {path: checksum(path) for source in self._sources() for path in source.files}

    def execute(
        self,
        solvers: Collection[str] = (),
        force: bool = False,
        placement: Placement | None = None,
        tells_solves: bool = True,
    ) -> list[Row]:
        """Run the jobs that `solvers` need, or all. Returns the summary. `tells_solves` prints a line for each."""
        placement, manifest = placement or Placement(), self._manifest()
        mark_of_run.cache_clear()
        with self.store.in_use(), closing(self._executor(placement)) as executor:
            agenda = Agenda(self.repeats, self.store, solvers, force)

            def publish() -> list[Row]:
                summary = self.store.publish(manifest, agenda.named())
                write_status(self.store, agenda, [], 1)
                return summary

            views = _Chore(lambda: self.store.publish(manifest, agenda.named()))
            try:
                with RunProgress(self.experiment.name, agenda.left().total(), tells_solves) as progress:
                    self._work(agenda, executor, views, progress, force, placement.races_alone)
            except BaseException:
                if self.store.has_grown:
                    with suppress(OSError):  # the first error is the one to tell
                        agenda.abandon()
                        publish()
                raise
            finally:
                forget_data()
            return publish()

    def _executor(self, placement: Placement) -> Executor:
        if placement.scheduler:
            return Cluster(placement.scheduler, placement.max_memory)
        return Local(placement.jobs, placement.max_memory, bool(self._gpu))

    def _work(
        self, agenda: Agenda, executor: Executor, views: _Chore, progress: RunProgress, force: bool, races_alone: bool
    ) -> None:
        running: dict[Future[Result], tuple[Entry, float]] = {}
        status = _Chore(lambda: write_status(self.store, agenda, list(running.values()), executor.slots()))

        def may_start(entry: Entry) -> bool:
            phases = [entry.job.phase, *(other.job.phase for other, _ in running.values())]
            return not running or (len(running) < slots and not (races_alone and "race" in phases))

        while running or agenda.peek():
            slots = executor.slots()
            while (entry := agenda.peek()) and may_start(entry):
                agenda.start(entry)
                listeners = partial(progress.iterated, entry), partial(progress.solved, entry)
                running[executor.submit(entry.job, force, *listeners)] = entry, time.time()
                status.is_due = True
            status.consider()
            for future in wait(running, TICK_SECONDS, FIRST_COMPLETED).done:
                entry, result = running.pop(future)[0], future.result()
                for row in [] if executor.is_live else result.solves:
                    progress.solved(entry, row)
                self._keep(entry, result)
                agenda.end(entry)
                progress.ended(len(running) + agenda.left().total())
                views.is_due = status.is_due = True
            views.consider()
            progress.update(0)

    def _keep(self, entry: Entry, result: Result) -> None:
        files = {path: known for path, known in self._files.items() if known in entry.job.checksums}
        files |= {path: first_checksum(path) for path in entry.job.dependencies()}
        for path, known in files.items():
            if checksum(path) != known:
                Checkpoint(entry.job.key).remove()
                raise InputError(f"{path} changed during the run. Run the config again, with the new file")
        self.store.put(entry.job, result)
        if "failed" not in result.statuses:
            Checkpoint(entry.job.key).remove()

    def _sources(self) -> list[Source]:
        return list(dict.fromkeys(repeat.source for repeat in self.repeats))

    def _manifest(self) -> dict[str, Any]:
        metrics = [name for point in self.experiment.points for name in point.config.metrics]
        return {
            "name": self.experiment.name,
            "quick": self.experiment.quick,
            "config": self.experiment.resolved,
            "default_splits": self.experiment.default_splits,
            "swept": list(self.experiment.points[0].swept),
            "higher_is_better": sorted({name for name in metrics if METRICS[name].higher_is_better}),
            "data": [
                {"title": source.title, "files": {path.name: self._files[path] for path in source.files}}
                for source in self._sources()
            ],
            "device": ", ".join(dict.fromkeys(repeat.device for repeat in self.repeats)),
            "environment": environment.describe(self._threads) | ({"gpu": self._gpu} if self._gpu else {}),
        }
