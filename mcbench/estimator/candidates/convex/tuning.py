"""Choosing lambda, and the parts of the model, on held-out entries."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.models.featured import Featured
from mcbench.core.observed import Observed
from mcbench.core.problems.base import LatentProblem, MatrixProblem, SideFeatures
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.core.problems.options import Parts
from mcbench.estimator.variables.scales import CENTRE, HIGH, LOW, column_scales
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, Device, on_host
from mcbench.linalg.features import Features
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.als.certified_als import CertifiedAls
from mcbench.solving.search import Settings
from mcbench.solving.solve import Solve
from mcbench.solving.stop import Stop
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
    "row_features": [0, 0.15, 0.3, 0.6, 1.2, 2.4],
    "column_features": [0, 0.15, 0.3, 0.6, 1.2, 2.4],
}
PATTERNS, FEATURES = ("row_pattern", "column_pattern"), ("row_features", "column_features")
# A share of the held-out error: what a change must gain, and under which a solve counts as settled.
WORTHWHILE = 5e-4
MAX_ITERATIONS = 30
FEW = 100  # held-out entries
# From this many entries on, the parts are chosen at a modest rank, and only lambda at the full one.
MANY = 200_000
MODEST_RANK = 22  # with the offsets, a whole number of vectors
PROBES = 20_000  # cells
STILL = 0.04  # of the held-out error. A move of that size adds under a thousandth to it
REFIT = Stop(gap=1e-3, max_iter=100)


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


class Solved(NamedTuple):
    models: Sequence[Featured]  # one for each fold, on the device
    clips: bool

    def misses(self, folds: Sequence[Fold]) -> Array:
        """On the held-out entries, fold after fold."""
        misses = []
        for fold, model in zip(folds, self.models, strict=True):
            free = on_host(model.predict(fold.held.indices))
            misses.append((free.clip(*fold.bounds) if self.clips else free) - fold.held.values)
        return np.concatenate(misses)


class Search:
    def __init__(
        self,
        folds: list[Fold],
        rng: Generator,
        watch: Callable[[], object],
        device: Device = CPU,
        side_features: SideFeatures = (None, None),
        until_rank: int | None = None,
    ) -> None:
        self.folds, self._rng, self._device, self._side_features = folds, rng, device, side_features
        self.held = sum(len(fold.held) for fold in folds)
        self._problems = {fold: FeaturedProblem(fold.train.to(device), side_features=side_features) for fold in folds}
        self._top = max(MatrixProblem(problem.data).lambda_max for problem in self._problems.values())
        self._max_rank = MODEST_RANK if len(folds[0].train) >= MANY else None
        # On few entries a step for the worse may be chance, and so may a gain of one part in their number.
        patience, min_gain = 3 if self.held < FEW else 1 if self._max_rank else 2, max(WORTHWHILE, 1 / self.held)
        self._pace = Pace(patience=patience, min_gain=min_gain, settle=WORTHWHILE, until_rank=until_rank)
        self._walk = Walk(self._attempt, self._pace, lambda trial: watch())
        means = math.sqrt(sum(np.square(fold.held.values).sum() for fold in folds) / self.held)
        self._walk.best = Trial({part: values[0] for part, values in CHOICES.items()} | {"place": 0}, means, None)

    @property
    def best(self) -> Trial[Solved | None]:
        """It has no solution if none did better than the means."""
        assert self._walk.best
        return self._walk.best

    def descend(self) -> None:
        """Go down the plain model's path until it has stopped helping."""
        if self._top:
            self._walk.descend(self.best.settings, PLACES[PLACES.index(2) :: 2])

    def climb(self, parts: Sequence[str]) -> None:
        """Tune these parts, as far as there are features for them, and lambda. It ends every search."""
        lacking = [part for part, given in zip(FEATURES, self._side_features, strict=True) if given is None]
        choices, places = {part: CHOICES[part] for part in parts if part not in lacking}, {"place": PLACES[::-1]}
        # Features stay on even where they gain nothing on these entries, since a row with no entries has only them.
        if self._top and (given := {part: choices[part][1:] for part in FEATURES if part in choices}):
            choices |= given
            self._walk.best = self._attempt(self.best.settings | {part: given[part][0] for part in given}, self.best)
        if self._top and parts and not self._max_rank:
            self._walk.climb(choices | places)
        elif self._top and parts:  # On many entries one round is enough, and the offsets' ridge hardly matters.
            for part, values in (choices | {"offsets": [None, CHOICES["offsets"][-2]]} | places).items():
                self._walk.climb({part: values})
        if self._max_rank and self.best.solution:
            self._max_rank = None
            if max(model.core.rank for model in self.best.solution.models) == MODEST_RANK:
                # Without the cap, lambda has more to hold back. So it can only rise, and higher ones are cheaper.
                capped = self.best
                self._walk.best = self._attempt(capped.settings | {"place": capped.settings["place"] - 1}, capped)
                if self.best.cost > capped.cost:  # Otherwise the full rank's error is too flat to be worth more solves.
                    self._walk.climb({"place": range(capped.settings["place"], PLACES[0] - 2, -1)})

    def refit(self, data: Observed) -> tuple[FeaturedProblem, Featured, float | None]:
        """The best settings' problem on all the data, and its solution on the host. On few entries, with its gap."""
        assert self.best.solution
        problem = self._pose(FeaturedProblem(data, side_features=self._side_features), self.best.settings)
        near = self.best.solution.models[0] if data.shape == self.folds[0].train.shape else None  # or was of a sample
        posed, start = _posed_from(placed := problem.to(self._device), near, problem.parts)
        model, gap = certified(posed, start, self._rng) if len(data) < MANY else (self._settled(posed, start), None)
        return problem, _as_featured(placed, model).to(CPU), gap

    def _settled(self, problem: LatentProblem, start: Model) -> Model:
        """The first iterate whose predictions hardly move, which comes long before a small gap."""
        data = problem.data
        # Rows and columns as often as they have entries, paired at random.
        cells = tuple(on_host(index[self._rng.integers(len(data), size=PROBES)]) for index in data.indices)
        model, predicted = start, on_host(start.predict(cells))
        for model in islice(CertifiedAls().iterate(problem, start, self._rng), MAX_ITERATIONS):
            before, predicted = predicted, on_host(model.predict(cells))
            if np.sqrt(np.mean((predicted - before) ** 2)) <= STILL * self.best.cost:
                break
        return model.canonical()

    def _pose(self, problem: FeaturedProblem, settings: Settings) -> FeaturedProblem:
        """Lambda grows as the root of the number of entries, as the spectral norm of noise does."""
        lam = self._top * STEP ** settings["place"] * math.sqrt(len(problem.data) / len(self.folds[0].train))
        return replace(problem, lam=lam, max_rank=self._max_rank, parts=_parts(settings))

    def _attempt(self, settings: Settings, near: Trial[Solved | None] | None) -> Trial[Solved | None]:
        starts = near.solution.models if near and near.solution else [None] * len(self.folds)
        parts = _parts(near.settings if near else settings)
        solved = [self._settle(fold, settings, start, parts) for fold, start in zip(self.folds, starts, strict=True)]
        clipped, free = np.sqrt(sum(squares for _, squares in solved) / np.full(2, self.held))
        models = [model for model, _ in solved]
        return Trial(settings, float(min(clipped, free)), Solved(models, bool(clipped < free)), models[0].core.rank)

    def _settle(self, fold: Fold, settings: Settings, near: Featured | None, parts: Parts) -> tuple[Featured, Array]:
        """Iterate until the held-out error stands still, which is long before the gap is small."""
        problem = self._pose(self._problems[fold], settings)
        squares = np.full(2, np.inf)
        for model in islice(CertifiedAls().iterate(*_posed_from(problem, near, parts), self._rng), MAX_ITERATIONS):
            before, squares = squares, fold.squares(on_host(model.predict(fold.held.indices)))
            if self._pace.has_settled(math.sqrt(before[1]), math.sqrt(squares[1])):
                break
        return _as_featured(problem, model), squares


