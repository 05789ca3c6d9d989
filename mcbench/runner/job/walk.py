"""Doing a job: its solves in order, and the choice among them on the validation part."""

import gc
import math
import time
from collections import deque
from contextlib import suppress
from typing import Protocol

from mcbench.config.settings import setting_of, spell, tuned
from mcbench.core.models.base import Model
from mcbench.core.postprocess.base import POSTPROCESSES
from mcbench.core.problems.base import Problem
from mcbench.datasets.base import Dataset
from mcbench.errors import InputError
from mcbench.linalg.device import device_named
from mcbench.linalg.threads import use_threads
from mcbench.metrics.base import METRICS
from mcbench.runner.environment import peak_memory_mb
from mcbench.runner.job.checkpoint import Checkpoint
from mcbench.runner.job.judge import SOLVER_STREAM, judge_of
from mcbench.runner.job.placing import refusal_on
from mcbench.runner.job.rehearsal import rehearse
from mcbench.runner.job.result import FINISHED, SOUND, Choice, Result, Row
from mcbench.runner.job.spec import Job
from mcbench.solvers.base import Solver
from mcbench.solvers.oracle import Oracle
from mcbench.solvers.programs.process import end_programs
from mcbench.solving.contention import Contention
from mcbench.solving.search import Settings
from mcbench.solving.solve import Outcome, Solve
from mcbench.solving.stop import Stop
from mcbench.solving.walk import Trial, Walk


class Reporter(Protocol):
    """Hears of each row of the trace and of the summary as it is made."""

    def resumed(self, result: Result) -> None: ...
    def stepped(self, row: Row) -> None: ...
    def solved(self, row: Row, choice: Choice | None) -> None: ...
    def alarm(self, seconds: float) -> None: ...


def execute(job: Job, reporter: Reporter, loaded: Dataset | None = None) -> Result:
    try:
        with use_threads(job.threads):
            result = _Work(job, reporter, loaded).run()
    finally:
        end_programs()
    if job.device != "cpu" and "failed" not in result.statuses:  # or this process ends
        gc.collect()  # the next job on this GPU may be another process's
        device_named(job.device).release()
    return result


class _BudgetSpent(Exception):
    """A path has had its time, and tries no more."""


