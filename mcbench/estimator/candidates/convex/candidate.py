"""Tune the convex model on the held-out entries, and refit it on them all."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Observed
from mcbench.datasets.side_features import as_operator
from mcbench.errors import InputError
from mcbench.estimator.candidates.base import Moments, Task, Trial, candidate
from mcbench.estimator.candidates.convex.factors import Factors, unfolded, unfolded_shape
from mcbench.estimator.candidates.convex.side_features import SideWeights, regressed
from mcbench.estimator.candidates.convex.tuning import CHOICES, FEATURES, Fold, Search
from mcbench.estimator.candidates.sampling import sampled
from mcbench.estimator.variables.scales import FARTHEST, LOW, column_scales, compact
from mcbench.formats.limits import MAX_CELLS, check_memory
from mcbench.linalg.arrays import Array

FEW_ENTRIES = 1000  # under which only the offsets are tried
SMALL_RANK = 8
SHORTEST_MODE = 5  # to unfold a tensor along
PAIRS_OF_MODES = 3  # to unfold along as well, from order 4 on


@candidate("convex", turn=4)
def convex(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    if task.is_series and not task.is_narrow:
        # Behind the smoothers it serves only the holes with no neighbours, for which a small model will do.
        small = _tuned(task, rng, [], SMALL_RANK)
        baseline, *others = (np.linalg.norm(task.misses(each.means)) for trial in rivals for each in trial.variants)
        error = np.linalg.norm(task.misses(small.variants[0].means)) if small else baseline
        if min(others) < min(error, baseline / 2):
            return small
    parts = list(CHOICES) if len(task.data) >= FEW_ENTRIES and len(task.data.shape) == 2 else ["offsets", *FEATURES]
    # In a narrow table the parts add nothing to the blend.
    return _tuned(task, rng, [] if task.is_narrow else parts)


def _tuned(task: Task, rng: Generator, parts: list[str], until_rank: int | None = None) -> Trial | None:
    sample = sampled(task, rng)
    unfoldings = [_Unfolding(sample, modes, rng, until_rank) for modes in _row_modes(task.data)]
    if not (unfoldings := [each for each in unfoldings if min(each.data.shape) > 1]):
        return None
    for each in unfoldings:
        each.search.descend()
    unfolding = min(unfoldings, key=lambda each: each.search.best.cost)
    (search := unfolding.search).climb(parts)
    if search.best.solution is None:
        return None

    def refit(weights: Array) -> Factors:
        if task.is_narrow:
            return unfolding.refit(search).fold_in(task.data, np.full(task.data.shape[0], -1))
        return (unfolding if sample is task else _Unfolding(task, (0,), rng, None)).refit(search)

    return Trial([Moments(task.held_values + search.best.solution.misses(search.folds))], refit)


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


class _Unfolding:
    """The entries as the solver sees them, in a matrix with no empty row or column, and the way back."""

    def __init__(self, task: Task, modes: tuple[int, ...], rng: Generator, until_rank: int | None) -> None:
        data, self._task, self._modes, self._rng = task.data, task, modes, rng
        self._sides, self._until_rank = unfolded_shape(data.shape, modes), until_rank
        self.data, self._used = compact(Observed(self._sides, unfolded(data.shape, data.indices, modes), data.values))

    @cached_property
    def search(self) -> Search:
        task = self._task
        rows, columns = (
            None if own is None else as_operator(own[used])
            for own, used in zip(task.facts.side_features, self._used, strict=True)
        )
        folds = [Fold(self.data, mask, task.own_scales) for mask in task.held]
        return Search(folds, self._rng, task.setup.watch, task.setup.device, (rows, columns), self._until_rank)

    def refit(self, search: Search) -> Factors:
        """In balanced factors, where the nuclear norm is a ridge of lambda on each."""
        problem, model, gap = search.refit(self.data)
        task, core, parts, (height, width) = self._task, model.core, problem.parts, self.data.shape
        halves = core.u * np.sqrt(core.s), core.v * np.sqrt(core.s)
        weights = [np.hstack(pair) for pair in zip(halves, model.offsets, strict=True)]
        factors = [self._placed(model.sides[side].lift(weights[side]), side) for side in range(2)]
        for own, used in zip(factors, self._used, strict=True):
            # An id with no entries is like the average one, so that the other id of its cell still counts.
            own[np.setdiff1d(np.arange(len(own)), used, assume_unique=True)] = own[used].mean(axis=0)
        factors[1][:, -1] += model.level
        sides: list[SideWeights | None] = [None, None]
        for side, (features, used) in enumerate(zip(task.facts.side_features, self._used, strict=True)):
            if features is not None:
                own = getattr(parts, FEATURES[side]) * weights[side][-features.shape[1] :]
                sides[side] = found = SideWeights(own, features @ own, regressed(features[used], factors[side][used]))
                cold = np.setdiff1d(np.arange(self._sides[side]), used)
                factors[side][cold] = found.guess(features[cold])
        shared = weights[0][height : height + width] if parts.row_pattern else np.zeros((width, core.rank + 1))
        clips = bool(search.best.solution and search.best.solution.clips)
        bounds = column_scales(task.data, task.own_scales)[:, LOW:]
        notes = [part.replace("_", " ") for part in parts.switched_on()]
        notes += [f"unfolded along mode {mode + 1}" for mode in self._modes if len(task.data.shape) > 2]
        notes.append("solved until its predictions settled" if gap is None else f"solved to a duality gap of {gap:.0e}")
        return Factors(
            task.data.shape,
            self._modes,
            factors[0],
            factors[1],
            self._placed(parts.row_pattern * shared, 1),
            np.append(np.full(core.rank, 1 / problem.lam), 1 / (parts.offsets or np.inf)),
            parts.count_weight,
            len(self.data) / height,
            bounds if clips else np.tile([-FARTHEST, FARTHEST], (len(bounds), 1)),
            (sides[0], sides[1]),
            1.0 if gap is None else gap,  # which holds for any model, since no objective is negative
            ", ".join([f"lambda {problem.lam:.3g}", *notes]),
        )

    def _placed(self, block: Array, side: int) -> Array:
        check_memory(32 * self._sides[side] * block.shape[1], "the model")
        whole = np.zeros((self._sides[side] + 1, block.shape[1]))
        whole[self._used[side]] = block
        return whole