def certified(problem: LatentProblem, start: Model, rng: Generator) -> tuple[Model, float]:
    """The solution and its gap."""
    outcome = Solve(CertifiedAls(), problem, REFIT, rng).run(start)
    if outcome.status not in ("converged", "max_iter"):
        raise RuntimeError(f"the refit {outcome.status}: {outcome.message}")
    return outcome.model, outcome.trace[-1]["gap"]


def _parts(settings: Settings) -> Parts:
    return Parts(**{part: settings[part] for part in CHOICES})


def _posed_from(problem: FeaturedProblem, near: Featured | None, parts: Parts) -> tuple[LatentProblem, Model]:
    """A problem and a start. With no part switched on it is the plain problem, whose sweeps are quicker."""
    start = problem.zero() if near is None else _warm_start(problem, near, parts)
    if problem.parts.switched_on():
        return problem, start
    return MatrixProblem(problem.data, problem.lam, max_rank=problem.max_rank), start.core


def _as_featured(problem: FeaturedProblem, model: Model) -> Featured:
    assert isinstance(model, Featured | LowRank)
    return model if isinstance(model, Featured) else problem.model(model, *problem.zero().offsets)


def _warm_start(problem: FeaturedProblem, near: Featured, parts: Parts) -> Featured:
    """`near` was solved with `parts`. Features that it lacks start at zero, and those that it has to spare go."""

    def resized(weights: Array, side: int) -> Array:
        had, has = (
            _blocks(each[side], given, side) for each, given in [(near.sides, parts), (problem.sides, problem.parts)]
        )
        out = np.zeros_like(weights, shape=(problem.sides[side].shape[1], weights.shape[1]))
        for name in had.keys() & has.keys():
            out[has[name]] = weights[had[name]]
        return out

    core = LowRank(resized(near.core.u, 0), near.core.s, resized(near.core.v, 1))
    return problem.adopt(problem.model(core, *map(resized, near.offsets, (0, 1)))).canonical()


def _blocks(features: Features, parts: Parts, side: int) -> dict[str, slice]:
    """Where each kind of feature has its weights."""
    names = ["own", *(name for name in (PATTERNS[side], FEATURES[side]) if getattr(parts, name))]
    ends = np.cumsum([0, len(features.own), *(sparse.shape[1] for _, sparse in features.blocks)])
    return {name: slice(*ends[at : at + 2]) for at, name in enumerate(names)}
