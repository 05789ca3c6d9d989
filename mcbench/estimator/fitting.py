"""From entries to a model: hold some out, tune, and refit on them all."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from mcbench.core.featured import Featured, FeaturedProblem
from mcbench.core.observed import Observed, unfold
from mcbench.errors import InputError
from mcbench.estimator.model import Completion
from mcbench.estimator.scales import SPREAD, column_scales, has_own_scales, standardized
from mcbench.estimator.tuning import CHOICES, Fold, Search, as_featured, posed_from
from mcbench.formats.limits import MAX_CELLS, check_memory
from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import available_threads, use_threads
from mcbench.solvers.als.certified_als import CertifiedAls
from mcbench.solving.solve import Solve
from mcbench.solving.stop import Stop

STOP = Stop(gap=1e-3, max_iter=100)
FEWEST_ENTRIES = 8  # to hold any out
FEW_ENTRIES = 1000  # under which several folds are held out in turn, and only the offsets are tried
FOLDS = 3
HELD_OUT = 0.1
SHORTEST_MODE = 5  # to unfold a tensor along
BYTES_PER_ENTRY = 100
BYTES_PER_SIDE = 1000


@dataclass(frozen=True)
class Fit:
    """The errors are root mean squares on the held-out entries; with `own_scales`, in standard deviations."""

    model: Completion
    own_scales: bool
    held_out: int = 0
    error: float = math.nan
    means_error: float = math.nan
    means: str = "the mean"
    lam: float | None = None  # None if no model did better than the means
    gap: float = 0.0
    parts: tuple[str, ...] = ()


def fit(data: Observed, is_table: bool, seed: int = 0, watch: Callable[[], object] = lambda: None) -> Fit:
    """The columns of a matrix that `is_table` may be on different scales. `watch` is called after each trial."""
    if not len(data):
        raise InputError("there is no value to learn from")
    check_memory(len(data) * BYTES_PER_ENTRY + sum(data.shape) * BYTES_PER_SIDE, "the fit")
    rng, data = np.random.default_rng(seed), data.with_values(data.values.astype(np.float64)).sorted()
    with use_threads(available_threads()):
        own_scales = is_table and len(data.shape) == 2 and has_own_scales(_compact(data)[0])
        unfoldings = [_Unfolding(data, mode, own_scales) for mode in _modes(data)]
        unfoldings = [each for each in unfoldings if min(each.data.shape) > 1 and each.data.values.any()] or unfoldings
        first = unfoldings[0]
        if len(data) < FEWEST_ENTRIES or min(first.data.shape) < 2 or not first.data.values.any():
            return Fit(first.means(), own_scales)
        held = _hold_out(data, rng)
        searches = {
            each: Search([Fold(each.data, mask, own_scales) for mask in held], rng, watch) for each in unfoldings
        }
        for search in searches.values():
            search.descend()
        unfolding, search = min(searches.items(), key=lambda pair: pair[1].best.cost)
        search.climb(list(CHOICES) if len(data) >= FEW_ENTRIES and len(data.shape) == 2 else ["offsets"])
        return _refit(unfolding, search, own_scales, rng)


def _refit(unfolding: "_Unfolding", search: Search, own_scales: bool, rng: Generator) -> Fit:
    errors = {"column means" if own_scales else "the mean": search.error_of(lambda fold: 0 * fold.held.values)}
    if not own_scales and len(unfolding.shape) == 2:
        errors["row means"] = search.error_of(lambda fold: fold.means(0))
        errors["column means"] = search.error_of(lambda fold: fold.means(1))
    best, means = search.best, min(errors, key=errors.__getitem__)
    unit = 1.0 if own_scales else float(unfolding.scales[0, SPREAD])
    result = Fit(unfolding.means(), own_scales, search.held, unit * best.cost, unit * errors[means], means)
    if best.solution is None:
        return result
    problem = search.pose(unfolding.data, best.settings)
    posed, start = posed_from(problem, best.solution.models[0])
    outcome = Solve(CertifiedAls(), posed, STOP, rng).run(start)
    if outcome.status not in ("converged", "max_iter"):
        raise RuntimeError(f"the refit {outcome.status}: {outcome.message}")
    model = unfolding.completion(problem, as_featured(problem, outcome.model))
    model = model if best.solution.clips else model.unclipped()
    parts = (*problem.parts.switched_on(), *["clip"] * best.solution.clips)
    return replace(result, model=model, lam=problem.lam, gap=outcome.trace[-1]["gap"], parts=parts)


def _modes(data: Observed) -> list[int]:
    """A tensor is completed as that one of its unfoldings which predicts best."""
    shape = data.shape
    if len(shape) == 2:
        return [0]
    modes = [mode for mode, size in enumerate(shape) if math.prod(shape) // size <= MAX_CELLS // 10]
    if not modes:
        size = " x ".join(f"{side:,}" for side in shape)
        raise InputError(f"every unfolding of {size} has more than the limit of {MAX_CELLS // 10:,} columns")
    return [mode for mode in modes if shape[mode] >= SHORTEST_MODE] or modes


def _hold_out(data: Observed, rng: Generator) -> list[Array]:
    """Where holes are whole pixels, so is what is held out: a pixel's other bands would give it away."""
    depth, last = data.shape[-1], data.indices[-1]
    is_pixels = len(data.shape) > 2 and np.count_nonzero(last == 0) * depth == len(data) >= FEWEST_ENTRIES * depth
    depth = depth if is_pixels and data.density < 1 and (last == np.arange(len(data)) % depth).all() else 1
    count = len(data) // depth
    draws, size = rng.permutation(count).repeat(depth), math.ceil(HELD_OUT * count)
    return [draws // size == fold for fold in range(FOLDS if len(data) < FEW_ENTRIES else 1)]


def _compact(matrix: Observed) -> tuple[Observed, list[Array]]:
    """Without empty rows and columns, and which ones are left."""
    used = [np.bincount(index, minlength=size) > 0 for index, size in zip(matrix.indices, matrix.shape, strict=True)]
    indices = [(np.cumsum(each, dtype=np.int32) - 1)[index] for each, index in zip(used, matrix.indices, strict=True)]
    return Observed.of([each.sum() for each in used], indices, matrix.values), list(map(np.flatnonzero, used))


class _Unfolding:
    """The entries as the solver sees them, and the way back."""

    def __init__(self, data: Observed, mode: int, own_scales: bool) -> None:
        cells = unfold(data.shape, data.indices, mode)
        matrix = Observed(cells.shape, (cells.rows, cells.columns), data.values)
        self.shape, self.mode, self._sizes = data.shape, mode, cells.shape
        self.scales = column_scales(matrix, own_scales)
        self.data, self._used = _compact(matrix.with_values(standardized(data.values, cells.columns, self.scales)))

    def means(self) -> Completion:
        rows, columns = (np.zeros((size + 1, 1)) for size in self._sizes)
        return Completion(self.shape, self.mode, rows, columns, self.scales, columns, np.zeros(1), 0.0, 1.0)

    def completion(self, problem: FeaturedProblem, model: Featured) -> Completion:
        """In balanced factors, where the nuclear norm is a ridge of lambda on each."""
        core, parts = model.core, problem.parts
        factors = core.u * np.sqrt(core.s), core.v * np.sqrt(core.s)
        weights = [np.hstack(pair) for pair in zip(factors, model.offsets, strict=True)]
        rows, columns = (self._placed(model.sides[side].lift(weights[side]), side) for side in range(2))
        columns[:, -1] += model.level
        height, width = self.data.shape
        shared = parts.row_pattern * weights[0][height:] if parts.row_pattern else np.zeros((width, core.rank + 1))
        softness = np.append(np.full(core.rank, 1 / problem.lam), 1 / (parts.offsets or np.inf))
        pattern, mean_count = self._placed(shared, 1), len(self.data) / height
        return Completion(
            self.shape, self.mode, rows, columns, self.scales, pattern, softness, parts.count_weight, mean_count
        )

    def _placed(self, block: Array, side: int) -> Array:
        check_memory(32 * self._sizes[side] * block.shape[1], "the model")
        whole = np.zeros((self._sizes[side] + 1, block.shape[1]))
        whole[self._used[side]] = block
        return whole
