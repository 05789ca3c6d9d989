"""Choosing lambda, and the parts of the model, on held-out entries."""

import math
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mcbench.core.featured import Featured, FeaturedProblem, Parts
from mcbench.core.models import Model
from mcbench.core.observed import Observed
from mcbench.core.problems import LatentProblem, MatrixProblem
from mcbench.estimator.scales import CENTRE, HIGH, LOW, column_scales
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.als.certified_als import CertifiedAls
from mcbench.solving.search import Settings
from mcbench.solving.walk import Pace, Trial, Walk

# Lambda is the plain problem's lambda_max times STEP ** place. The path takes two steps at a time.
STEP = 0.7**0.5
PLACES = range(-8, 53)
# Each part starts switched off.
CHOICES: dict[str, Sequence[float | None]] = {
    "offsets": [None, 16, 4, 1],
    "row_pattern": [0, 0.6],
    "column_pattern": [0, 0.6],
    "count_weight": [0, 0.5],
}
# A share of the held-out error: what a change must gain, and under which a solve counts as settled.
WORTHWHILE = 5e-4
MAX_ITERATIONS = 30
FEW = 100  # held-out entries


class Fold:
    """Standardised entries in two parts, centred again on the training part, so that it alone is used."""

    def __init__(self, data: Observed, is_held: Array, own_scales: bool) -> None:
        parts = data.subset(~is_held), data.subset(is_held)
        scales = column_scales(parts[0], own_scales)
        self.train, self.held = (part.with_values(part.values - scales[part.indices[1], CENTRE]) for part in parts)
        self.bounds = [(scales[:, bound] - scales[:, CENTRE])[self.held.indices[1]] for bound in (LOW, HIGH)]

    def squares(self, predicted: Array) -> Array:
        """The squared error when cut to the range of the training values, and when not."""
        return np.array(
            [np.square(each - self.held.values).sum() for each in (predicted.clip(*self.bounds), predicted)]
        )

    def means(self, mode: int) -> Array:
        index, size = self.train.indices[mode], self.train.shape[mode]
        means = np.bincount(index, self.train.values, size) / np.maximum(np.bincount(index, minlength=size), 1)
        return np.asarray(means[self.held.indices[mode]])


class Solved(NamedTuple):
    models: Sequence[Featured]  # one for each fold
    clips: bool


class Search:
    def __init__(self, folds: list[Fold], rng: Generator, watch: Callable[[], object]) -> None:
        self.folds, self._rng = folds, rng
        self.held = sum(len(fold.held) for fold in folds)
        self._top = max(MatrixProblem(fold.train).lambda_max for fold in folds)
        # On few entries a step for the worse may be chance, and so may a gain of one part in their number.
        patience, min_gain = 3 if self.held < FEW else 2, max(WORTHWHILE, 1 / self.held)
        self._pace = Pace(patience=patience, min_gain=min_gain, settle=WORTHWHILE)
        self._walk = Walk(self._attempt, self._pace, lambda trial: watch())
        means = self.error_of(lambda fold: 0 * fold.held.values)
        self._walk.best = Trial({part: values[0] for part, values in CHOICES.items()} | {"place": 0}, means, None)

    @property
    def best(self) -> Trial[Solved | None]:
        """It has no solution if none did better than the means."""
        assert self._walk.best
        return self._walk.best

    def error_of(self, predict: Callable[[Fold], Array]) -> float:
        return math.sqrt(sum(fold.squares(predict(fold))[1] for fold in self.folds) / self.held)

    def pose(self, data: Observed, settings: Settings) -> FeaturedProblem:
        """Lambda grows as the root of the number of entries, as the spectral norm of noise does."""
        lam = self._top * STEP ** settings["place"] * math.sqrt(len(data) / len(self.folds[0].train))
        return FeaturedProblem(data, lam, parts=Parts(**{part: settings[part] for part in CHOICES}))

    def descend(self) -> None:
        """Go down the plain model's path until it has stopped helping."""
        if self._top:
            self._walk.descend(self.best.settings, PLACES[PLACES.index(2) :: 2])

    def climb(self, parts: Sequence[str]) -> None:
        if self._top:
            self._walk.climb({part: CHOICES[part] for part in parts} | {"place": PLACES[::-1]})

    def _attempt(self, settings: Settings, near: Trial[Solved | None] | None) -> Trial[Solved | None]:
        starts = near.solution.models if near and near.solution else [None] * len(self.folds)
        solved = [self._settle(fold, settings, start) for fold, start in zip(self.folds, starts, strict=True)]
        clipped, free = np.sqrt(sum(squares for _, squares in solved) / np.full(2, self.held))
        return Trial(settings, float(min(clipped, free)), Solved([model for model, _ in solved], bool(clipped < free)))

    def _settle(self, fold: Fold, settings: Settings, near: Featured | None) -> tuple[Featured, Array]:
        """Iterate until the held-out error stands still, which is long before the gap is small."""
        problem = self.pose(fold.train, settings)
        squares = np.full(2, np.inf)
        for model in islice(CertifiedAls().iterate(*posed_from(problem, near), self._rng), MAX_ITERATIONS):
            before, squares = squares, fold.squares(model.predict(fold.held.indices))
            if self._pace.has_settled(math.sqrt(before[1]), math.sqrt(squares[1])):
                break
        return as_featured(problem, model), squares


def posed_from(problem: FeaturedProblem, near: Featured | None) -> tuple[LatentProblem, Model]:
    """A problem and a start. With no part switched on it is the plain problem, whose sweeps are quicker."""
    start = _warm_start(problem, near)
    return (problem, start) if problem.parts.switched_on() else (MatrixProblem(problem.data, problem.lam), start.core)


def as_featured(problem: FeaturedProblem, model: Model) -> Featured:
    assert isinstance(model, Featured | LowRank)
    return model if isinstance(model, Featured) else problem.model(model, *problem.zero().offsets)


def _warm_start(problem: FeaturedProblem, near: Featured | None) -> Featured:
    """Features that `near` lacks start with weights of zero, and those that it has to spare are dropped."""
    if near is None:
        return problem.zero()

    def resized(weights: Array, side: int) -> Array:
        size = problem.sides[side].shape[1]
        return np.pad(weights[:size], ((0, max(size - len(weights), 0)), (0, 0)))

    core = LowRank(resized(near.core.u, 0), near.core.s, resized(near.core.v, 1))
    return problem.adopt(problem.model(core, *map(resized, near.offsets, (0, 1)))).canonical()
