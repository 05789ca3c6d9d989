"""One solve: drive a solver, judge what it yields, and decide when to stop."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import psutil
from numpy.random import Generator

from mcbench import plugins
from mcbench.core.models.base import Model
from mcbench.core.models.full import Full
from mcbench.core.problems.base import Problem, relative_gap
from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import current_threads, use_threads
from mcbench.solvers.base import Overdue, Rerun, Solver, iterates_of
from mcbench.solvers.yielded import SolverFault, as_model
from mcbench.solving.clock import Alarm, Clock
from mcbench.solving.stop import Stop

Row = dict[str, Any]

# From this many entries on, judging is thinned out. The schedule counts iterations and never seconds, so that
# a solve stops at the same iterate on any machine.
LARGE = 1_000_000
# The same for the cells of a tensor, where judging must go through them all.
MANY_CELLS = 100_000
# A loss this many times that of the zero model has blown up.
BLOWN_UP = 1e12
# An iteration in hand may run on to twice `max_seconds` and this much more, so that its model is not lost.
GRACE_SECONDS = 5.0
# A warm-up may take so much longer than that, to compile or to start a program.
WARM_UP_SECONDS = 60.0


@dataclass
class Outcome:
    model: Model  # the last one, in canonical form; or the start, if that one diverged
    trace: list[Row] = field(default_factory=list)
    status: str = "max_iter"
    message: str = ""
    lower_bound: float = 0.0  # no loss or penalty is negative
    best: tuple[Row, Model] | None = None  # the iterate that validates best, under `stop.validation`

    def result(self) -> tuple[Row, Model]:
        """The iterate that stands for the solve. Its time and its count of iterations are the whole solve's."""
        last = self.trace[-1] if self.trace else {}
        if self.best is None:
            return dict(last), self.model
        row, model = self.best
        return row | {"best_iteration": row["iteration"]} | {key: last[key] for key in ("iteration", "seconds")}, model


