"""Doing a job: its solves in order, and the choice among them on the validation part."""

import math
import time
from collections import deque
from itertools import groupby
from typing import NamedTuple, Protocol

from mcbench.config.settings import setting_of, spell, tuned
from mcbench.core.models import Model
from mcbench.core.postprocess import POSTPROCESSES
from mcbench.core.problems import Problem
from mcbench.datasets.base import Dataset
from mcbench.errors import InputError
from mcbench.linalg.threads import use_threads
from mcbench.metrics.base import METRICS
from mcbench.runner.environment import peak_memory_mb
from mcbench.runner.job.checkpoint import Checkpoint
from mcbench.runner.job.judge import SOLVER_STREAM, judge_of
from mcbench.runner.job.result import SOUND, Choice, Result, Row
from mcbench.runner.job.spec import Job
from mcbench.solvers.base import Solver
from mcbench.solving.search import Settings, climb
from mcbench.solving.solve import Outcome, Solve


class Reporter(Protocol):
    """Hears of each row of the trace and of the summary as it is made."""

    def resumed(self, result: Result) -> None: ...
    def stepped(self, row: Row) -> None: ...
    def solved(self, row: Row, choice: Choice | None) -> None: ...
    def alarm(self, seconds: float) -> None: ...


def execute(job: Job, reporter: Reporter, loaded: Dataset | None = None) -> Result:
    with use_threads(job.threads):
        return _Walk(job, reporter, loaded).run()


class _Visit(NamedTuple):
    cost: float  # the first metric on the validation part, such that lower is better; NaN if there is none
    choice: Choice
    status: str


