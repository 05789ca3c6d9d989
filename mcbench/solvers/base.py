"""What a solver is."""

import inspect
import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from numpy.random import Generator, default_rng

from mcbench.core.problems.base import STRUCTURES
from mcbench.errors import InputError
from mcbench.registry import Options, Registry
from mcbench.solvers.yielded import SolverFault, wait_for

# By `time.monotonic`, when the step in hand is about to be stopped by force. A solver that can may give up first.
DEADLINE = ContextVar("deadline", default=math.inf)
# Some compilers make the second iteration anew, once its inputs have their lasting types.
WARM_UP_ITERATIONS = 2

_FORMS = (
    "A Solver has iterate(self, problem, start, rng). From mcbench.solvers.forms, "
    "a Loop has train(self, problem, start, rng, report), and a Fit has fit(self, problem, rng, iterations)"
)
_HOW_TO_YIELD = f"Write `yield left, right` after each iteration, in the place of `return`; or use a Fit. {_FORMS}"


class Overdue(Exception):
    """A solver has given up at its `DEADLINE`."""


@dataclass(frozen=True)
class Scope:
    """The problems that a solver takes. None stands for any.

    Where a solver takes one structure or one penalty only, that is its default. One that names no penalty takes
    the nuclear norm, unless it `needs_rank`: then it is a factor model, and has none.
    """

    structures: tuple[str, ...] = ("matrix",)
    losses: tuple[str, ...] | None = None
    penalties: tuple[str, ...] | None = ()

    def refusal(self, structure: str, loss: str, penalty: str) -> str | None:
        if structure == "featured" and structure not in self.structures:
            return "cannot fit offsets, weights or features"
        for kind, name, taken in [
            ("structure", structure, self.structures),
            ("loss", loss, self.losses),
            ("penalty", penalty, self.penalties),
        ]:
            if taken is not None and name not in taken:
                return f"takes the {kind} {' or '.join(taken)}, not {name}"
        if (losses := STRUCTURES[structure].losses) and loss not in losses:
            return f"takes the {' or '.join(losses)} loss for the {structure} problem, not {loss}"
        return None


NUCLEAR_MATRIX = Scope(penalties=("nuclear",))
NUCLEAR_LATENT = Scope(("matrix", "latent"), penalties=("nuclear",))
OWN_LISTS = Scope(("one-class",), ("square",), ("none",))


@dataclass(frozen=True)
class Rerun:
    """What an outside program made from the start with a budget of `iterations`, and its own time for that."""

    model: Any
    iterations: int
    seconds: float | None = None  # None: the time of this step, by the harness's clock


class Solver(Options):
    """A method and its options. The first line of its docstring is shown by `mcbench list`."""

    name: ClassVar[str]
    solves: ClassVar[Scope]
    # On `cuda`, the entries and the factors of `start` are CuPy's arrays.
    devices: ClassVar[tuple[str, ...]]
    # It works on dense arrays, so BLAS gets the threads.
    dense: ClassVar[bool] = False
    # It needs `problem.max_rank`, which a config gives as `ranks`.
    needs_rank: ClassVar[bool] = False
    # It ends by a rule of its own, so the harness adds no tolerance to those that a config gives.
    stops_itself: ClassVar[bool] = False

    @abstractmethod
    def iterate(self, problem: Any, start: Any, rng: Generator) -> Iterator[Any]:
        """Yield a model for each iteration, or its factors, or a dense array.

        `start` is `problem.zero()` or the canonical form of the path's last model. Neither it nor the problem may
        be changed, and nor may a model once it is yielded.
        """

    def rehearse(self, problem: Any) -> None:
        """Off the clock, before a job's first solve at each rank, so that any compiler has done its work.

        mcbench's own solvers need none, since the clock knows when their kernels are compiled.
        """
        if not type(self).__module__.startswith("mcbench."):
            first_iterates(self, problem)

    def files_used(self) -> list[Path]:
        """Those that decide its results, besides its Python code."""
        return []

    def memory(self, problem: Any) -> int:
        """Bytes of dense arrays that it would hold. It is skipped if they do not fit."""
        return 0

    def for_tuning(self) -> "Solver":
        """What to run on a path, where only the last iterate matters."""
        return self

    def missing(self) -> str | None:
        """If it needs a program that is not installed, a message with the command that installs it."""
        return None


def iterates_of(solver: Solver, problem: Any, start: Any, rng: Generator) -> Iterator[Any]:
    """What it yields, each once it has been computed."""
    iterates = solver.iterate(problem, start, rng)
    # A list may be of models, but a tuple or an array is one model.
    if not isinstance(iterates, Iterator | list):
        raise SolverFault(f"iterate returned {'None' if iterates is None else 'its result'}. {_HOW_TO_YIELD}")
    iterates, has_yielded = iter(iterates), False
    while True:
        try:
            # In a list, so that this keeps no hold on a model that the harness has done with.
            held = [next(iterates)]
        except StopIteration as end:
            if end.value is not None and not has_yielded:
                raise SolverFault(f"iterate returned its result before it had yielded. {_HOW_TO_YIELD}") from None
            return
        wait_for(held[0].model if isinstance(held[0], Rerun) else held[0])
        has_yielded = True
        yield held.pop()


def first_iterates(solver: Solver, problem: Any) -> None:
    for _ in islice(iterates_of(solver, problem, problem.zero(), default_rng(0)), WARM_UP_ITERATIONS):
        pass


SOLVERS: Registry[type[Solver]] = Registry("solver", "mcbench.solvers")
SolverClass = TypeVar("SolverClass", bound=type[Solver])


def solver(name: str, solves: Scope, devices: tuple[str, ...] = ("cpu",)) -> Callable[[SolverClass], SolverClass]:
    def add(cls: SolverClass) -> SolverClass:
        if inspect.isabstract(cls):
            raise InputError(f"{cls.__name__} lacks the method {min(cls.__abstractmethods__)}. {_FORMS}")
        declare(cls, name, solves, devices)
        return SOLVERS.register(name)(cls)

    return add


def declare(cls: type[Solver], name: str, solves: Scope, devices: tuple[str, ...] = ("cpu",)) -> None:
    usual = ("none",) if cls.needs_rank else ("nuclear",)
    cls.name, cls.devices = name, devices
    cls.solves = replace(solves, penalties=usual) if solves.penalties == () else solves
