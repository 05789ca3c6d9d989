"""What a candidate is given, and what it gives back. All values here are standardised."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.random import Generator
from scipy import sparse

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.arranged import Arranged, Holes
from mcbench.estimator.facts import DENSE_ENOUGH, FEWEST_ROWS, MOST_COLUMNS, Facts, Setup
from mcbench.linalg.arrays import Array
from mcbench.registry import Registry


class Moments(NamedTuple):
    """For some cells. The variances are a model's own belief, if it has one, and are calibrated later."""

    means: Array
    variances: Array | None = None

    @classmethod
    def mixed(cls, weights: Array, each: Sequence["Moments"]) -> "Moments":
        """`weights` are (each,) or (each, cells). The variance is about their mean, and from those that have one."""
        weights = np.broadcast_to(weights.T, (len(each[0].means), len(each))).T
        mean = np.einsum("pc,pc->c", weights, np.array([own.means for own in each]))
        if not (some := [at for at, own in enumerate(each) if own.variances is not None]):
            return cls(mean)
        squares = [each[at].variances + (each[at].means - mean) ** 2 for at in some]
        return cls(mean, np.average(squares, axis=0, weights=weights[some] + 1e-9))

    @classmethod
    def joined(cls, each: Sequence["Moments"]) -> "Moments":
        """One after the other."""
        means = np.concatenate([np.zeros(0), *(own.means for own in each)])
        variances = [own.variances for own in each if own.variances is not None]
        return cls(means, np.concatenate(variances) if variances else None)

    def subset(self, chosen: Array) -> "Moments":
        return Moments(self.means[chosen], None if self.variances is None else self.variances[chosen])


class Fitted(ABC):
    """A frozen dataclass under `@stored(tag)`. An index of -1 stands for an unknown id."""

    shape: Shape

    @abstractmethod
    def predict(self, cells: Indices) -> Moments: ...

    @abstractmethod
    def fold_in(self, entries: Observed, rows: Array) -> Self:
        """The model of a matrix with these rows in place of its own, with no refit. There may be none.

        `rows` has the place that each had in this model, or -1 if it is new.
        """

    @abstractmethod
    def describe(self) -> str:
        """As it goes on from "The model is"."""

    @abstractmethod
    def is_sound(self) -> bool:
        """Whether the fields, as read from a file, fit together."""

    def among(self, arranged: Arranged | None) -> Self:
        """After `fold_in`: with those rows in their order, if it uses neighbours."""
        return self

    def scores(self, rows: Array) -> Array:
        """The means of whole rows of a matrix: (rows, columns)."""
        places, columns = np.indices((len(rows), self.shape[1])).reshape(2, -1)
        return self.predict((rows[places], columns)).means.reshape(len(rows), -1)

    def factors(self) -> tuple[Array, Array] | None:
        """If the means of a matrix are left @ right.T: both, as (side + 1, width)."""
        return None

    def draw(self, task: "Task", cells: Indices, rng: Generator) -> Array:
        """For holes of the table that it was fitted to: one joint draw, with the model's own uncertainty in it.

        A category's levels get their chances, which may be 0 and 1.
        """
        raise NotImplementedError("a candidate that is registered with can_draw must define draw")

    def with_ids(self, side: int, features: sparse.csr_array) -> Self:
        """With more rows or columns, which have only these side features: (new ids, features)."""
        raise NotImplementedError("a candidate that applies to data with side features must define with_ids")


@dataclass(frozen=True, eq=False)
class Task:
    data: Observed  # sorted, without outliers, and with a column of 0 and 1 for each level of a category
    facts: Facts
    own_scales: bool  # whether each column was standardised by itself
    bounds: Array  # (last side + 1, 2): the least and the greatest that a prediction may be; last for an unknown id
    zeros: Array  # (last side + 1,): what a value of zero was standardised to
    setup: Setup
    arranged: Arranged | None = None  # the data in its order, if that may help
    held: Sequence[Array] = ()  # for each fold, a mask of the entries that it holds out

    @cached_property
    def held_values(self) -> Array:
        """Fold after fold, as a trial's predictions go."""
        return np.concatenate([np.zeros(0), *(self.data.values[mask] for mask in self.held)])

    @cached_property
    def held_cells(self) -> list[Indices]:
        return [self.data.subset(mask).indices for mask in self.held]

    @property
    def held_columns(self) -> Array:
        return np.concatenate([np.zeros(0, int), *(cells[-1] for cells in self.held_cells)])

    @cached_property
    def held_holes(self) -> Holes:
        """The kind of hole that each held-out entry leaves."""
        if not (self.arranged and self.held):
            return Holes.alone(len(self.held_values))
        return Holes.joined([self.arranged.without(cells).holes(cells) for cells in self.held_cells])

    def misses(self, means: Array) -> Array:
        """On the first held-out entries. They are in each series' own scale, so that no large unit decides."""
        return np.asarray((means - self.held_values[: len(means)]) / self.held_holes.scales[: len(means)])

    @property
    def numbers(self) -> int:
        """The columns before the categories' levels."""
        return self.data.shape[-1] - sum(self.facts.levels)

    @property
    def is_series(self) -> bool:
        """Whether it is sure to have a time."""
        return bool(self.arranged and self.arranged.order.is_sure and self.arranged.order.has_time)

    @property
    def is_narrow(self) -> bool:
        """Whether it is a dense table of few variables, whose rows can be predicted one by one."""
        height, width = self.data.shape[:2]
        is_plain = self.facts.is_table and all(each is None for each in self.facts.side_features)
        is_long = width <= MOST_COLUMNS and height >= max(width, FEWEST_ROWS)
        return is_plain and is_long and self.data.density >= DENSE_ENOUGH


class Trial(NamedTuple):
    """Each variant of a candidate predicts the held-out entries without having seen them, and gets its own weight."""

    variants: Sequence[Moments]
    refit: Callable[[Array], Fitted]  # on all the entries, given the variants' weights, which add up to 1


# It is shown the trials before its own, to give up early if it cannot win. None if it does not apply.
Attempt = Callable[[Task, Generator, Sequence[Trial]], Trial | None]


class Candidate(NamedTuple):
    turn: int  # cheap ones go first. Turn 0 is the baseline, which is never blended, and stands in if it does better
    attempt: Attempt
    uses_neighbours: bool = False  # then it has one variant, and no weight in a hole that has none
    can_draw: bool = False


CANDIDATES: Registry[Candidate] = Registry("candidate", "mcbench.estimator.candidates")


def candidate(
    name: str, turn: int, uses_neighbours: bool = False, can_draw: bool = False
) -> Callable[[Attempt], Attempt]:
    def add(attempt: Attempt) -> Attempt:
        CANDIDATES.register(name, attempt)(Candidate(turn, attempt, uses_neighbours, can_draw))
        return attempt

    return add
