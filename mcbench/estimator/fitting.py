"""From entries to a low-rank model: hold some out, tune, and refit on them all."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse

from mcbench.core.models.featured import Featured
from mcbench.core.observed import Indices, Observed
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.datasets.side_features import as_operator
from mcbench.errors import InputError
from mcbench.estimator.doubt import Doubt, clues_from_counts, unbounded
from mcbench.estimator.holdout import hold_out
from mcbench.estimator.model import Completion, unfolded, unfolded_shape
from mcbench.estimator.outliers import wild_entries
from mcbench.estimator.scales import SPREAD, column_scales, has_own_scales, loosened, standardized
from mcbench.estimator.tuning import CHOICES, FEATURES, Fold, Search
from mcbench.formats.limits import MAX_CELLS, check_memory
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, Device
from mcbench.linalg.threads import available_threads, use_threads

FEWEST_ENTRIES = 8  # to hold any out
FEW_ENTRIES = 1000  # under which several folds are held out in turn, and only the offsets are tried
FOLDS = 3
SHORTEST_MODE = 5  # to unfold a tensor along
PAIRS_OF_MODES = 3  # to unfold along as well, from order 4 on
BYTES_PER_ENTRY = 100
BYTES_PER_SIDE = 1000

SideFeatures = tuple[sparse.csr_array | None, sparse.csr_array | None]  # of a matrix's rows and of its columns


class Setup(NamedTuple):
    seed: int = 0
    watch: Callable[[], object] = lambda: None  # called after each trial
    device: Device = CPU


@dataclass(frozen=True, eq=False)
class Fit:
    """The errors are root mean squares on the held-out entries; with `own_scales`, in standard deviations."""

    model: Completion
    own_scales: bool
    counts: Sequence[Array]  # of the entries in each row and each column of the model
    error: float = math.nan
    means_error: float = math.nan
    means: str = "the mean"
    lam: float | None = None  # None if no model did better than the means
    gap: float = 0.0
    parts: tuple[str, ...] = ()
    # For each held-out entry, fold after fold: its standardised miss, its column, and the entries left beside it.
    misses: Array = field(default_factory=lambda: np.zeros(0))
    sites: Sequence[Array] = ()
    outliers: Observed | None = None
    trait_weights: dict[int, Array] = field(default_factory=dict)  # what a side's features add to its factors

    @property
    def held_out(self) -> int:
        return len(self.misses)

    @cached_property
    def doubt(self) -> Doubt:
        columns, *counts = self.sites
        factors = len(self.model.columns) if self.own_scales else 0
        return Doubt.learnt(self.misses, clues_from_counts(*counts), columns, factors)

    def _beside(self, indices: Indices) -> list[Array]:
        places = unfolded(self.model.shape, indices, self.model.modes)
        return [places[1], *(counts[place] for counts, place in zip(self.counts, places, strict=True))]

    def is_blind(self, indices: Indices) -> Array:
        """Which cells lie in a row or column with no entry."""
        return np.asarray(np.minimum(*self._beside(indices)[1:]) == 0)

    def variances(self, indices: Indices) -> Array:
        """Standardised. Where nothing informs a cell, it is at least that of the data."""
        columns, *counts = self._beside(indices)
        return np.asarray(np.maximum(self.doubt.variances(clues_from_counts(*counts), columns), self.is_blind(indices)))

    def intervals(self, indices: Indices, level: float) -> Array:
        columns = self._beside(indices)[0]
        if not self.held_out:
            return unbounded(len(columns))
        return self.doubt.about(self.model.predict(indices), self.variances(indices), self.model.scales[columns], level)


def fit(data: Observed, is_table: bool, setup: Setup, features: SideFeatures = (None, None)) -> Fit:
    """The columns of a matrix that `is_table` may be on different scales."""
    check_size(data)
    rng, data = np.random.default_rng(setup.seed), data.with_values(data.values.astype(np.float64)).sorted()
    own_scales = is_table and len(data.shape) == 2 and has_own_scales(compact(data)[0])
    outliers = None
    if not own_scales and (wild := wild_entries(data)).any():
        data, outliers = data.subset(~wild), data.subset(wild)
    held = hold_out(data, FOLDS if len(data) < FEW_ENTRIES else 1, rng, own_scales)
    return replace(fit_low_rank(data, own_scales, held, rng, setup, features=features), outliers=outliers)


def check_size(data: Observed) -> None:
    if not len(data):
        raise InputError("there is no value to learn from")
    check_memory(len(data) * BYTES_PER_ENTRY + sum(data.shape) * BYTES_PER_SIDE, "the fit")


def fit_low_rank(
    data: Observed,
    own_scales: bool,
    held: list[Array],
    rng: Generator,
    setup: Setup,
    is_plain: bool = False,
    features: SideFeatures = (None, None),
) -> Fit:
    """`held` masks the sorted entries. With `is_plain`, only lambda is tuned."""
    with use_threads(available_threads()):
        unfoldings = [_Unfolding(data, modes, own_scales) for modes in _row_modes(data)]
        unfoldings = [each for each in unfoldings if min(each.data.shape) > 1 and each.data.values.any()] or unfoldings
        first = unfoldings[0]
        if len(data) < FEWEST_ENTRIES or min(first.data.shape) < 2 or not first.data.values.any():
            return Fit(first.means(), own_scales, first.counts)
        searches = {each: each.search(held, features, rng, setup) for each in unfoldings}
        for search in searches.values():
            search.descend()
        unfolding, search = min(searches.items(), key=lambda pair: pair[1].best.cost)
        parts = list(CHOICES) if len(data) >= FEW_ENTRIES and len(data.shape) == 2 else ["offsets", *FEATURES]
        search.climb([] if is_plain else parts)
        return _refit(unfolding, search)


def _refit(unfolding: "_Unfolding", search: Search) -> Fit:
    """Plain means stand in for a model that does no better."""
    own_scales, best, folds = unfolding.own_scales, search.best, search.folds
    sides: dict[str, int | None] = {"column means" if own_scales else "the mean": None}
    if not own_scales and len(unfolding.shape) == 2:
        sides |= {"row means": 0, "column means": 1}
    guesses = {
        name: [0 * fold.held.values if side is None else fold.means(side) for fold in folds]
        for name, side in sides.items()
    }
    values = np.concatenate([fold.held.values for fold in folds])
    errors = {name: math.sqrt(np.mean((np.concatenate(each) - values) ** 2)) for name, each in guesses.items()}
    means = min(errors, key=errors.__getitem__)
    unit = 1.0 if own_scales else float(unfolding.scales[0, SPREAD])
    result = Fit(
        unfolding.means(sides[means]),
        own_scales,
        unfolding.counts,
        unit * errors[means],
        unit * errors[means],
        means,
        misses=np.concatenate(guesses[means]) - values,
        sites=tuple(np.hstack([unfolding.sites(fold) for fold in folds])),
    )
    if best.solution is None or errors[means] <= best.cost:
        return result
    (problem, solution, gap), clips = search.refit(unfolding.data), best.solution.clips
    model, trait_weights = unfolding.completion(problem, solution)
    return replace(
        result,
        model=model if clips else replace(model, scales=loosened(model.scales, unfolding.matrix, own_scales)),
        error=unit * best.cost,
        lam=problem.lam,
        gap=gap,
        parts=(*problem.parts.switched_on(), *["clip"] * clips),
        misses=best.solution.predictions(folds) - values,
        trait_weights=trait_weights,
    )


def _row_modes(data: Observed) -> list[tuple[int, ...]]:
    """A tensor is completed as that one of its unfoldings which predicts best."""
    shape, order = data.shape, len(data.shape)
    if order == 2:
        return [(0,)]
    pairs = [pair for pair in combinations(range(order), 2) if order > 4 or (order == 4 and 0 in pair)]
    pairs.sort(key=lambda pair: max(unfolded_shape(shape, pair)))
    sizes = {modes: unfolded_shape(shape, modes) for modes in (*combinations(range(order), 1), *pairs[:PAIRS_OF_MODES])}
    usable = [modes for modes, size in sizes.items() if max(size[len(modes) == 1 :]) <= MAX_CELLS // 10]
    if not usable:
        size = " x ".join(f"{side:,}" for side in shape)
        raise InputError(f"every unfolding of {size} has more than the limit of {MAX_CELLS // 10:,} columns")
    return [modes for modes in usable if sizes[modes][0] >= SHORTEST_MODE] or usable


def _counts(matrix: Observed, spare: int = 0) -> list[Array]:
    return [
        np.bincount(index, minlength=size + spare) for index, size in zip(matrix.indices, matrix.shape, strict=True)
    ]


def compact(matrix: Observed) -> tuple[Observed, list[Array]]:
    """Without empty rows and columns, and which ones are left."""
    used = [counts > 0 for counts in _counts(matrix)]
    indices = [(np.cumsum(each, dtype=np.int32) - 1)[index] for each, index in zip(used, matrix.indices, strict=True)]
    return Observed.of([each.sum() for each in used], indices, matrix.values), list(map(np.flatnonzero, used))


class _Unfolding:
    """The entries as the solver sees them, and the way back."""

    def __init__(self, data: Observed, modes: tuple[int, ...], own_scales: bool) -> None:
        self.shape, self.modes, self.own_scales = data.shape, modes, own_scales
        cells = unfolded(data.shape, data.indices, modes)
        self.matrix = matrix = Observed(unfolded_shape(data.shape, modes), cells, data.values)
        self.scales, self.counts = column_scales(matrix, own_scales), _counts(matrix, spare=1)
        self.data, self._used = compact(matrix.with_values(standardized(data.values, cells[1], self.scales)))

    def search(self, held: list[Array], features: SideFeatures, rng: Generator, setup: Setup) -> Search:
        rows, columns = (
            None if own is None else as_operator(own[used]) for own, used in zip(features, self._used, strict=True)
        )
        folds = [Fold(self.data, mask, self.own_scales) for mask in held]
        return Search(folds, rng, setup.watch, setup.device, (rows, columns))

    def sites(self, fold: Fold) -> Array:
        (rows, columns), (in_rows, in_columns) = fold.held.indices, _counts(fold.train)
        return np.array([self._used[1][columns], in_rows[rows], in_columns[columns]])

    def means(self, side: int | None = None) -> Completion:
        """Those of the rows or of the columns, as offsets with next to no ridge."""
        offsets = [np.zeros((len(counts), 1)) for counts in self.counts]
        if side is not None:
            offsets[side][self._used[side], 0] = self.data.means(side)
        rows, columns, softness = *offsets, np.array([1e9 * (side == 0)])
        return Completion(self.shape, self.modes, rows, columns, self.scales, 0 * columns, softness, 0.0, 1.0)

    def completion(self, problem: FeaturedProblem, model: Featured) -> tuple[Completion, dict[int, Array]]:
        """In balanced factors, where the nuclear norm is a ridge of lambda on each; and the features' weights."""
        core, parts = model.core, problem.parts
        factors = core.u * np.sqrt(core.s), core.v * np.sqrt(core.s)
        weights = [np.hstack(pair) for pair in zip(factors, model.offsets, strict=True)]
        rows, columns = (self._placed(model.sides[side].lift(weights[side]), side) for side in range(2))
        columns[:, -1] += model.level
        height, width = self.data.shape
        shared = weights[0][height : height + width] if parts.row_pattern else np.zeros((width, core.rank + 1))
        softness = np.append(np.full(core.rank, 1 / problem.lam), 1 / (parts.offsets or np.inf))
        pattern, mean_count = self._placed(parts.row_pattern * shared, 1), len(self.data) / height
        shape = self.shape, self.modes
        return Completion(*shape, rows, columns, self.scales, pattern, softness, parts.count_weight, mean_count), {
            side: getattr(parts, FEATURES[side]) * weights[side][-traits.shape[1] :]
            for side, traits in enumerate(problem.side_features)
            if traits is not None
        }

    def _placed(self, block: Array, side: int) -> Array:
        check_memory(32 * len(self.counts[side]) * block.shape[1], "the model")
        whole = np.zeros((len(self.counts[side]), block.shape[1]))
        whole[self._used[side]] = block
        return whole