class _Walk:
    def __init__(self, job: Job, reporter: Reporter, loaded: Dataset | None) -> None:
        self.job, self.reporter = job, reporter
        self.judge = judge_of(job.sample, loaded)
        self.problem = self.judge.problem(job.problem)
        self.result, self.checkpoint = Result(), Checkpoint(job.key)
        self.visits: list[_Visit] = []
        self.best: _Visit | None = None
        self.last_model = self.best_model = self.problem.zero()
        self.pictured: Row = {}
        if job.phase == "path" and (saved := self.checkpoint.read()):
            self.result, self.visits, self.last_model, self.best_model, self.pictured = saved
            reporter.resumed(self.result)
        # The walk starts over, and is given these in the place of solving.
        self.replay = deque(self.visits)

    def run(self) -> Result:
        job, result = self.job, self.result
        # Compress the patterns now, or the first solver would pay for all.
        for mode in self.problem.sparse_modes:
            _ = self.problem.data.pattern(mode).T
        settings = {key: setting_of(job.solver, job.problem, key) for key, _ in job.tune}
        for _, places in groupby(range(len(job.grid)), key=lambda place: job.grid[place].max_rank):
            self._descend(list(places), settings)
        if job.tune and self.best:
            self._tune(self.best)
        self.pictured["picture"] = f"images/{job.key[:12]}.png"
        return result

    def _descend(self, places: list[int], settings: Settings) -> None:
        """Go down the lambdas of one rank, until they have stopped helping."""
        patience = self.job.patience
        costs: list[float] = []
        for place in places:
            visit = self._visit(place, settings, self.problem.zero() if place == places[0] else self.last_model, {})
            costs += [visit.cost] if math.isfinite(visit.cost) else []
            past_the_best = patience is not None and len(costs) > patience and min(costs[-patience:]) > min(costs)
            is_full = self.result.solves[visit.choice.row].get("rank", 0) >= (self.job.until_rank or math.inf)
            if past_the_best or is_full or visit.status not in ("converged", "max_iter"):
                break

    def _tune(self, first: _Visit) -> None:
        def trial(settings: Settings) -> float:
            others = {key: value for key, value in settings.items() if key != "place"}
            return self._visit(settings["place"], others, self.best_model, {"phase": "tune"}).cost

        _, place, settings = first.choice
        grid, has_lambda = self.job.grid, self.problem.penalty.has_lambda
        places = [at for at, point in enumerate(grid) if not has_lambda or point.max_rank == grid[place].max_rank]
        climb(dict(self.job.tune) | {"place": places}, settings | {"place": place}, first.cost, trial)

    def _visit(self, place: int, settings: Settings, start: Model, where: Row) -> _Visit:
        if self.replay:
            self._consider(visit := self.replay.popleft())
            return visit
        job, result = self.job, self.result
        solver, spec = tuned(job.solver, job.problem, settings)
        # Lambda keeps its value when other settings move.
        problem = job.grid[place].of(self.problem)
        if spec != job.problem:
            problem = spec.pose(self.judge.train, self.judge.dataset.traits).at(problem.lam, problem.max_rank)
        start = problem.zero() if not job.warm else problem.adopt(start) if job.tune else start
        where |= {"lambda": problem.lam if problem.penalty.has_lambda else None, "max_rank": problem.max_rank}
        if job.tune:
            where["settings"] = spell(settings)
        outcome = self._solve(solver.for_tuning() if job.phase == "path" else solver, problem, where).run(start)
        final, row = self._summary(problem, outcome)
        row = where | row | {"lambda_max": self.problem.lambda_max}
        self.visits.append(visit := _Visit(self._cost(row), Choice(len(result.solves), place, settings), row["status"]))
        self._consider(visit)
        result.trace += [where | step for step in outcome.trace]
        result.solves.append(row)
        result.lower_bound, self.last_model = outcome.lower_bound, outcome.model
        result.choose(choice := self.best.choice if self.best else None, job.phase == "race")
        if self.best is visit and job.tune:
            self.best_model = outcome.model
        if (self.best is None or self.best is visit) and self._wants_picture(row):
            result.picture, self.pictured = self.judge.picture(final), row
        if job.phase == "path" and result.statuses <= set(SOUND):
            self.checkpoint.write((result, self.visits, self.last_model, self.best_model, self.pictured))
        self.reporter.solved(row, choice)
        return visit

    def _consider(self, visit: _Visit) -> None:
        if math.isfinite(visit.cost) and (self.best is None or visit.cost < self.best.cost):
            self.best = visit

    def _wants_picture(self, row: Row) -> bool:
        job = self.job
        return self.judge.is_image and job.sample.repeat == 0 and job.phase != "optimum" and row["status"] in SOUND

    def _solve(self, solver: Solver, problem: Problem, where: Row) -> Solve:
        job = self.job
        traced = tuple(name for name in job.metrics if METRICS[name].traced)
        return Solve(
            solver,
            problem,
            job.stop,
            job.sample.rng(SOLVER_STREAM),
            score=lambda model, fitted: self.judge.scores(model, traced, fitted),
            watch=lambda row: self.reporter.stepped(where | row),
            alarm=self.reporter.alarm,
            optimum=job.optimum,
            gap_curve=job.phase == "race" and job.optimum is None,
            visits_cells=self.judge.is_image,
        )

    def _summary(self, problem: Problem, outcome: Outcome) -> tuple[Model, Row]:
        """The model after any postprocess, and its row."""
        job, model, row = self.job, outcome.model, dict(outcome.trace[-1] if outcome.trace else {})
        if outcome.status in SOUND and (untraced := tuple(name for name in job.metrics if not METRICS[name].traced)):
            row |= self.judge.scores(model, untraced)
        row |= {"iterations": row.pop("iteration", 0), "status": outcome.status, "message": outcome.message}
        if job.postprocess != "none" and outcome.status in SOUND:
            try:
                began = time.perf_counter()
                model = POSTPROCESSES[job.postprocess](problem, model)
                row["postprocess_seconds"] = time.perf_counter() - began
                scores = self.judge.scores(model, job.metrics)
                row |= {f"{name}_solved": row[name] for name in scores} | scores
            except (InputError, ArithmeticError, MemoryError, ValueError) as error:
                row |= {"status": "failed", "message": f"{job.postprocess}: {error}"}
        return model, row | {"peak_memory_mb": peak_memory_mb()}

    def _cost(self, row: Row) -> float:
        metrics = self.job.metrics
        if not metrics or row["status"] not in SOUND:
            return math.nan
        value = float(row.get(f"valid_{metrics[0]}", math.nan))
        return -value if METRICS[metrics[0]].higher_is_better else value
