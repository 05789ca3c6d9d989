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
from mcbench.core.ranking import Hits, popularity
from mcbench.estimator.candidates.convex.tuning import certified
from mcbench.estimator.facts import Setup
from mcbench.estimator.rowwise import products, rows_alike
from mcbench.estimator.selection.holdout import FEWEST_ENTRIES, HELD_OUT
from mcbench.estimator.tags import stored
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
MOST_JUDGED = 10_000  # rows


@stored("interest")
@dataclass(frozen=True, eq=False)
class Interest:
    """Balanced factors, (side + 1, rank), whose last row is an unknown id's. A row of zeros goes by popularity."""

    rows: Array
    columns: Array
    popularity: Array  # (columns + 1,): the share of the rows that have each column
    zero_weight: float
    lam: float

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
        return self.rows.ndim == 2 and shapes == (self.columns.shape[1:], self.columns.shape[:1]) and self.lam > 0


def interest_targets(data: Observed, are_counts: bool) -> Observed:
    """Ones, and a little more for a click that came again."""
    return data.with_values(1 + np.log(data.values) if are_counts else np.ones(len(data)))


class InterestFit(NamedTuple):
    model: Interest
    held_out: int = 0
    ndcg: float = math.nan
    popularity_ndcg: float = math.nan
    gap: float = 0.0


def fit_interest(targets: Observed, setup: Setup) -> InterestFit:
    """One-class completion, tuned on the NDCG of held-out entries. Popularity stands in if it does better."""
    rng, targets = np.random.default_rng(setup.seed), targets.sorted()
    rows, columns = (np.zeros((size + 1, 0)) for size in targets.shape)
    plain = Interest(rows, columns, np.append(popularity(targets), 0), ZERO_WEIGHT, 1.0)
    if len(targets) < FEWEST_ENTRIES:
        return InterestFit(plain)
    is_judged = (rng.permutation(targets.shape[0]) < MOST_JUDGED)[targets.indices[0]]
    is_held = is_judged & (rng.permutation(len(targets)) < HELD_OUT * len(targets))
    train, held = targets.subset(~is_held), targets.subset(is_held)
    if not len(held):
        return InterestFit(plain)

    def ndcg(model: LowRank) -> float:
        return Hits.of(model, [train], held, LENGTH).ndcg(LENGTH)

    def attempt(settings: Settings, near: Trial[LowRank] | None) -> Trial[LowRank]:
        start = near.solution if near else tuned.zero()
        *_, last = islice(CertifiedAls().iterate(tuned.at(top * STEP ** settings["place"]), start, rng), ITERATIONS)
        model = tuned.split(last.canonical())[0]
        # Rank 1 is about popularity at any lambda, and its flat score must not end the walk.
        return Trial(settings, -ndcg(model) if model.rank > 1 else math.nan, model)

    tuned, pace = OneClassProblem(train.to(setup.device)), Pace(patience=4 if len(held) < FEW_HELD else 2)
    top, walk = tuned.lambda_max, Walk(attempt, pace, lambda trial: setup.watch())
    walk.descend({}, PLACES)
    popular = ndcg(LowRank.from_factors(np.ones((train.shape[0], 1)), popularity(train)[:, None]))
    if not walk.best or -walk.best.cost <= popular:
        return InterestFit(plain, len(held), popular, popular)
    lam = top * STEP ** walk.best.settings["place"] * math.sqrt(len(targets) / len(train))
    problem = OneClassProblem(targets.to(setup.device), lam)
    solution, gap = certified(problem, walk.best.solution, rng)
    x = problem.split(solution)[0].to(CPU)
    rows, columns = (np.pad(vectors * np.sqrt(x.s), ((0, 1), (0, 0))) for vectors in (x.u, x.v))
    rows[np.bincount(targets.indices[0], minlength=len(rows)) == 0] = 0
    model = Interest(rows, columns, plain.popularity, problem.zero_weight, problem.lam)
    return InterestFit(model, len(held), -walk.best.cost, popular, gap)
