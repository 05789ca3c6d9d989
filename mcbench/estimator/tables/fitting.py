"""From a table to its blend: every candidate predicts the same held-out cells, and their misses set the weights."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from numpy.random import Generator
from scipy.optimize import nnls

from mcbench.core.models.mixture import Mixtures, Scale
from mcbench.core.observed import Observed
from mcbench.estimator.doubt import Doubt, unbounded
from mcbench.estimator.fitting import FEW_ENTRIES, FOLDS, Fit, Setup, check_size, compact, fit_low_rank
from mcbench.estimator.holdout import HELD_OUT, MOST_FOLDS, hold_out
from mcbench.estimator.outliers import WIDEST, fences
from mcbench.estimator.scales import SPREAD, column_scales, has_own_scales, loosened, standardized
from mcbench.estimator.tables.blend import Blend, Variables, at_holes, blended
from mcbench.estimator.tables.categories import are_related
from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import available_threads, use_threads
from mcbench.solvers.matrix.gaussian_mixture import MOST_COLUMNS, clustered, first_guess, improved

FEWEST_ROWS = 15
DENSE_ENOUGH = 0.25
FEWEST_LEVELS = 5
FEWEST_FOR_SPREAD = 3  # values in a column
COMPONENTS = (3, 8, 20)
RESTARTS = 3
STEPS = 10
ENOUGH_HELD = 1000  # cells, for which up to MOST_FOLDS are held out in turn
WORK = 2e7  # in `_row_cost`: beyond it there are fewer restarts, and then only a sample of the rows tunes
FEWEST_IN_SAMPLE = 200  # of a column's values
EVENNESS = 30  # held-out cells' worth of a pull towards equal weights
LEAST_WEIGHT = 0.02


@dataclass(frozen=True, eq=False)
class TableFit:
    table: Array
    blend: Blend
    low_rank: Fit  # of the rows that tuned
    setup: Setup
    doubt: Doubt | None = None  # about the mixtures' variances
    held_out_error: float = math.nan

    @cached_property
    def _estimate(self) -> tuple[Array, Array]:
        return self.blend.estimate(self.table, self.setup.watch)

    @cached_property
    def holes(self) -> tuple[Array, ...]:
        """Among the numbers."""
        return np.nonzero(np.isnan(self.numbers))

    @property
    def numbers(self) -> Array:
        return self.table[:, : len(self.blend.variables.fences)]

    @cached_property
    def _variances(self) -> Array:
        if self.doubt is None:
            return self.low_rank.variances(self.holes)
        return self.doubt.variances(_clues(self._estimate[1][self.holes]), self.holes[1])

    @cached_property
    def is_empty(self) -> Array:
        return np.asarray(np.isnan(self.numbers).all(axis=0))

    @cached_property
    def error(self) -> float:
        """The held-out RMSE, carried over to the columns that the real holes are in and to what their rows tell."""
        scales = self.blend.low_rank.scales
        counted = scales[self.holes[1], SPREAD] > 0
        if not (self.low_rank.held_out and counted.any() and (self.doubt or self.low_rank.own_scales)):
            return self.held_out_error
        return math.sqrt(self._variances[counted].mean()) * (1.0 if self.low_rank.own_scales else scales[0, SPREAD])

    def filled(self, typed: bool = False) -> Array:
        return self.blend.variables.decoded(self._estimate[0], self.table, typed)

    def intervals(self, level: float, typed: bool = False) -> Array:
        """The lows and the highs of `holes`."""
        values, columns = self._estimate[0][self.holes], self.holes[1]
        if not self.low_rank.held_out:
            return unbounded(len(values))
        doubt = self.doubt or self.low_rank.doubt
        ends = doubt.about(values, self._variances, self.blend.low_rank.scales[columns], level)
        ends[:, (np.isfinite(self.numbers).sum(axis=0) < FEWEST_FOR_SPREAD)[columns]] = unbounded(1)
        written = self.filled(typed)[self.holes]
        return np.array([np.minimum(ends[0], written), np.maximum(ends[1], written)])


def fit_table(table: Array, levels: Sequence[int], setup: Setup) -> TableFit:
    """The table's last columns are categories with so many `levels`."""
    rng, variables = np.random.default_rng(setup.seed), _variables(table, levels)
    encoded = variables.encoded(table)
    height, width = encoded.shape
    density = float(np.mean(~np.isnan(encoded))) if encoded.size else 0.0
    is_narrow = width <= MOST_COLUMNS and height >= max(width, FEWEST_ROWS)
    has_mixtures = is_narrow and density >= DENSE_ENOUGH
    sample = _sample(encoded, WORK / _row_cost(width, density), rng) if has_mixtures else encoded
    data = Observed.from_dense(sample)
    check_size(data)
    own_scales = any(variables.levels) or has_own_scales(compact(data)[0])
    folds = FOLDS if len(data) < FEW_ENTRIES else 1
    folds = min(math.ceil(ENOUGH_HELD / HELD_OUT / len(data)), MOST_FOLDS) if has_mixtures else folds
    held = _held_cells(sample, variables, folds, rng)
    low_rank = fit_low_rank(data, own_scales, [cells[data.indices] for cells in held], rng, setup, has_mixtures)
    blend = replace(Blend.of(low_rank.model, data), variables=variables)
    if not (has_mixtures and low_rank.held_out):
        return TableFit(table, blend, low_rank, setup, held_out_error=low_rank.error)

    scales = loosened(column_scales(data, own_scales), data, own_scales)
    restarts = int(np.clip(WORK / _row_cost(width, density) // len(sample), 1, RESTARTS if folds == 1 else 2))
    known = standardized(sample, np.arange(width), scales)
    with use_threads(available_threads()):
        # Components may gather round a category's levels and miss the numbers' clusters, so some go without.
        widths = sorted({width, len(variables.fences)} - {0}, reverse=True)
        tried = [_candidates(np.where(cells, np.nan, known), widths, restarts, rng, setup) for cells in held]
        moments = np.concatenate([_on_held(known, *fold, scales) for fold in zip(held, tried, strict=True)], axis=2)
        values, columns = np.concatenate([known[cells] for cells in held]), low_rank.sites[0]
        weights = _weights(np.vstack([low_rank.misses, moments[:, 0] - values]))
        # One Gaussian always stays, to say how much each row tells.
        kept = np.union1d(0, np.flatnonzero(weights[1:]))
        weights, whole = np.append(weights[0], weights[1:][kept]), standardized(encoded, np.arange(width), scales)
        steps = math.ceil(STEPS * len(sample) / len(encoded))
        mixtures = tuple(_refitted([fold[place] for fold in tried[:2]], whole, steps, setup) for place in kept)
    mean, variances = blended(weights, low_rank.misses + values, moments[kept])
    doubt = Doubt.learnt(mean - values, _clues(variances), columns, width)
    error = math.sqrt(np.mean((mean - values) ** 2)) * (1.0 if own_scales else scales[0, SPREAD])
    blend = Blend(variables, replace(blend.low_rank, scales=scales), mixtures, weights)
    return TableFit(table, blend, low_rank, setup, doubt, error)


def _variables(table: Array, levels: Sequence[int]) -> Variables:
    """A column that is mostly holes, as one of ratings is, has no outliers."""
    columns = [column[~np.isnan(column)] for column in table.T[: table.shape[1] - len(levels)]]
    limits = [fences(column) if len(column) >= DENSE_ENOUGH * len(table) else (-WIDEST, WIDEST) for column in columns]
    is_whole = [len(column) > 0 and (column == np.rint(column)).all() for column in columns]
    levels = [each * is_related for each, is_related in zip(levels, are_related(table, len(columns)), strict=True)]
    levels = levels if columns else [max(each, 1) for each in levels]
    # The rarest levels go without a column where they would make the table too wide for the mixtures.
    room, most = min(MOST_COLUMNS, len(table) // 3) - len(columns), max(levels, default=0)
    while room > 0 and most > FEWEST_LEVELS and np.minimum(levels, most).sum() > room:
        most -= 1
    return Variables(
        np.reshape(limits, (-1, 2)), np.array(is_whole, np.float64), tuple(min(each, most) for each in levels)
    )


def _row_cost(width: int, density: float) -> float:
    """Roughly the nanoseconds that one component takes on one row."""
    return 100 + width**2 / 2 + (width * (1 - density * (1 - HELD_OUT))) ** 3 / 2


def _sample(encoded: Array, most: float, rng: Generator) -> Array:
    """Random rows, and more of those that have a rare column."""
    count = max(int(most), 20 * encoded.shape[1])
    if len(encoded) <= count:
        return encoded
    order = rng.permutation(len(encoded))
    needed = [np.flatnonzero(~np.isnan(column[order]))[:FEWEST_IN_SAMPLE] for column in encoded.T]
    return np.asarray(encoded[np.sort(order[np.union1d(np.arange(count), np.concatenate(needed))])])


def _held_cells(encoded: Array, variables: Variables, folds: int, rng: Generator) -> list[Array]:
    """Numbers, if there are any. Else whole categories, since one level's column gives the others away."""
    count = len(variables.fences)
    sources = np.repeat(np.arange(count + len(variables.levels)), [1] * count + [*variables.levels])
    firsts = np.arange(count) if np.isfinite(encoded[:, :count]).any() else np.unique(sources, return_index=True)[1]
    data, held = Observed.from_dense(encoded[:, firsts]), np.zeros((folds, len(encoded), len(firsts) + 1), bool)
    for cells, chosen in zip(held, hold_out(data, folds, rng, is_table=True), strict=True):
        cells[data.indices] = chosen
    places = np.searchsorted(sources[firsts], sources)
    return list(held[:, :, places])


def _candidates(table: Array, widths: list[int], restarts: int, rng: Generator, setup: Setup) -> list[Mixtures]:
    found = []
    for width, kind in product(widths, (Scale.raw, Scale.normal)):
        scale = kind(table[:, :width])
        scores = scale.scored(table[:, :width])
        single, guess = first_guess(scores, scale)
        found.append(single)
        for components in COMPONENTS:
            found.append(improved(clustered(guess, scale, components, restarts, rng), scores, STEPS))
            setup.watch()
    return found


def _on_held(known: Array, cells: Array, candidates: list[Mixtures], scales: Array) -> Array:
    table = np.where(cells, np.nan, known)[cells.any(axis=1)]
    return np.asarray(at_holes(candidates, table, scales)[..., cells[cells.any(axis=1)][np.isnan(table)]])


def _weights(misses: Array) -> Array:
    """Those that miss least, among weights that are not negative and add up to 1."""
    count, products = len(misses), misses @ misses.T / misses.shape[1]
    products = products / (products.diagonal().min() + 1e-12) + np.eye(count) * EVENNESS / misses.shape[1]
    root = np.linalg.cholesky(products + 1e-12 * np.diag(products.diagonal())).T
    weights = nnls(np.vstack([root, np.ones(count)]), np.eye(count + 1)[-1])[0]  # a multiple of the solution
    weights[weights < LEAST_WEIGHT * weights.sum()] = 0
    return np.asarray(weights / weights.sum())


def _refitted(folds: list[Mixtures], table: Array, steps: int, setup: Setup) -> Mixtures:
    """The folds' mixtures become the restarts of one."""
    table = table[:, : folds[0].means.shape[-1]]
    scale = Scale.normal(table) if folds[0].scale.values.size else folds[0].scale
    parts = zip(*((each.sizes, each.means, each.precisions) for each in folds), strict=True)
    setup.watch()
    return improved(Mixtures(scale, *map(np.concatenate, parts)), scale.scored(table), steps)


def _clues(variances: Array) -> Array:
    return np.column_stack([np.ones(len(variances)), variances])
