"""A job: one solver on one repeat's data, along a path or from zero. It holds all that decides its result."""

import hashlib
import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from mcbench.config.settings import GridPoint, ProblemSpec, Tune, tuned
from mcbench.core.losses import LOSSES
from mcbench.core.postprocess import POSTPROCESSES
from mcbench.core.problems import STRUCTURES
from mcbench.metrics.base import METRICS
from mcbench.runner.environment import code_digest
from mcbench.runner.job.judge import Sample
from mcbench.runner.job.result import Result
from mcbench.solvers.base import Solver
from mcbench.solving.stop import Stop


@dataclass(frozen=True)
class Job:
    phase: Literal["path", "race", "optimum"]
    sample: Sample
    checksums: tuple[str, ...]
    solver: Solver
    problem: ProblemSpec
    grid: tuple[GridPoint, ...]
    stop: Stop
    threads: int
    metrics: tuple[str, ...] = ()
    postprocess: str = "none"
    patience: int | None = None
    optimum: float | None = None
    warm: bool = True
    tune: Tune = ()
    until_rank: int | None = None

    @cached_property
    def key(self) -> str:
        """Labels, folders and the job's place in its config decide nothing, and are left out."""
        sample, problem = self.sample, self.problem
        parts = [sample.loader, self.solver]
        facts = [*parts, sample.split, sample.normalize, sample.seed, sample.repeat, sample.refit]
        facts += [value for name, value in vars(self).items() if name not in ("sample", "solver")]
        modules = [type(part).__module__ for part in (*parts, problem.penalty)]
        modules += [*map(METRICS.module_of, self.metrics), LOSSES.module_of(problem.loss)]
        modules += [STRUCTURES.module_of(problem.kind)]
        modules += [] if self.postprocess == "none" else [POSTPROCESSES.module_of(self.postprocess)]
        text = json.dumps([list(map(repr, facts)), list(map(code_digest, modules))])
        return hashlib.sha256(text.encode()).hexdigest()[:24]

    def after(self, path: "Job", result: Result) -> "Job":
        """This race, at what a path has selected."""
        assert result.selected is not None
        point = path.grid[result.selected]
        if not path.tune:
            return replace(self, grid=(point,))
        lam = next(row["lambda"] for row in result.solves if row["selected"])
        solver, problem = tuned(self.solver, self.problem, result.settings)
        return replace(self, solver=solver, problem=problem, grid=(GridPoint(lam or 0.0, "one", point.max_rank),))