class _Work:
    """A trial's solution is the number of its row. Only the models that a trial may start from are kept."""

    def __init__(self, job: Job, reporter: Reporter, loaded: Dataset | None) -> None:
        self.job, self.reporter, self.points = job, reporter, job.points()
        self.refusal = refusal_on(job.device, job.solver, job.problem, job.postprocess)
        self.judge = judge_of(job.sample, loaded).on(device_named("cpu" if self.refusal else job.device))
        self.problem = self.judge.problem(job.problem)
        self.result, self.checkpoint = Result(), Checkpoint(job.key)
        self.walk = Walk(self._attempt, job.pace, self._report)
        self.trials: list[Trial[int]] = []
        self.models: dict[int, Model] = {}
        self.pictured: Row = {}
        self.warm_ranks: set[int | None] = set()
        self.phase: Row = {}  # of the rows, where it is not the job's
        self.processed: Model | None = None  # of a trial that is still to be reported
        if job.phase == "path" and (saved := self.checkpoint.read()):
            self.result, self.trials, self.models, self.pictured = saved
            reporter.resumed(self.result)
        # The walk starts over, and is given these in the place of solving.
        self.replay = deque(self.trials)

    def run(self) -> Result:
        # Compress the patterns now, or the first solver would pay for all.
        for mode in self.problem.sparse_modes:
            _ = self.problem.data.pattern(mode).T
        with suppress(_BudgetSpent):
            self._search()
        self.pictured["picture"] = f"images/{self.job.key[:12]}.png"
        return self.result

    def _search(self) -> None:
        job, margin, first = self.job, self.job.margin, 0
        settings = {key: setting_of(job.solver, job.problem, key) for key, _ in job.tune}
        for path in job.paths():
            places, end = range(first, first + len(path)), len(path) - margin
            self.walk.descend(settings, places[margin:end], places[:margin][::-1], places[end:])
            first = places.stop
        if job.tune and self.walk.best:
            rank, has_lambda = self.points[self.walk.best.settings["place"]].max_rank, job.problem.has_lambda
            alike = [at for at, point in enumerate(self.points) if not has_lambda or point.max_rank == rank]
            self.phase = {"phase": "tune"}
            self.walk.climb(dict(job.tune) | {"place": alike})

    def _stop(self) -> Stop:
        """The next solve's, which has no more time than the budget has left."""
        stop = self.job.stop
        if self.job.budget is None:
            return stop
        left = self.job.budget - sum(row.get("seconds", 0) for row in self.result.solves)
        if left <= 0:
            raise _BudgetSpent
        return stop.updated(Stop(max_seconds=min(left, stop.max_seconds or math.inf)))

    def _attempt(self, chosen: Settings, near: Trial[int] | None) -> Trial[int]:
        if self.replay:
            return self.replay.popleft()
        job, result, settings = self.job, self.result, _besides_place(chosen)
        solver, spec = tuned(job.solver, job.problem, settings)
        # Lambda keeps its value when other settings move.
        problem = self.points[chosen["place"]].of(self.problem)
        if spec != job.problem:
            problem = spec.pose(self.judge.train, self.judge.dataset.side_features).at(problem.lam, problem.max_rank)
        start = self.models.get(near.solution) if near else None
        start = problem.zero() if start is None else problem.adopt(start) if job.tune else start
        where = self.phase | {"lambda": problem.lam if spec.has_lambda else None}
        where |= {"max_rank": problem.max_rank} | ({"settings": spell(settings)} if job.tune else {})
        contention = Contention()
        outcome = self._outcome(self._prepared(solver), problem, start, where)
        self.processed, row = self._summary(problem, outcome)
        row["cpu_share"] = contention.cpu_share()
        row = where | row | {"lambda_max": self.problem.lambda_max, "unseen_test": self.judge.unseen_test}
        row |= self.judge.counts | {"checksum": self.judge.checksum}
        cost = self._cost(row) if row["status"] in SOUND else math.nan
        self.trials.append(Trial(chosen, cost, len(result.solves), row.get("rank", 0), row["status"] in FINISHED))
        self.models[len(result.solves)], result.lower_bound = outcome.result()[1], outcome.lower_bound
        result.trace += [where | step for step in outcome.trace]
        result.solves.append(row)
        return self.trials[-1]

    def _report(self, trial: Trial[int]) -> None:
        if self.processed is None:
            return
        job, result, best, row = self.job, self.result, self.walk.best, self.result.solves[trial.solution]
        choice = best and Choice(best.solution, best.settings["place"], _besides_place(best.settings))
        result.choose(choice, job.phase == "race")
        needed = trial.solution, best.solution if best and job.tune else None
        self.models = {at: model for at, model in self.models.items() if at in needed}
        if (best is None or best is trial) and self._wants_picture(row):
            result.picture, self.pictured = self.judge.picture(self.processed), row
        self.processed = None
        if job.phase == "path" and result.statuses <= set(SOUND):
            self.checkpoint.write((result, self.trials, self.models, self.pictured))
        self.reporter.solved(row, choice)

    def _wants_picture(self, row: Row) -> bool:
        job = self.job
        return self.judge.is_image and job.sample.repeat == 0 and job.phase != "optimum" and row["status"] in SOUND

    def _prepared(self, solver: Solver) -> Solver:
        if isinstance(solver, Oracle) and self.job.sample.normalize == "none":
            return solver.knowing(self.judge.dataset.truth)
        # Under a budget, one that is run afresh keeps its shorter runs, so that the clock can stop it.
        return solver.for_tuning() if self.job.phase == "path" and self.job.budget is None else solver

    def _outcome(self, solver: Solver, problem: Problem, start: Model, where: Row) -> Outcome:
        job = self.job
        if self.refusal:
            return Outcome(start, status="skipped", message=self.refusal)
        if job.device != "cpu" and not self.trials:
            rehearse(job, solver, problem, self.judge.dataset.side_features, self.reporter.alarm)
        watched = job.metrics[:1] if job.stop.validation else ()
        traced = tuple(name for name in job.metrics if METRICS[name].traced or name in watched)
        is_warm = problem.max_rank in self.warm_ranks
        self.warm_ranks.add(problem.max_rank)
        return Solve(
            solver,
            problem,
            self._stop(),
            job.sample.rng(SOLVER_STREAM),
            score=lambda model, fitted: self.judge.scores(model, traced, fitted),
            watch=lambda row: self.reporter.stepped(where | row),
            cost=self._cost,
            has_settled=job.pace.has_settled,
            alarm=self.reporter.alarm,
            optimum=job.optimum,
            gap_curve=job.phase == "race" and job.optimum is None,
            visits_cells=self.judge.is_image,
            warms_up=not is_warm,
        ).run(start)

    def _summary(self, problem: Problem, outcome: Outcome) -> tuple[Model, Row]:
        """The model after any postprocess, and its row."""
        job, (row, model) = self.job, outcome.result()
        if outcome.status in SOUND and (untraced := tuple(name for name in job.metrics if not METRICS[name].traced)):
            row |= self.judge.scores(model, untraced)
        row |= {"iterations": row.pop("iteration", 0), "status": outcome.status, "message": outcome.message}
        if problem.own_objective is not None and outcome.status in SOUND:
            row["least_objective"] = min(step["objective"] for step in outcome.trace)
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
        """The first metric on the validation part, such that lower is better."""
        metrics = self.job.metrics
        value = float(row.get(f"valid_{metrics[0]}", math.nan)) if metrics else math.nan
        return -value if metrics and METRICS[metrics[0]].higher_is_better else value


def _besides_place(settings: Settings) -> Settings:
    return {key: value for key, value in settings.items() if key != "place"}
