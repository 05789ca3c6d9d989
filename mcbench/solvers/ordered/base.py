"""What the methods for ordered data share."""

from abc import abstractmethod
from collections.abc import Iterator
from math import prod

from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.models.full import Full
from mcbench.core.problems.base import Problem
from mcbench.linalg.arrays import Array
from mcbench.solvers.base import Scope, Solver

ORDERED = Scope(("factored",), losses=("square",), penalties=("none",))


class Filler(Solver):
    """It fills the holes of a dense array in one iteration, and leaves the observed values as they are."""

    dense = True

    @abstractmethod
    def fill(self, x: Array, rng: Generator) -> Array:
        """The holes of x are NaN."""

    def iterate(self, problem: Problem, start: Model, rng: Generator) -> Iterator[Full]:
        yield Full(self.fill(problem.data.dense(float("nan")), rng))

    def memory(self, problem: Problem) -> int:
        return 120 * prod(problem.data.shape)
