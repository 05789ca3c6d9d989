"""Every candidate predicts the same held-out entries, and their misses set the weights. None is named here."""

import zlib
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from mcbench.estimator.candidates.base import CANDIDATES, Fitted, Moments, Task, Trial
from mcbench.linalg.arrays import Array

EVENNESS = 30  # held-out entries' worth of a pull towards equal weights
LEAST_WEIGHT = 0.02
DEAR = 500_000  # entries, from which a refit takes seconds
WORTH_A_REFIT = 1.002  # a ratio of errors
EXACT = 1e-8  # a miss that is only rounding


class Selection(NamedTuple):
    parts: tuple[Fitted, ...]
    weights: Array  # (parts,)
    held: Moments  # of the held-out entries, fold after fold
    baseline: "Selection | None" = None  # if the parts are not that themselves
    scores: Array | None = None  # those of a `Calibration`, if the parts' variances are calibrated already


def select(task: Task) -> Selection:
    values, trials = task.held_values, _trials(task)

    def squares(moments: Moments) -> float:
        return float(np.square(moments.means - values).sum())

    (variants, refit), *others = trials
    best = int(np.argmin(list(map(squares, variants))))
    baseline = Selection((refit(np.eye(len(variants))[best]),), np.ones(1), variants[best])
    if not others:
        return baseline
    bounds = task.bounds[np.concatenate([task.data.indices[-1][mask] for mask in task.held])].T
    variants = [Moments(means.clip(*bounds), variances) for trial in others for means, variances in trial.variants]
    owners = np.repeat(np.arange(len(others)), [len(trial.variants) for trial in others])
    weights = best_weights(misses := np.array([each.means - values for each in variants]))
    if len(task.data) >= DEAR and not task.is_narrow:
        weights = _of_one_if_enough(weights, misses, owners)
    held = Moments.mixed(weights[weights > 0], [variants[at] for at in np.flatnonzero(weights)])
    if squares(held) >= squares(baseline.held):
        return baseline
    shares = [weights[owners == at] for at in range(len(others))]
    parts = tuple(trial.refit(own / own.sum()) for trial, own in zip(others, shares, strict=True) if own.any())
    return Selection(parts, np.array([own.sum() for own in shares if own.any()]), held, baseline)


def _of_one_if_enough(weights: Array, misses: Array, owners: Array) -> Array:
    """The heaviest candidate's own weights, unless the others gain enough to be worth their refits."""
    alone, its = np.zeros_like(weights), owners == np.bincount(owners, weights).argmax()
    alone[its] = best_weights(misses[its])
    return alone if np.linalg.norm(alone @ misses) < WORTH_A_REFIT * np.linalg.norm(weights @ misses) else weights


def _trials(task: Task) -> list[Trial]:
    """The baseline's comes first. Each candidate has random numbers of its own, so that a new one changes no other."""
    trials: list[Trial] = []
    # In a picture, no model that ignores the neighbours is worth its time.
    order = task.facts.order
    is_plain = task.held and not (order and order.is_picture and order.is_sure)
    for name, candidate in sorted(CANDIDATES.entries.items(), key=lambda pair: pair[1].turn):
        rng = np.random.default_rng([task.setup.seed, zlib.crc32(name.encode())])
        if (is_plain or not trials) and (trial := candidate.attempt(task, rng, trials)):
            trials.append(trial)
    return trials


def is_exact(misses: Array) -> bool:
    return bool(len(misses) and np.median(np.abs(misses)) < EXACT)


def best_weights(misses: Array) -> Array:
    """Those that miss least, among weights that are not negative and add up to 1. `misses` is (variants, entries)."""
    count, products = len(misses), misses @ misses.T / misses.shape[1]
    # The others could help an exact model only in rows that the hold-out itself left too short.
    if is_exact(misses[best := products.diagonal().argmin()]):
        return np.asarray(np.eye(count)[best])
    products = products / (products.diagonal().min() + 1e-12) + np.eye(count) * EVENNESS / misses.shape[1]
    root = np.linalg.cholesky(products + 1e-12 * np.diag(products.diagonal())).T
    weights = nnls(np.vstack([root, np.ones(count)]), np.eye(count + 1)[-1])[0]  # a multiple of the solution
    weights[weights < LEAST_WEIGHT * weights.sum()] = 0
    return np.asarray(weights / weights.sum())
