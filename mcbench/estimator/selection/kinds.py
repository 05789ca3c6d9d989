"""Weights that depend on the kind of hole: how deep it lies in its gap, and whether in a blackout or at an end."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import nnls

from mcbench.estimator.arranged import Holes
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array

EVENNESS = 30  # held-out entries' worth of a pull towards equal weights
LEAST_WEIGHT = 0.02
EXACT = 1e-8  # a miss that is only rounding
KNOTS = np.array([1.0, 3.0, 10.0, 40.0])  # depths
KINDS = 4
OTHER_KIND = 0.01  # how much a hole counts for the weights of another kind
MOST_CHANNELS = 128  # that have weights of their own
EVIDENCE = 12  # the gain in log likelihood from which a channel mostly goes by its own weights


def is_exact(misses: Array) -> bool:
    return bool(len(misses) and np.median(np.abs(misses)) < EXACT)


def best_weights(misses: Array, doubt: float = 0.0) -> Array:
    """Those that miss least, among weights that are not negative and add up to 1. `misses` is (variants, entries).

    With much `doubt`, they go by each variant's own error alone.
    """
    count, products = len(misses), misses @ misses.T / misses.shape[1]
    # The others could help an exact model only in rows that the hold-out itself left too short.
    if is_exact(misses[best := products.diagonal().argmin()]):
        return np.asarray(np.eye(count)[best])
    products = products / (products.diagonal().min() + 1e-12) + np.eye(count) * EVENNESS / misses.shape[1]
    root = np.linalg.cholesky(products + (doubt + 1e-12) * np.diag(products.diagonal())).T
    weights = nnls(np.vstack([root, np.ones(count)]), np.eye(count + 1)[-1])[0]  # a multiple of the solution
    weights[weights < LEAST_WEIGHT * weights.sum()] = 0
    return np.asarray(weights / weights.sum())


@stored("weights")
@dataclass(frozen=True, eq=False)
class Weights:
    """For holes that have neighbours."""

    table: Array  # (channels or 1, kinds, knots, parts)

    @classmethod
    def same(cls, weights: Array) -> Self:
        return cls(np.tile(weights, (1, KINDS, len(KNOTS), 1)))

    @classmethod
    def learnt(cls, misses: Array, holes: Holes, channels: int, blind: int) -> Self:
        """`misses` is (parts, holes), of which the first so many are `blind` in a blackout.

        A channel leaves the shared weights as far as its own are surely better.
        """
        shared = cls(_by_kind(misses, holes, blind)[None])
        if not 1 < channels <= MOST_CHANNELS:
            return shared
        table = shared.table.repeat(channels, axis=0)
        for channel in np.unique(holes.channels):
            own, missed = holes.subset(holes.channels == channel), misses[:, holes.channels == channel]
            alone = cls(_by_kind(missed, own, blind)[None])
            before, after = (np.square((each.at(own) * missed).sum(axis=0)).mean() + 1e-30 for each in (shared, alone))
            gain = np.sum(1 / _dependence(own)) * max(np.log(before / after), 0)
            table[channel] += -np.expm1(-gain / EVIDENCE) * (alone.table[0] - table[channel])
        return cls(table)

    def at(self, holes: Holes, alone: Array | None = None) -> Array:
        """(parts, holes). Those that have no neighbours get the weights `alone`."""
        place = np.interp(np.log(holes.depths.clip(1e-3)), np.log(KNOTS), np.arange(len(KNOTS)))
        below = place.astype(int).clip(max=len(KNOTS) - 2)
        own, share = (holes.channels % len(self.table), _kinds(holes)), place - below
        weights = (1 - share) * self.table[*own, below].T + share * self.table[*own, below + 1].T
        return np.asarray(weights if alone is None else np.where(holes.are_alone, alone[:, None], weights))

    def is_sound(self, parts: int) -> bool:
        return self.table.shape[1:] == (KINDS, len(KNOTS), parts) and self.table.min() >= 0


def _kinds(holes: Holes) -> Array:
    return np.asarray(holes.in_blackout + 2 * holes.at_end)


def _dependence(holes: Holes) -> Array:
    """How many holes like each tell as much as a lone one, since those of one gap miss alike."""
    return np.asarray(holes.depths.clip(1) ** 1.5)


def _by_kind(misses: Array, holes: Holes, blind: int) -> Array:
    """(kinds, knots, parts). Every hole counts for each kind, and more the more alike it is."""
    table, logs = np.zeros((KINDS, len(KNOTS), len(misses))), np.log(holes.depths.clip(KNOTS[0], KNOTS[-1]))
    for kind in range(KINDS):
        likeness = OTHER_KIND ** np.bitwise_count(_kinds(holes) ^ kind)
        parts = slice(blind * (kind % 2), None)
        for knot, depth in enumerate(KNOTS):
            counts = likeness * np.exp(-2 * np.abs(logs - np.log(depth)))
            independent = counts.sum() ** 2 / (counts**2 @ _dependence(holes))
            table[kind, knot, parts] = best_weights(misses[parts] * np.sqrt(counts / counts.max()), 1 / independent)
    return table
