"""How much memory a job will take. Repeats are alike in size, so one of them is loaded for all."""

from mcbench.runner.job.judge import forget_data, judge_of
from mcbench.runner.job.spec import Job
from mcbench.solvers.base import Solver

# The interpreter with its libraries; and the data, its compressed forms and the temporaries of a certificate.
BASE_BYTES = 300e6
BYTES_PER_ENTRY = 120


class Estimates:
    def __init__(self) -> None:
        self._known: dict[str, tuple[int, int]] = {}

    def _sizes(self, job: Job) -> tuple[int, int]:
        rank = job.grid[-1].max_rank
        key = repr((job.sample.loader, job.sample.split, job.solver, job.problem, rank))
        if key not in self._known:
            problem = judge_of(job.sample).problem(job.problem)
            self._known[key] = len(problem.data), job.solver.memory(problem.at(0.0, rank))
        return self._known[key]

    def dense(self, job: Job) -> int:
        """Bytes of the solver's dense arrays. If it has none, no data is loaded."""
        return 0 if type(job.solver).memory is Solver.memory else self._sizes(job)[1]

    def total(self, job: Job) -> float:
        entries, dense = self._sizes(job)
        forget_data()
        return BASE_BYTES + BYTES_PER_ENTRY * entries + dense
