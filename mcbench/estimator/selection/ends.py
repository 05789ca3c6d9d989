"""The kinds of holes that shifted copies miss: lost ends, and rare blackouts."""

import math

import numpy as np
from numpy.random import Generator

from mcbench.estimator.arranged import Arranged
from mcbench.linalg.arrays import Array

FEWEST_BLACKOUTS, ENOUGH_BLACKOUTS = 20, 200  # held-out steps or pixels
MOST_SHIFTS = 100


def with_all_kinds(held: list[Array], arranged: Arranged, places: Array, rng: Generator) -> list[Array]:
    """The folds' masks of the entries, with those kinds added. `places` are the entries' in the arranged array."""
    known = ~np.isnan(arranged.x[..., : arranged.numbers])
    is_lost = np.asarray(~known.any(axis=-1))
    more = np.zeros((len(held), *arranged.x.shape), bool)
    for mask, own in zip(held, more, strict=True):
        own.flat[places[mask]] = True
    numbers = more[..., : arranged.numbers]
    lacks_blackouts = is_lost.any() and np.sum((numbers == known).all(axis=-1) & ~is_lost) < FEWEST_BLACKOUTS
    for fold, own in enumerate(numbers):
        if lacks_blackouts:
            own |= _blackouts(is_lost, min(np.sum(~is_lost) / 10, ENOUGH_BLACKOUTS) / len(held), rng)[..., None]
        if arranged.order.has_time:
            own |= _ends(known, arranged, fold, rng)
    return [own.take(places) for own in more]


def _blackouts(is_lost: Array, count: float, rng: Generator) -> Array:
    """Shifted copies of the steps or pixels that have no value, and about `count` of them."""
    copies = np.zeros_like(is_lost)
    for _ in range(MOST_SHIFTS):
        copies |= np.roll(is_lost, rng.integers(is_lost.shape), range(is_lost.ndim)) & ~is_lost
        if copies.sum() >= count:
            break
    return np.asarray(copies & (copies.cumsum().reshape(copies.shape) <= math.ceil(count)))


def _ends(known: Array, arranged: Arranged, fold: int, rng: Generator) -> Array:
    """(steps, numbers): the first or last values of some series, and at most a third of each."""
    order, hidden = arranged.order, np.zeros_like(known)
    counts = order.sums(known)
    before = known.cumsum(axis=0) - known - order.repeated(counts.cumsum(axis=0) - counts)
    after = order.repeated(counts) - before - known
    for ranks in before, after:
        lost, seed = order.sums(~known & (ranks == 0)), rng.integers(2**32)
        lengths = np.zeros_like(lost)
        for pool in arranged.pools:  # with one seed, since a unit that drops out loses all its variables
            own = (counts > 0) & np.isin(np.arange(known.shape[1]), pool)
            lengths[own] = _lengths(lost[own], fold, np.random.default_rng(seed))
        hidden |= known & (ranks < order.repeated(np.minimum(lengths, counts // 3)))
    return hidden


def _lengths(lost: Array, fold: int, rng: Generator) -> Array:
    """To hide at one end of each series, given what each has `lost` there.

    Whole series get copies of the others' losses. Where nearly all have lost that end, they all lose it again.
    """
    real, whole = lost[lost > 0], np.flatnonzero(lost == 0)
    if len(whole) < len(real) / 4:
        return lost * (fold + 1)
    lengths, count = np.zeros_like(lost), min(len(real), math.ceil(len(whole) / 3))
    lengths[rng.permutation(whole)[:count]] = rng.permutation(real)[:count]
    return lengths
