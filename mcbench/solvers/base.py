"""What a solver is."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar, TypeVar

from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.problems.base import STRUCTURES
from mcbench.registry import Options, Registry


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

    model: Model
    iterations: int
    seconds: float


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
    def iterate(self, problem: Any, start: Any, rng: Generator) -> Iterator[Model | Rerun]:
        """Yield a model for each iteration.

        `start` is `problem.zero()` or the canonical form of the path's last model. Neither it nor the problem may
        be changed, and nor may a model once it is yielded.
        """

    def memory(self, problem: Any) -> int:
        """Bytes of dense arrays that it would hold. It is skipped if they do not fit."""
        return 0

    def for_tuning(self) -> "Solver":
        """What to run on a path, where only the last iterate matters."""
        return self

    def missing(self) -> str | None:
        """If it needs a program that is not installed, a message with the command that installs it."""
        return None


SOLVERS: Registry[type[Solver]] = Registry("solver", "mcbench.solvers")
SolverClass = TypeVar("SolverClass", bound=type[Solver])


def solver(name: str, solves: Scope, devices: tuple[str, ...] = ("cpu",)) -> Callable[[SolverClass], SolverClass]:
    def add(cls: SolverClass) -> SolverClass:
        usual = ("none",) if cls.needs_rank else ("nuclear",)
        cls.name, cls.devices = name, devices
        cls.solves = replace(solves, penalties=usual) if solves.penalties == () else solves
        return SOLVERS.register(name)(cls)

    return add
