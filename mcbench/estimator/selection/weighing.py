"""Every candidate predicts the same held-out entries, and their misses set the weights. None is named here."""

import zlib
from collections.abc import Callable
from functools import partial
from itertools import compress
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
    ((variants, refit), *trials), smoother_trials = _trials(task)
    best = int(np.argmin([_squares(task, each.means) for each in variants]))
    means = _Part(1.0, variants[best], partial(refit, np.eye(len(variants))[best]))
    baseline = Selection((means.refit(),), np.ones(1), None, means.held, means.held)

    parts, held_alone = _weighed(task, trials) if trials else ([means], means.held)
    # A link that is too weak to help a guess still counts in an analysis.
    if _squares(task, held_alone.means) >= _squares(task, means.held.means) and not task.setup.for_draws:
        parts, held_alone = [means], means.held
    smoothers = [_Part(0.0, _bounded(task, trial)[0], partial(trial.refit, np.ones(1))) for trial in smoother_trials]
    smoothers, by_kind = _weighed_by_kind(task, parts, held_alone, smoothers)
    if parts[0] is means and not by_kind:
        return baseline
    parts, held = parts + smoothers, held_alone
    weights = np.array([part.weight for part in parts])
    if by_kind:
        held = Moments.mixed(by_kind.at(task.held_holes, weights), [part.held for part in parts])
    return Selection(tuple(part.refit() for part in parts), weights, by_kind, held, held_alone, baseline)


def _trials(task: Task) -> tuple[list[Trial], list[Trial]]:
    """Of the candidates that use no neighbours, with the baseline first, and of those that do.

    Each has random numbers of its own, so that a new one changes no other.
    """
    found: tuple[list[Trial], list[Trial]] = [], []
    # In a picture, no model that ignores the neighbours is worth its time.
    is_picture = task.arranged and task.arranged.order.is_picture and task.arranged.order.is_sure
    for name, candidate in sorted(CANDIDATES.entries.items(), key=lambda pair: pair[1].turn):
        own, rng = found[candidate.uses_neighbours], np.random.default_rng([task.setup.seed, zlib.crc32(name.encode())])
        # With nothing held out, the cheapest of each sort stands.
        if own and (not task.held or (is_picture and not candidate.uses_neighbours)):
            continue
        if task.setup.for_draws and not candidate.can_draw:
            continue
        if trial := candidate.attempt(task, rng, [*found[0], *found[1]]):
            own.append(trial)
    return found


def _squares(task: Task, means: Array) -> float:
    return float(np.square(task.misses(means)).sum())


def _bounded(task: Task, trial: Trial) -> list[Moments]:
    bounds = task.bounds[task.held_columns].T
    return [Moments(means.clip(*bounds), variances) for means, variances in trial.variants]


def _weighed(task: Task, trials: list[Trial]) -> tuple[list[_Part], Moments]:
    """The candidates that get a weight, each as a blend of its variants; and the blend of them all."""
    variants = [each for trial in trials for each in _bounded(task, trial)]
    owners = np.repeat(np.arange(len(trials)), [len(trial.variants) for trial in trials])
    weights = best_weights(misses := np.array([task.misses(each.means) for each in variants]))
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
    task: Task, parts: list[_Part], held_alone: Moments, smoothers: list[_Part]
) -> tuple[list[_Part], Weights | None]:
    """The smoothers that get a weight, and the weights of the parts and of those; or nothing if they do not help."""
    if not (task.arranged and smoothers):
        return [], None
    order, chosen = task.arranged.order, ~task.held_holes.are_alone
    if not chosen.any():
        return (smoothers[:1], Weights.same(np.eye(len(parts) + 1)[-1])) if order.is_sure else ([], None)
    holes = task.held_holes.subset(chosen)
    misses = np.array([task.misses(part.held.means)[chosen] for part in parts + smoothers])
    # In a blackout, only categories could tell the other parts anything.
    blind = len(parts) if order.is_sure and not task.arranged.categories else 0
    learnt = Weights.learnt(misses, holes, 1 if order.is_picture else task.arranged.x.shape[-1], blind)
    blends = (learnt.at(holes) * misses).sum(axis=0), best_weights(misses) @ misses
    to_beat = (1 if order.is_sure else WORTHWHILE) * np.square(task.misses(held_alone.means)[chosen]).sum()
    if min(missed @ missed for missed in blends) >= to_beat:
        return [], None
    is_used = np.append(np.ones(len(parts), bool), learnt.table[..., len(parts) :].any(axis=(0, 1, 2)))
    return list(compress(smoothers, is_used[len(parts) :])), Weights(learnt.table[..., is_used])
