"""A job: one solver on one repeat's data, along a path or from zero. It holds all that decides its result."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Literal

from mcbench import plugins
from mcbench.config.settings import GridPoint, ProblemSpec, Tune, tuned
from mcbench.core.losses import LOSSES
from mcbench.core.postprocess.base import POSTPROCESSES
from mcbench.core.problems.base import STRUCTURES
from mcbench.metrics.base import METRICS
from mcbench.runner.job.code import code_digest, first_checksum
from mcbench.runner.job.judge import Sample
from mcbench.runner.job.result import Result
from mcbench.solvers.base import Solver
from mcbench.solving.stop import Stop
from mcbench.solving.walk import Pace

# How far `lambdas.extend` may go past each edge of a grid.
MOST_BEYOND = 30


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
    pace: Pace = field(default_factory=Pace)
    optimum: float | None = None
    tune: Tune = ()
    device: str = "cpu"
    budget: float | None = None  # in seconds, for all the solves together

    @cached_property
    def key(self) -> str:
        """Labels, folders and the job's place in its config decide nothing, and are left out."""
        sample = self.sample
        facts = [sample.loader, self.solver, sample.split, sample.normalize, sample.seed, sample.repeat, sample.refit]
        facts += [value for name, value in vars(self).items() if name not in ("sample", "solver")]
        files = [first_checksum(path) for path in self.dependencies()]
        text = json.dumps([list(map(repr, facts)), code_digest(self._modules()), files])
        return hashlib.sha256(text.encode()).hexdigest()[:24]

    def _modules(self) -> frozenset[str]:
        problem = self.problem
        parts = [self.sample.loader, self.solver, problem.penalty, problem.objective]
        modules = [type(part).__module__ for part in parts if part is not None]
        modules += [*map(METRICS.module_of, self.metrics), LOSSES.module_of(problem.loss)]
        modules += [STRUCTURES.module_of(problem.kind), "mcbench.runner.job.walk", f"mcbench.linalg.{self.device}"]
        modules += [] if self.postprocess == "none" else [POSTPROCESSES.module_of(self.postprocess)]
        return frozenset(modules)

    def dependencies(self) -> list[Path]:
        """The files that its parts name."""
        return sorted(
            {*self.solver.files_used(), *(path for name in self._modules() for path in plugins.dependencies(name))}
        )

    def paths(self) -> list[list[GridPoint]]:
        """The lambdas of each rank, with the `margin` that a walk may go on to at both ends."""
        paths = []
        for _, points in groupby(self.grid, key=lambda point: point.max_rank):
            path = list(points)
            for _ in range(self.margin):
                path = [_beyond(path[1], path[0]), *path, _beyond(path[-2], path[-1])]
            paths.append(path)
        return paths

    @property
    def margin(self) -> int:
        return MOST_BEYOND if self.pace.extend and len({point.amount for point in self.grid}) > 1 else 0

    def points(self) -> list[GridPoint]:
        """By their place."""
        return [point for path in self.paths() for point in path]

    def after(self, path: "Job", result: Result) -> "Job":
        """This race, at what a path has selected."""
        assert result.selected is not None
        point = path.points()[result.selected]
        if not path.tune:
            return replace(self, grid=(point,))
        lam = next(row["lambda"] for row in result.solves if row["selected"])
        solver, problem = tuned(self.solver, self.problem, result.settings)
        return replace(self, solver=solver, problem=problem, grid=(GridPoint(lam or 0.0, "one", point.max_rank),))


def _beyond(inner: GridPoint, edge: GridPoint) -> GridPoint:
    return edge._replace(amount=float(f"{edge.amount**2 / inner.amount:.12g}"))
