"""A model of which cells are there at all, for lists of the best columns."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.core.problems.one_class import OneClassProblem
from mcbench.core.problems.options import ZERO_WEIGHT
from mcbench.core.ranking import Hits, cells_of, popularity, scores_of, unseen
from mcbench.estimator.candidates.convex.tuning import certified
from mcbench.estimator.facts import Setup
from mcbench.estimator.rowwise import products, rows_alike
from mcbench.estimator.selection.holdout import FEWEST_ENTRIES, HELD_OUT
from mcbench.estimator.tags import stored
from mcbench.estimator.variables.scales import column_scales
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.als.certified_als import CertifiedAls
from mcbench.solving.search import Settings
from mcbench.solving.walk import Pace, Trial, Walk

LENGTH = 10  # of the lists that NDCG judges
STEP = 0.85  # lambda is lambda_max times STEP ** place. The best is a narrow peak, past which the rank soars
PLACES = range(2, 40)
ITERATIONS = 3  # of a trial, whose lists settle long before its gap does
FEW_HELD = 2000  # on which a step for the worse may be chance
SLOPES = (0.25, 0.5, 1.0, 2.0)
LOWEST = 2.25  # spreads below the mean, for the lowest ratings: so they count against a column
FARTHEST = 2.5
WORTHWHILE = 0.005  # the share of the NDCG that twice the rank must gain
SOARING = 1.3  # times the rank of the step before
MOST_JUDGED = 10_000  # rows


@stored("interest")
@dataclass(frozen=True, eq=False)
class Interest:
    """Balanced factors, (side + 1, rank), whose last row is an unknown id's. A row of zeros goes by popularity."""

    rows: Array
    columns: Array
    popularity: Array  # (columns + 1,): each one's mean target, over all the rows
    zero_weight: float
    lam: float
    # A rating's target is 1 + slope z, for its distance z from the mean in spreads.
    # So a row is listed what it would pick and also like.
    slope: float = 0.0
    centre: float = 0.0
    spread: float = 1.0

    def targets(self, data: Observed, are_counts: bool) -> Observed:
        """A click that came again counts a little more."""
        if are_counts:
            return data.with_values(1 + np.log(data.values))
        scores = np.clip((data.values / 2 - self.centre / 2) / self.spread * 2, -FARTHEST, FARTHEST)
        return data.with_values(1 + self.slope * scores)

    @property
    def shape(self) -> Shape:
        return len(self.rows) - 1, len(self.columns) - 1

    @cached_property
    def _everywhere(self) -> Array:
        return np.asarray(self.zero_weight * self.columns.T @ self.columns + self.lam * np.eye(self.rows.shape[1]))

    def scores(self, rows: Array) -> Array:
        scores = (left := self.rows[rows]) @ self.columns[:-1].T
        scores[~left.any(axis=1)] = self.popularity[:-1]
        return np.asarray(scores)

    def predict(self, cells: Indices) -> Array:
        found = products(self.rows, self.columns, *cells)
        cold = np.flatnonzero(found == 0)
        cold = cold[~self.rows[cells[0][cold]].any(axis=1)]
        found[cold] = self.popularity[cells[1][cold]]
        return found

    def factors(self) -> tuple[Array, Array]:
        return np.c_[self.rows, ~self.rows.any(axis=1)], np.c_[self.columns, self.popularity]

    def with_ids(self, side: int, features: sparse.csr_array) -> "Interest":
        more = ((0, features.shape[0]), (0, 0))
        if side == 0:
            return replace(self, rows=np.pad(self.rows, more))
        return replace(self, columns=np.pad(self.columns, more), popularity=np.pad(self.popularity, more[0]))

    def fold_in(self, targets: Observed, rows: Array) -> "Interest":
        """The rows that the fit would give these targets if the columns stood still."""
        found = np.zeros((targets.shape[0] + 1, self.rows.shape[1]))
        for batch, own in rows_alike(targets, found.shape[1]):
            seen = self.columns[targets.indices[1][own]]
            gram = self._everywhere + (1 - self.zero_weight) * seen.mT @ seen
            found[batch] = np.linalg.solve(gram, seen.mT @ targets.values[own, None])[..., 0]
        return replace(self, rows=found)

    def is_sound(self) -> bool:
        shapes = self.rows.shape[1:], self.popularity.shape
        return (
            self.rows.ndim == 2
            and shapes == (self.columns.shape[1:], self.columns.shape[:1])
            and min(self.lam, self.spread) > 0
        )