@dataclass
class Solve:
    solver: Solver
    problem: Problem
    stop: Stop
    rng: Generator
    score: Callable[[Model, Array], Row] = lambda model, fitted: {}
    watch: Callable[[Row], None] = lambda row: None
    cost: Callable[[Row], float] = lambda row: math.nan  # on the validation part; lower is better
    has_settled: Callable[[float, float], bool] = lambda before, cost: False  # a further way to converge
    optimum: float | None = None  # a certified lower bound, for `stop.suboptimality`
    gap_curve: bool = False  # renew the dual bound along the way, and not only near the end
    visits_cells: bool = False  # `score` goes through every cell
    alarm: Alarm = lambda seconds: None
    warms_up: bool = False

    def run(self, start: Model) -> Outcome:
        self._outcome = outcome = Outcome(start)
        if reason := self.solver.missing() or _lack_of_memory(self.solver.memory(self.problem)):
            outcome.status, outcome.message = "skipped", reason
            return outcome
        try:
            with np.errstate(all="ignore"), use_threads(current_threads(), blas=self.solver.dense):
                outcome.status = self._iterate(start)
        except FloatingPointError as error:
            outcome.status, outcome.message = "diverged", str(error)
        except Overdue as error:
            outcome.status, outcome.message = "timeout", str(error)
        except SolverFault as error:
            outcome.status, outcome.message = "failed", str(error)
        except (Exception, SystemExit) as error:
            outcome.status, outcome.message = "failed", plugins.explain(error)
        return outcome

    def _iterate(self, start: Model) -> str:
        self._rule = rule = self.stop.for_problem(self.problem, self.optimum is not None, self.solver.stops_itself)
        data, visits_cells = self.problem.data, self.visits_cells or isinstance(start, Full)
        self._large = len(data) >= LARGE or (visits_cells and math.prod(data.shape) >= MANY_CELLS)
        self._ceiling = BLOWN_UP * self.problem.misfit_at_zero
        self._next_bound = self._calm = 0
        self._hopeful_change = 0.0
        if self._record(start.canonical(), self._own_objective(start), 0, 0.0, last=False):
            return "converged"
        allowance = 2 * (rule.max_seconds or math.inf) + GRACE_SECONDS
        if self.warms_up:
            with Clock(self.alarm, data.device).running(allowance + WARM_UP_SECONDS):
                self.solver.rehearse(self.problem)
        clock, iterates = Clock(self.alarm, data.device), iterates_of(self.solver, self.problem, start, self.rng)
        model, own, iteration, seconds, reran = start, self._own_objective(start), 0, 0.0, False
        while True:
            before = clock.seconds
            with clock.running(allowance if reran else allowance - seconds):
                try:
                    yielded = next(iterates)
                except StopIteration:
                    break
            if reran := isinstance(yielded, Rerun):
                seconds = clock.seconds - before if yielded.seconds is None else float(yielded.seconds)
                iteration, yielded = int(yielded.iterations), yielded.model
            else:
                iteration, seconds = iteration + 1, clock.seconds
            model = as_model(yielded, start, data, iteration)
            del yielded  # so that its factors are freed once it is in canonical form
            own = self._own_objective(model)
            late = rule.max_seconds is not None and seconds >= rule.max_seconds
            last = late or iteration >= rule.max_iter
            due = iteration >= int(self._outcome.trace[-1]["iteration"] * (1.1 if self._large else 1.002))
            if last or due or rule.every_iteration:
                self._outcome.model = start  # which frees the last one
                model = model.canonical()
                if self._record(model, own, iteration, seconds, last):
                    return "converged"
            if last:
                return "timeout" if late else "max_iter"
        return self._ended(model, own, iteration, seconds)

    def _own_objective(self, yielded: Model) -> float | None:
        """A user's own, which may depend on the factors and so is taken before the model is in canonical form."""
        if self.problem.own_objective is None:
            return None
        value = self.problem.own_objective.value(self.problem, yielded)
        if value is None or np.ndim(value):
            raise SolverFault(f"the objective {self.problem.own_objective.name} must return one number from value")
        return float(value)

    def _ended(self, model: Model, own: float | None, iteration: int, seconds: float) -> str:
        """The solver stopped by itself. Where the harness can measure convergence, it has the last word."""
        if self._outcome.trace[-1]["iteration"] == iteration:
            self._outcome.trace.pop()
        met = self._record(model.canonical(), own, iteration, seconds, last=True)
        if met or not (self._rule.gap or self._rule.suboptimality or self._rule.residual):
            return "converged"
        self._outcome.message = "the solver stopped by itself"
        return "max_iter"

    def _record(self, model: Model, own: float | None, iteration: int, seconds: float, last: bool) -> bool:
        """Add a canonical model's row to the trace, and say whether it meets a tolerance."""
        outcome, problem, rule = self._outcome, self.problem, self._rule
        fitted = problem.fitted(model)
        objective = problem.objective(model, fitted) if own is None else own
        if not math.isfinite(objective) or 0 < self._ceiling < problem.misfit(fitted):
            raise FloatingPointError(f"the objective is {objective:.3g} at iteration {iteration}")
        outcome.model = model
        change = self._change(iteration, objective)
        # Twice in a row, since an objective that oscillates is flat at every turn.
        self._calm = self._calm + 1 if rule.rel_change and change < rule.rel_change else 0
        met = self._calm >= 2
        if rule.suboptimality and self.optimum is not None:
            met |= objective - self.optimum <= rule.suboptimality * self.optimum
        if rule.residual:
            values = problem.data.values
            met |= bool(np.linalg.norm(fitted - values) <= rule.residual * np.linalg.norm(values))
        gap, scores = math.nan, self.score(model, fitted)
        if problem.has_dual and own is None:
            # The gap is never below the next decrease, so a bound is futile while the objective falls fast.
            slow = (rule.gap or 0) / (10 if self._large else 1)
            hopeful = change <= slow and (change <= self._hopeful_change or iteration >= self._next_bound)
            if met or last or hopeful or (self.gap_curve and not self._large and iteration >= self._next_bound):
                outcome.lower_bound = max(outcome.lower_bound, problem.lower_bound(model, fitted))
                self._plan_bound(iteration, change, relative_gap(objective, outcome.lower_bound))
            gap = relative_gap(objective, outcome.lower_bound)
            met |= gap <= (rule.gap or 0)
        row: Row = {"iteration": iteration, "seconds": seconds, "objective": objective, "gap": gap}
        row |= {"rank": int(max(model.ranks)), "ranks": "x".join(map(str, model.ranks)), **scores}
        met |= len(outcome.trace) > 1 and self.has_settled(self.cost(outcome.trace[-1]), self.cost(row))
        if rule.validation and iteration:
            if outcome.best is None or self.cost(row) < self.cost(outcome.best[0]):
                outcome.best = row, model
            met |= iteration - outcome.best[0]["iteration"] >= rule.validation
        outcome.trace.append(row)
        self.watch(row)
        return met

    def _plan_bound(self, iteration: int, change: float, gap: float) -> None:
        """A bound costs several iterations. The gap goes as the root of the change, which says when to try again."""
        drawn = self.gap_curve and not self._large
        self._next_bound = 1 + int(iteration * (1.05 if drawn else 1.5))
        share = (self._rule.gap or 0) / gap if gap and math.isfinite(change) else 0.0
        self._hopeful_change = change * min(share, 0.7) ** 2 or -1.0

    def _change(self, iteration: int, objective: float) -> float:
        """The objective's relative change for each iteration since the last record."""
        if not self._outcome.trace:
            return math.inf
        before = self._outcome.trace[-1]
        change = abs(before["objective"] - objective) / max(iteration - before["iteration"], 1)
        return float(change and change / max(abs(objective), abs(before["objective"])))


def _lack_of_memory(needed: int) -> str | None:
    if needed and needed > (free := psutil.virtual_memory().available):
        return f"needs about {needed / 1e9:,.1f} GB of dense arrays, and {free / 1e9:,.1f} GB are free"
    return None
