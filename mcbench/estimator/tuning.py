"""Choosing lambda, and the parts of the model, on held-out entries."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice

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
from mcbench.solving.search import Settings, climb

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
# With fewer held-out entries, one step for the worse may be chance.
MANY = 2000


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


@dataclass(frozen=True)
class Trial:
    settings: Settings
    error: float
    clips: bool
    models: Sequence[Featured | None]


class Search:
    def __init__(self, folds: list[Fold], rng: Generator, watch: Callable[[], object]) -> None:
        self.folds, self._rng, self._watch = folds, rng, watch
        self.held = sum(len(fold.held) for fold in folds)
        self._top = max(MatrixProblem(fold.train).lambda_max for fold in folds)
        off = {part: values[0] for part, values in CHOICES.items()}
        self.best = Trial(
            off | {"place": 0}, self.error_of(lambda fold: 0 * fold.held.values), True, [None] * len(folds)
        )

    def error_of(self, predict: Callable[[Fold], Array]) -> float:
        return math.sqrt(sum(fold.squares(predict(fold))[1] for fold in self.folds) / self.held)

    def pose(self, data: Observed, settings: Settings) -> FeaturedProblem:
        """Lambda grows as the root of the number of entries, as the spectral norm of noise does."""
        lam = self._top * STEP ** settings["place"] * math.sqrt(len(data) / len(self.folds[0].train))
        return FeaturedProblem(data, lam, parts=Parts(**{part: settings[part] for part in CHOICES}))

    def descend(self) -> None:
        """Go down the plain model's path until it has stopped helping."""
        trial, stalls = self.best, 0
        for place in PLACES[PLACES.index(2) :: 2] if self._top else ():
            trial, before = self._try(trial.settings | {"place": place}, trial), self.best.error
            self.best = min(self.best, trial, key=lambda each: each.error)
            stalls = 0 if trial.error < before * (1 - 4 * WORTHWHILE) else stalls + 1
            if stalls >= (3 if self.held < MANY / 20 else 2) or (trial.error > before and self.held >= MANY):
                break

    def climb(self, parts: Sequence[str]) -> None:
        def attempt(settings: Settings) -> float:
            trial = self._try(settings, self.best)
            # Chance alone gains about this much on few entries.
            if trial.error >= self.best.error * (1 - max(WORTHWHILE, 1 / self.held)):
                return math.inf
            self.best = trial
            return trial.error

        if self._top:
            choices = {part: CHOICES[part] for part in parts} | {"place": PLACES[::-1]}
            climb(choices, self.best.settings, self.best.error, attempt)

    def _try(self, settings: Settings, near: Trial) -> Trial:
        solved = [self._settle(fold, settings, start) for fold, start in zip(self.folds, near.models, strict=True)]
        clipped, free = np.sqrt(sum(squares for _, squares in solved) / np.full(2, self.held))
        self._watch()
        return Trial(settings, float(min(clipped, free)), bool(clipped < free), [model for model, _ in solved])

    def _settle(self, fold: Fold, settings: Settings, near: Featured | None) -> tuple[Featured, Array]:
        """Iterate until the held-out error stands still, which is long before the gap is small."""
        problem = self.pose(fold.train, settings)
        squares = np.full(2, np.inf)
        for model in islice(CertifiedAls().iterate(*posed_from(problem, near), self._rng), MAX_ITERATIONS):
            before, squares = squares, fold.squares(model.predict(fold.held.indices))
            if abs(before[1] - squares[1]) <= 2 * WORTHWHILE * squares[1]:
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
