"""Solvers that are not written as generators: a training loop with a callback, and a plain `fit`."""

import copy
from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextvars import copy_context
from queue import SimpleQueue
from threading import Thread
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from pydantic import Field, PositiveInt

from mcbench.solvers.base import Rerun, Solver
from mcbench.solvers.yielded import SolverFault, wait_for

CLEARING_UP_SECONDS = 5.0


class _Stopped(BaseException):
    """Ends a training loop from inside its callback. A loop's own `except Exception` lets it through."""


class Loop(Solver):
    """A solver that calls `report(model)` after each iteration."""

    @abstractmethod
    def train(self, problem: Any, start: Any, rng: Generator, report: Callable[..., None]) -> object:
        """`report` takes all that a solver may yield, or the factors one by one."""

    def iterate(self, problem: Any, start: Any, rng: Generator) -> Iterator[Any]:
        """The loop runs in a thread, which takes turns with this one."""
        reports, may_go_on = SimpleQueue[tuple[Any, ...] | None](), SimpleQueue[bool]()
        errors: list[BaseException] = []

        def report(*model: Any) -> None:
            reports.put(model)
            if not may_go_on.get():
                may_go_on.put(False)  # for a loop that calls again
                raise _Stopped

        def train() -> None:
            try:
                self.train(problem, start, rng, report)
            except BaseException as error:
                errors.append(error)
            reports.put(None)

        thread = Thread(target=copy_context().run, args=(train,), daemon=True)
        thread.start()
        has_reported = False
        try:
            while (model := reports.get()) is not None:
                has_reported = True
                yield model[0] if len(model) == 1 else model
                may_go_on.put(True)
        finally:
            may_go_on.put(False)
            thread.join(CLEARING_UP_SECONDS)
        if errors:
            raise errors[0]
        if not has_reported:
            raise SolverFault("train ended without a model. Call report(left, right) after each iteration")


class Restarted(Solver):
    """A method that shows no iterates. It is run afresh with growing budgets, up to `iterations`."""

    iterations: PositiveInt
    first_budget: PositiveInt = 1
    growth: float = Field(default=2, gt=1)

    def budgets(self) -> Iterator[int]:
        budget = self.first_budget
        while budget < self.iterations:
            yield budget
            budget = max(budget + 1, round(budget * self.growth))
        yield self.iterations

    def for_tuning(self) -> Self:
        return self.model_copy(update={"first_budget": self.iterations})


class Fit(Restarted):
    """A solver that only returns its last model."""

    iterations: PositiveInt = 100

    @abstractmethod
    def fit(self, problem: Any, rng: Generator, iterations: int) -> Any:
        """Return the model after so many iterations, in any form that a solver may yield."""

    def iterate(self, problem: Any, start: Any, rng: Generator) -> Iterator[Rerun]:
        for budget in self.budgets():
            # With the same random numbers each time, the runs are points of one curve.
            if (model := self.fit(problem, copy.deepcopy(rng), budget)) is None:
                raise SolverFault("fit returned None. End it with: return left, right")
            yield Rerun(model, budget)

    def rehearse(self, problem: Any) -> None:
        wait_for(self.fit(problem, np.random.default_rng(0), 1))
