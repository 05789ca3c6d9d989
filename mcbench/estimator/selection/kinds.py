"""Weights and variances that depend on the kind of hole: how deep it lies in its gap, and whether it is alone."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mcbench.estimator.selection.weighing import best_weights
from mcbench.linalg.arrays import Array

KNOTS = np.array([1.0, 3.0, 10.0, 40.0])  # depths
OTHER_KIND = 0.01  # the say of a blackout's holes about others, and the other way round
MOST_CHANNELS = 128  # that have weights of their own
EVIDENCE = 12  # the gain in log likelihood from which a channel mostly goes by its own weights


class Holes(NamedTuple):
    """Each is (holes,)."""

    depths: Array
    are_dark: Array  # whether all channels are lost there
    channels: Array
    scales: Array  # of the errors, if a smoother tells them; else zero

    def clues(self) -> Array:
        """(holes, clues). None of them falls towards the middle of a gap."""
        depths, ones = self.depths[:, None], np.ones((len(self.depths), 1))
        shapes = np.hstack([ones, np.minimum(depths, [2, 4, 8, 20]), np.sqrt(depths)])
        dark = self.are_dark[:, None]
        return np.hstack([shapes * dark, shapes * ~dark, shapes * self.scales[:, None]])


@dataclass(frozen=True, eq=False)
class Weights:
    table: Array  # (channels or 1, 2, knots, variants), for holes that are not dark and for those that are

    @classmethod
    def only(cls, variant: int, count: int) -> Self:
        return cls(np.tile(np.eye(count)[variant], (1, 2, len(KNOTS), 1)))

    @classmethod
    def learnt(cls, misses: Array, holes: Holes, channels: int) -> Self:
        """`misses` is (variants, holes). A channel leaves the shared weights as far as its own are surely better."""
        shared = cls(_by_kind(misses, holes)[None])
        if not 1 < channels <= MOST_CHANNELS:
            return shared
        table = shared.table.repeat(channels, axis=0)
        for channel in np.unique(holes.channels):
            own = Holes(*(each[holes.channels == channel] for each in holes))
            alone = cls(_by_kind(missed := misses[:, holes.channels == channel], own)[None])
            before, after = (np.square(each.mixed(missed, own)).mean() + 1e-30 for each in (shared, alone))
            # The holes of one gap miss alike.
            gain = np.sum(1 / own.depths.clip(1) ** 1.5) * max(np.log(before / after), 0)
            table[channel] += -np.expm1(-gain / EVIDENCE) * (alone.table[0] - table[channel])
        return cls(table)

    def at(self, holes: Holes) -> Array:
        """(holes, variants)."""
        place = np.interp(np.log(holes.depths.clip(1e-3)), np.log(KNOTS), np.arange(len(KNOTS)))
        below, kinds = (
            place.astype(int).clip(max=len(KNOTS) - 2),
            (holes.channels % len(self.table), 1 * holes.are_dark),
        )
        share = (place - below)[:, None]
        return np.asarray((1 - share) * self.table[*kinds, below] + share * self.table[*kinds, below + 1])

    def mixed(self, variants: Array, holes: Holes) -> Array:
        return np.asarray(np.einsum("hv,vh->h", self.at(holes), variants))


def _by_kind(misses: Array, holes: Holes) -> Array:
    """(2, knots, variants). Every hole has a say in each kind, which is greater the more alike it is."""
    table, logs = np.empty((2, len(KNOTS), len(misses))), np.log(holes.depths.clip(KNOTS[0], KNOTS[-1]))
    for dark, knot in np.ndindex(table.shape[:2]):
        says = np.exp(-2 * np.abs(logs - np.log(KNOTS[knot]))) * np.where(holes.are_dark == dark, 1, OTHER_KIND)
        table[dark, knot] = best_weights(misses * np.sqrt(says / says.max()))
    return table