class InterestFit(NamedTuple):
    model: Interest
    held_out: int = 0
    ndcg: float = math.nan
    popularity_ndcg: float = math.nan
    gap: float = 0.0


def fit_interest(data: Observed, setup: Setup, are_counts: bool = False, by_liking: bool = False) -> InterestFit:
    """One-class completion, tuned on the NDCG of held-out entries. Popularity stands in if it does better.

    `by_liking`, only those above the mean are hits.
    """
    rng, data = np.random.default_rng(setup.seed), data.with_values(data.values.astype(np.float64)).sorted()
    centre = float(column_scales(data, own=False)[0, 0])
    spread = (centre - float(np.quantile(data.values, 0.01))) / LOWEST
    first = SLOPES[1] if (by_liking := by_liking and spread > 0) else 0.0
    rows, columns = (np.zeros((size + 1, 0)) for size in data.shape)
    plain = Interest(rows, columns, np.zeros(0), ZERO_WEIGHT, 1.0, first, centre, spread if by_liking else 1.0)
    plain = replace(plain, popularity=np.append(popularity(plain.targets(data, are_counts)), 0))
    is_judged = (rng.permutation(data.shape[0]) < MOST_JUDGED)[data.indices[0]]
    is_held = is_judged & (rng.permutation(len(data)) < HELD_OUT * len(data))
    train, held = data.subset(~is_held), data.subset(is_held & (data.values > centre) if by_liking else is_held)
    if len(data) < FEWEST_ENTRIES or not len(held):
        return InterestFit(plain)
    seen = cells_of(train)

    def ndcg(model: LowRank) -> float:
        return Hits.by(unseen(scores_of(model, data.shape[1]), seen), held, LENGTH).ndcg(LENGTH)

    def posed(entries: Observed, settings: Settings) -> OneClassProblem:
        """Lambda grows as the spectral norm of noise does."""
        growth = len(entries) / len(train) * (1 + settings["slope"] ** 2) / (1 + first**2)
        targets = replace(plain, slope=settings["slope"]).targets(entries, are_counts).to(setup.device)
        return OneClassProblem(targets, top * STEP ** settings["place"] * math.sqrt(growth))

    def attempt(settings: Settings, near: Trial[LowRank] | None) -> Trial[LowRank]:
        problem = posed(train, settings)
        *_, last = islice(CertifiedAls().iterate(problem, near.solution if near else problem.zero(), rng), ITERATIONS)
        model = problem.split(last.canonical())[0]
        if model.rank < 2:  # It is about popularity at any lambda, and its flat score must not end the walk.
            return Trial(settings, math.nan, model)
        cost = -ndcg(model) * _thrift(model)
        is_past = near and cost > near.cost and len(held) >= FEW_HELD and model.rank > SOARING * max(near.rank, 16)
        return Trial(settings, cost, model, model.rank, is_finished=not is_past)

    targets, pace = plain.targets(train, are_counts), Pace(patience=4 if len(held) < FEW_HELD else 2)
    top, walk = OneClassProblem(targets.to(setup.device)).lambda_max, Walk(attempt, pace, lambda trial: setup.watch())
    walk.descend({"slope": first}, PLACES)
    popular = ndcg(LowRank.from_factors(np.ones((train.shape[0], 1)), popularity(targets)[:, None]))
    if by_liking and len(held) >= FEW_HELD:
        walk.climb({"slope": SLOPES})
    if not walk.best or (best := -walk.best.cost / _thrift(walk.best.solution)) <= popular:
        return InterestFit(plain, len(held), popular, popular)
    solution, gap = certified(problem := posed(data, walk.best.settings), walk.best.solution, rng)
    x = problem.split(solution)[0].to(CPU)
    rows, columns = (np.pad(vectors * np.sqrt(x.s), ((0, 1), (0, 0))) for vectors in (x.u, x.v))
    rows[np.bincount(data.indices[0], minlength=len(rows)) == 0] = 0
    model = replace(plain, rows=rows, columns=columns, lam=problem.lam, slope=walk.best.settings["slope"])
    return InterestFit(model, len(held), best, popular, gap)


def _thrift(model: LowRank) -> float:
    return float(model.rank ** math.log2(1 - WORTHWHILE))
