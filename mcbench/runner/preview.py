"""What a run would do, for `--dry-run`."""

from collections.abc import Collection, Iterator

from mcbench.runner.execution.memory import Estimates
from mcbench.runner.job.judge import forget_data
from mcbench.runner.plan import Entry
from mcbench.runner.progress import title
from mcbench.runner.run import Run


def preview(run: Run, solvers: Collection[str]) -> Iterator[str]:
    """A line for each job: its state, its name, and the dense arrays that it would hold."""
    estimates = Estimates()

    def line(state: str, entry: Entry) -> str:
        size = estimates.dense(entry.job)
        return f"{state:5}  {title(entry)}" + (f"  ({size / 1e6:,.1f} MB dense)" if size else "")

    try:
        for repeat in run.repeats:
            named = repeat.named(repeat.entries(run.store.get))
            for entry in named:
                if entry.is_for(solvers):
                    yield line("done" if run.store.is_final(entry.job) else "to do", entry)
            for entry in repeat.beyond(named):
                if entry.is_for(solvers):
                    yield line("later", entry)
    finally:
        forget_data()
