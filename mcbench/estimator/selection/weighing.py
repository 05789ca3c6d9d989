"""Every candidate predicts the same held-out entries, and their misses set the weights. None is named here."""

import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mcbench.estimator.candidates.base import CANDIDATES, Fitted, Moments, Task, Trial
from mcbench.estimator.selection.kinds import Weights, best_weights
from mcbench.linalg.arrays import Array

DEAR = 500_000  # entries, from which a refit takes seconds
WORTH_A_REFIT = 1.002  # a ratio of errors
WORTHWHILE = 0.9  # of the squared error without the order, if that is not sure


class Selection(NamedTuple):
    parts: tuple[Fitted, ...]
    weights: Array  # (parts,), for a hole with no neighbours
    by_kind: Weights | None  # for the others, if their neighbours help
    held: Moments  # of the held-out entries, fold after fold
    held_alone: Moments  # the same by `weights`, as if they had no neighbours
    baseline: "Selection | None" = None  # if the parts are not that themselves


class _Part(NamedTuple):
    weight: float  # for a hole with no neighbours
    held: Moments
    refit: Callable[[], Fitted]


def select(task: Task) -> Selection:
    trials: list[Trial] = []
    trials += _trials(task, trials, use_neighbours=False)
    variants, refit = trials[0]
    best = int(np.argmin([_squares(task, each.means) for each in variants]))
    means = _Part(1.0, variants[best], partial(refit, np.eye(len(variants))[best]))
    baseline = Selection((means.refit(),), np.ones(1), None, means.held, means.held)

    parts, held_alone = _weighed(task, trials[1:]) or ([means], means.held)
    if _squares(task, held_alone.means) >= _squares(task, means.held.means):
        parts, held_alone = [means], means.held
    smoothers, by_kind = _weighed_by_kind(task, trials, parts, held_alone)
    if parts[0] is means and not by_kind:
        return baseline
    parts, held = parts + smoothers, held_alone
    weights = np.array([part.weight for part in parts])
    if by_kind:
        held = Moments.mixed(by_kind.at(task.held_holes, weights), [part.held for part in parts])
    return Selection(tuple(part.refit() for part in parts), weights, by_kind, held, held_alone, baseline)


def _trials(task: Task, rivals: list[Trial], use_neighbours: bool) -> Iterator[Trial]:
    """The baseline's comes first. Each candidate has random numbers of its own, so that a new one changes no other."""
    # In a picture, no model that ignores the neighbours is worth its time.
    is_picture = task.arranged and task.arranged.order.is_picture and task.arranged.order.is_sure
    is_worth_trying = use_neighbours or (task.held and not is_picture)
    for name, candidate in sorted(CANDIDATES.entries.items(), key=lambda pair: pair[1].turn):
        if candidate.uses_neighbours == use_neighbours and (is_worth_trying or not rivals):
            rng = np.random.default_rng([task.setup.seed, zlib.crc32(name.encode())])
            if trial := candidate.attempt(task, rng, rivals):
                yield trial


def _misses(task: Task, means: Array) -> Array:
    """In each series' own scale, so that the largest units do not decide."""
    return np.asarray((means - task.held_values) / task.held_holes.scales)


def _squares(task: Task, means: Array) -> float:
    return float(np.square(_misses(task, means)).sum())


def _bounded(task: Task, trial: Trial) -> list[Moments]:
    bounds = task.bounds[task.held_columns].T
    return [Moments(means.clip(*bounds), variances) for means, variances in trial.variants]


def _weighed(task: Task, trials: list[Trial]) -> tuple[list[_Part], Moments] | None:
    """The candidates that get a weight, each as a blend of its variants; and the blend of them all."""
    if not trials:
        return None
    variants = [each for trial in trials for each in _bounded(task, trial)]
    owners = np.repeat(np.arange(len(trials)), [len(trial.variants) for trial in trials])
    weights = best_weights(misses := np.array([_misses(task, each.means) for each in variants]))
    if len(task.data) >= DEAR and not task.is_narrow:
        weights = _of_one_if_enough(weights, misses, owners)
    parts = []
    for owner in np.unique(owners[weights > 0]):
        own, kept = weights[owners == owner], np.flatnonzero(weights * (owners == owner))
        held = Moments.mixed(weights[kept] / own.sum(), [variants[at] for at in kept])
        parts.append(_Part(own.sum(), held, partial(trials[owner].refit, own / own.sum())))
    return parts, Moments.mixed(np.array([part.weight for part in parts]), [part.held for part in parts])


def _of_one_if_enough(weights: Array, misses: Array, owners: Array) -> Array:
    """The heaviest candidate's own weights, unless the others gain enough to be worth their refits."""
    alone, its = np.zeros_like(weights), owners == np.bincount(owners, weights).argmax()
    alone[its] = best_weights(misses[its])
    return alone if np.linalg.norm(alone @ misses) < WORTH_A_REFIT * np.linalg.norm(weights @ misses) else weights


def _weighed_by_kind(
    task: Task, rivals: list[Trial], parts: list[_Part], held_alone: Moments
) -> tuple[list[_Part], Weights | None]:
    """The smoothers that get a weight, and the weights of the parts and of those; or nothing if they do not help."""
    if not task.arranged:
        return [], None
    order, smoothers = task.arranged.order, []
    chosen = ~task.held_holes.are_alone
    holes, alone = task.held_holes.subset(chosen), _misses(task, held_alone.means)[chosen]
    to_beat, misses = (1 if order.is_sure else WORTHWHILE) * np.square(alone).sum(), alone[None]
    for trial in _trials(task, rivals, use_neighbours=True):
        rivals.append(trial)
        smoothers.append(_Part(0.0, _bounded(task, trial)[0], partial(trial.refit, np.ones(1))))
        if not chosen.any():  # With nothing to judge by, the cheapest stands.
            return (smoothers, Weights.same(np.eye(len(parts) + 1)[-1])) if order.is_sure else ([], None)
        misses = np.vstack([misses, _misses(task, smoothers[-1].held.means)[chosen]])
        if not order.is_sure and np.square(best_weights(misses) @ misses).sum() >= to_beat:
            return [], None
    if not smoothers:
        return [], None
    learnt = Weights.learnt(misses, holes, 1 if order.is_picture else task.arranged.x.shape[-1])
    if np.square((learnt.at(holes) * misses).sum(axis=0)).sum() >= to_beat:
        return [], None
    used = np.flatnonzero(learnt.table[..., 1:].any(axis=(0, 1, 2)))
    shared = learnt.table[..., :1] * [part.weight for part in parts]
    return [smoothers[at] for at in used], Weights(np.concatenate([shared, learnt.table[..., used + 1]], axis=-1))
