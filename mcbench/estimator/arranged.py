"""Entries in their order, as the smoothers see them, and the kinds of their holes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import ndimage

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.facts import Facts
from mcbench.estimator.order import ALIKE, Order, likeness
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array
from mcbench.solvers.ordered.trends.series import Series, moderated

SOMEWHAT_ALIKE = 0.2  # the correlation of neighbours that one channel must have, if the order is sure
FARTHEST = 1e4  # steps from a value


class Holes(NamedTuple):
    """What kind each of some cells is. Each is (cells,)."""

    depths: Array  # 1 for a lone hole. In a series it grows as the variance of a random walk that is tied at both ends
    in_blackout: Array  # whether all channels are lost there
    at_end: Array  # whether it lies before the first value of its series, or after the last
    are_alone: Array  # whether it has no neighbours: its series has no value, or the data has no order
    channels: Array
    scales: Array  # the standard deviation of its series

    @classmethod
    def alone(cls, count: int) -> Self:
        no, yes = np.zeros(count, bool), np.ones(count, bool)
        return cls(np.full(count, FARTHEST), no, no, yes, np.zeros(count, int), np.ones(count))

    @classmethod
    def joined(cls, each: list[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*each, strict=True)))

    def subset(self, chosen: Array | slice) -> Self:
        return type(self)(*(each[chosen] for each in self))


@stored("arranged")
@dataclass(frozen=True, eq=False)
class Arranged:
    order: Order
    values: Array  # in the data's own shape, with zero for a hole
    is_known: Array
    zeros: Array  # (last side + 1,): what a value of zero was standardised to
    categories: int = 0  # the last channels, which are their levels
    rows: Array | None = None  # the row here of each of a model's rows, or -1; None if they are the same

    @classmethod
    def of(cls, data: Observed, order: Order, zeros: Array, categories: int = 0) -> Self:
        is_known = np.zeros(data.shape, bool)
        is_known[data.indices] = True
        return cls(order, data.dense(), is_known, zeros, categories)

    def without(self, cells: Indices) -> Self:
        is_known = self.is_known.copy()
        is_known[cells] = False
        return replace(self, values=self.values * is_known, is_known=is_known)

    def with_rows(self, entries: Observed, rows: Array) -> Self:
        """For a model of these entries, whose `rows` replace its own and keep their neighbours."""
        rows = rows if self.rows is None else np.append(self.rows, -1)[rows]
        values, is_known, new = self.values.copy(), self.is_known.copy(), entries.dense(np.nan)[rows >= 0]
        values[rows[rows >= 0]], is_known[rows[rows >= 0]] = np.nan_to_num(new), ~np.isnan(new)
        return replace(self, values=values, is_known=is_known, rows=rows)

    @cached_property
    def x(self) -> Array:
        """(steps, channels) or (height, width, channels), with NaN for the holes."""
        return self.order.arranged(np.where(self.is_known, self.values, np.nan))

    @property
    def numbers(self) -> int:
        """The first channels, or all if there are only categories."""
        return int(self.x.shape[-1] - self.categories or self.categories)

    @cached_property
    def origins(self) -> Array:
        """(channels,): what a value of zero is in each."""
        return np.asarray(self.order.arranged(np.broadcast_to(self.zeros[:-1], self.values.shape))[0])

    @property
    def count(self) -> int:
        """Of the series of numbers."""
        return (len(self.order.starts) - 1) * self.numbers

    @property
    def is_panel(self) -> bool:
        return bool(np.count_nonzero(np.diff(self.order.starts) > 1) > 1)

    @cached_property
    def pools(self) -> list[Array]:
        """Channels whose series are of one kind: each variable of a panel, or else all the numbers."""
        return np.split(np.arange(self.numbers), self.numbers if self.is_panel else 1)

    def series(self, channels: Array) -> Series:
        """As amounts, in which zero is zero again."""
        assert self.order.steps is not None
        amounts = self.x[:, channels] - self.origins[channels]
        return Series.of(amounts, self.order.steps[self.order.ids], self.order.starts)

    @cached_property
    def _places(self) -> Array:
        return self.order.restored(np.arange(self.x.size).reshape(self.x.shape), self.values.shape)

    def own(self, cells: Indices) -> Indices:
        """A model's cells, as they are here."""
        return cells if self.rows is None else (np.append(self.rows, -1)[cells[0]], *cells[1:])

    def places(self, cells: Indices) -> Array:
        """In the flattened x; -1 with an unknown id."""
        cells = self.own(cells)
        return np.where(np.min(cells, axis=0) >= 0, self._places[cells], -1)

    def known(self, cells: Indices) -> Array:
        """Their values, and NaN for holes."""
        places = self.places(cells)
        return np.where(places >= 0, self.x.take(places), np.nan)

    def holes(self, cells: Indices) -> Holes:
        places = self.places(cells)
        depths, in_blackout, at_end, scales = self._kinds
        depths, (steps, channels) = depths.take(places), np.divmod(places, self.x.shape[-1])
        are_alone = (places < 0) | np.isinf(depths)
        kinds = in_blackout.take(steps), at_end.take(places)
        return Holes(depths.clip(0, FARTHEST), *kinds, are_alone, channels, scales.take(places))

    @cached_property
    def _kinds(self) -> tuple[Array, Array, Array, Array]:
        """For each cell, or for blackouts each step or pixel, as in `Holes`."""
        holes = np.isnan(self.x)
        in_blackout = np.asarray(holes[..., : self.numbers].all(axis=-1))
        if self.order.is_picture:
            bands = [ndimage.distance_transform_edt(band) for band in np.moveaxis(holes, -1, 0)]
            depths = np.where(holes.all(axis=(0, 1)), np.inf, np.dstack(bands))
            return depths, in_blackout, np.zeros_like(holes), np.ones(holes.shape, np.float32)
        since, until = self.order.distances(holes)
        with np.errstate(divide="ignore"):
            depths = holes * 2 / (1 / since.clip(0.01) + 1 / until.clip(0.01))
        # No hold-out judges the categories beside numbers, so their neighbours count only if they are alike.
        for level in range(self.numbers, holes.shape[1]):
            if likeness(self.x[:, [level]], 0) < ALIKE:
                depths[:, level] = np.inf
        at_end = np.isinf(since + until) & (np.minimum(since, until) > 0)
        return depths, in_blackout, at_end, self.order.repeated(self._scales())

    def _scales(self) -> Array:
        """(groups, channels). A short series is held to what is usual for one of its size."""
        counts, levels = self.order.sums(~np.isnan(self.x)), self.order.levels(self.x)
        squares = self.order.sums(np.nan_to_num(self.x - self.order.repeated(levels)) ** 2)
        variances = np.zeros(counts.shape)
        for pool in self.pools:
            variances[:, pool] = moderated(squares[:, pool], counts[:, pool] - 1, (levels - self.origins)[:, pool])
        return np.sqrt(np.where(variances > 0, variances, 1))

    def is_sound(self, shape: Shape) -> bool:
        height, *others = self.values.shape
        rows = np.arange(height) if self.rows is None else self.rows
        return (
            (len(rows), *others) == shape
            and (self.is_known.shape, self.zeros.shape) == (self.values.shape, (shape[-1] + 1,))
            and self.is_known.dtype == bool
            and self.order.is_sound(self.values.shape)
            and 0 <= self.categories <= shape[-1]
            and bool(np.isin(rows, np.arange(-1, height)).all())
        )


def useful_order(data: Observed, facts: Facts, is_tested: bool = True) -> Order | None:
    """The order, if neighbours are alike in it; or else the units alone. One that is sure need not be tested."""
    order, units = facts.order_in_units, facts.units
    if not data.values.any():
        return None
    if order and (order.is_picture or (order.is_sure and not is_tested) or _is_promising(data, order)):
        return order
    has_repeats = units is not None and np.bincount(units + 1)[1:].max(initial=0) > 1
    return Order.of_units(units) if units is not None and has_repeats else None


def _is_promising(data: Observed, order: Order) -> bool:
    x = order.arranged(data.dense(np.nan))
    alike = likeness(x - order.repeated(order.levels(x)), 0)
    if order.is_sure:
        return bool(not alike.any() or np.abs(alike).max() > SOMEWHAT_ALIKE)
    return bool(alike.mean() > ALIKE)
