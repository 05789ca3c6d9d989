"""A model of which cells are there at all, for lists of the best columns."""

import math
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.core.problems.one_class import ZERO_WEIGHT, OneClassProblem
from mcbench.core.ranking import Hits
from mcbench.estimator.fitting import FEWEST_ENTRIES, Setup, check_size
from mcbench.estimator.holdout import HELD_OUT
from mcbench.estimator.model import rows_alike
from mcbench.estimator.tuning import certified
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.threads import available_threads, use_threads
from mcbench.solvers.als.certified_als import CertifiedAls
from mcbench.solving.search import Settings
from mcbench.solving.walk import Pace, Trial, Walk

LENGTH = 10  # of the lists that NDCG judges
STEP = 0.85  # lambda is lambda_max times STEP ** place. The best is a narrow peak, past which the rank soars
PLACES = range(2, 40)
ITERATIONS = 3  # of a trial, whose lists settle long before its gap does
FEW_HELD = 2000  # on which a step for the worse may be chance
MOST_JUDGED = 10_000  # rows


@dataclass(frozen=True, eq=False)
class Interest:
    """Balanced factors, which end in one more row for an unknown id. A row of zeros goes by popularity."""

    rows: Array
    columns: Array
    popularity: Array  # the share of the rows that have each column
    zero_weight: float
    lam: float

    def scores(self) -> LowRank:
        left = np.column_stack([self.rows, ~self.rows.any(axis=1)])
        return LowRank.from_factors(left, np.column_stack([self.columns, self.popularity])[:-1])

    def predict(self, indices: Indices) -> Array:
        (asked, rows), columns = np.unique(indices[0], return_inverse=True), indices[1] % len(self.columns)
        product = LowRank.from_factors(self.rows[asked], self.columns).predict((rows, columns))
        return np.where(self.rows[asked].any(axis=1)[rows], product, self.popularity[columns])

    def grown(self, side: int, count: int) -> "Interest":
        more = ((0, count), (0, 0))
        if side == 0:
            return replace(self, rows=np.pad(self.rows, more))
        return replace(self, columns=np.pad(self.columns, more), popularity=np.pad(self.popularity, more[0]))

    def with_rows(self, places: Array, entries: Observed) -> "Interest":
        """Those rows as the fit would give them these targets if the columns stood still."""
        entries, rows, rank = entries.sorted(), self.rows.copy(), self.rows.shape[1]
        everywhere = self.zero_weight * self.columns.T @ self.columns + self.lam * np.eye(rank)
        rows[places] = 0
        for batch, own in rows_alike(entries, rank):
            seen = self.columns[entries.indices[1][own]]
            gram = everywhere + (1 - self.zero_weight) * seen.mT @ seen
            rows[places[batch]] = np.linalg.solve(gram, seen.mT @ entries.values[own, None])[..., 0]
        return replace(self, rows=rows)

    def is_sound(self, shape: Shape) -> bool:
        (height, width), rank = shape, self.rows.shape[-1]
        shapes = self.rows.shape, self.columns.shape, self.popularity.shape
        return shapes == ((height + 1, rank), (width + 1, rank), (width + 1,)) and self.lam > 0


class InterestFit(NamedTuple):
    model: Interest
    held_out: int = 0
    ndcg: float = math.nan
    popularity_ndcg: float = math.nan
    gap: float = 0.0


def fit_interest(targets: Observed, setup: Setup) -> InterestFit:
    """One-class completion, tuned on the NDCG of held-out entries. Popularity stands in if it does better."""
    check_size(targets)
    rng, targets = np.random.default_rng(setup.seed), targets.sorted()
    rows, columns = (np.zeros((size + 1, 0)) for size in targets.shape)
    plain = Interest(rows, columns, np.append(_popularity(targets), 0), ZERO_WEIGHT, 1.0)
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

    with use_threads(available_threads()):
        tuned, pace = OneClassProblem(train.to(setup.device)), Pace(patience=4 if len(held) < FEW_HELD else 2)
        top, walk = tuned.lambda_max, Walk(attempt, pace, lambda trial: setup.watch())
        walk.descend({}, PLACES)
        popular = ndcg(LowRank.from_factors(np.ones((train.shape[0], 1)), _popularity(train)[:, None]))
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


def _popularity(entries: Observed) -> Array:
    return np.bincount(entries.indices[1], minlength=entries.shape[1]) / entries.shape[0]
