"""Laws that all the known values obey. Each narrows the bounds of the holes, which begin as their columns' own."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from mcbench.estimator.facts import MOST_COLUMNS, Facts
from mcbench.estimator.order import Order
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array

EVIDENCE = math.log(1e6)  # against a law's holding by chance
FEWEST_CASES = 30  # rows, or rises in time
FEWEST_REPEATS = 10  # values beside the first of their unit
FIRST_ROWS = 200  # in which nearly all pairs fail
ROUNDS = 2  # since one law may narrow what another starts from


@dataclass(frozen=True, eq=False)
class Law(ABC):
    """It works in place, on arrays in the data's own shape and units. A category is its code."""

    columns: Array

    @abstractmethod
    def narrow(self, low: Array, high: Array, facts: Facts) -> None: ...

    def settle(self, x: Array, is_free: Array, rounds: Array, facts: Facts) -> None:
        """Make fills agree with each other. Those that clash meet halfway."""
        low, high = x.copy(), x.copy()
        for _ in range(ROUNDS):
            self.narrow(low, high, facts)
        x[:] = low / 2 + high / 2

    def is_sound(self, width: int) -> bool:
        return self.columns.dtype.kind == "i" and 0 <= self.columns.min() <= self.columns.max() < width


@stored("constant")
@dataclass(frozen=True, eq=False)
class Constant(Law):
    """Within a unit."""

    @classmethod
    def found(cls, table: Array, units: Array) -> Iterator[Law]:
        order, columns = Order.of_units(units), []
        x = order.arranged(table)
        is_constant = ~(np.fmax.reduceat(x, order.starts[:-1]) > np.fmin.reduceat(x, order.starts[:-1])).any(axis=0)
        repeats = (order.sums(~np.isnan(x)) - 1).clip(0).sum(axis=0)
        for column in np.flatnonzero(is_constant & (repeats >= FEWEST_REPEATS)):
            counts = np.unique(x[~np.isnan(x[:, column]), column], return_counts=True)[1]
            chance = np.square(counts / counts.sum()).sum()  # that two values are the same
            if -repeats[column] * math.log(chance) > EVIDENCE:
                columns.append(column)
        if columns:
            yield cls(np.array(columns))

    def narrow(self, low: Array, high: Array, facts: Facts) -> None:
        if facts.units is not None:
            order = Order.of_units(facts.units)
            cells = np.ix_(order.ids, self.columns)
            low[cells] = order.repeated(np.maximum.reduceat(low[cells], order.starts[:-1]))
            high[cells] = order.repeated(np.minimum.reduceat(high[cells], order.starts[:-1]))

    def settle(self, x: Array, is_free: Array, rounds: Array, facts: Facts) -> None:
        """On each unit's middle fill, which for a category is still a code."""
        if facts.units is not None:
            order = Order.of_units(facts.units)
            middles = (order.starts[:-1] + order.starts[1:]) // 2
            for column in self.columns:
                values = x[order.ids, column]
                ranked = values[np.lexsort((values, order.owners))]
                x[order.ids, column] = order.repeated(ranked[middles])


@stored("monotone")
@dataclass(frozen=True, eq=False)
class Monotone(Law):
    """In time. Its `columns` are channels."""

    rises: bool

    @classmethod
    def found(cls, array: Array, order: Order, count: int) -> Iterator[Law]:
        """Among the first `count` channels."""
        x, groups = order.arranged(array)[:, :count], order.owners
        rises, falls = np.zeros((2, x.shape[1]), int)
        for channel, values in enumerate(x.T):
            known = ~np.isnan(values)
            changes = np.diff(values[known] / 2)[np.diff(groups[known]) == 0]
            rises[channel], falls[channel] = np.sum(changes > 0), np.sum(changes < 0)
        for along, against in (rises, falls), (falls, rises):
            if len(columns := np.flatnonzero((along >= FEWEST_CASES) & (against == 0))):
                yield cls(columns, along is rises)

    def narrow(self, low: Array, high: Array, facts: Facts) -> None:
        order = facts.order_in_units
        if not (order and order.is_sure and order.has_time):
            return
        for bound, extreme, is_forward in (low, np.fmax, self.rises), (high, np.fmin, not self.rises):
            x = order.arranged(bound)
            own = x[:, self.columns]
            for series in np.split(own, order.starts[1:-1]):
                along = series if is_forward else series[::-1]
                extreme.accumulate(along, out=along)
            x[:, self.columns] = own
            bound[:] = order.restored(x, bound.shape)


@stored("below")
@dataclass(frozen=True, eq=False)
class Below(Law):
    """Its `columns` are (pairs, 2). The first of a pair is never above the second."""

    @classmethod
    def found(cls, numbers: Array) -> Iterator[Law]:
        first, pairs = numbers[:FIRST_ROWS], []
        least, most = np.fmin.reduce(numbers), np.fmax.reduce(numbers)
        may_hold = ~(first[:, :, None] > first[:, None]).any(axis=0) & (most[:, None] > least)
        np.fill_diagonal(may_hold, False)
        for pair in np.argwhere(may_hold):
            lower, upper = numbers[:, pair][~np.isnan(numbers[:, pair]).any(axis=1)].T
            if len(lower) >= FEWEST_CASES and (lower <= upper).all() and _is_no_chance(lower, upper, may_hold.size):
                pairs.append(pair)
        if pairs:
            yield cls(np.array(pairs))

    def narrow(self, low: Array, high: Array, facts: Facts) -> None:
        for lower, upper in self.columns:
            low[:, upper] = np.fmax(low[:, upper], low[:, lower])
            high[:, lower] = np.fmin(high[:, lower], high[:, upper])


def _is_no_chance(lower: Array, upper: Array, tried: int) -> bool:
    """Whether many rows would clash if they were shuffled, and some if the margins were normal."""
    if np.searchsorted(np.sort(upper), lower).mean() < EVIDENCE + math.log(tried):
        return False
    margins = upper / 2 - lower / 2
    margins = margins / (margins.max() or 1)
    return bool(not margins.any() or len(margins) * ndtr(-margins.mean() / (margins.std() + 1e-9)) > EVIDENCE / 2)


@stored("dummies")
@dataclass(frozen=True, eq=False)
class Dummies(Law):
    """Columns of 0 and 1, of which exactly one in a row says yes."""

    are_flipped: Array  # (columns,): whether 0 says yes, as a category's commonest code may

    @classmethod
    def found(cls, table: Array, numbers: int) -> Iterator[Law]:
        is_binary = (np.isin(table, (0, 1)) | np.isnan(table)).all(axis=0) & (table == 1).any(axis=0)
        binary = np.flatnonzero(is_binary & (table == 0).any(axis=0))
        columns = np.append(binary, binary[binary >= numbers])
        are_flipped = np.arange(len(columns)) >= len(binary)
        says = np.abs(table[:, columns] - are_flipped)
        yes = (says == 1).astype(np.float32)
        exclude = (yes.T @ yes == 0) & (columns[:, None] != columns)
        taken: list[int] = []
        for first in range(len(columns)):
            chosen = [first]
            for other in np.flatnonzero(exclude[first]).tolist():
                if exclude[other, chosen].all():
                    chosen.append(other)
            sums = says[:, chosen].sum(axis=1)
            is_new = not np.isin(columns[chosen], taken).any()
            if is_new and len(chosen) > 1 and not (sums == 0).any() and np.sum(sums == 1) >= FEWEST_CASES:
                taken += list(columns[chosen])
                yield cls(columns[chosen], are_flipped[chosen])

    def _says(self, x: Array) -> Array:
        """From the columns' values to how much each says yes, and back."""
        return np.where(self.are_flipped, 1 - x, x)

    def narrow(self, low: Array, high: Array, facts: Facts) -> None:
        least, most = np.sort([self._says(own[:, self.columns].clip(0, 1)) for own in (low, high)], axis=0)
        narrowed = (
            np.maximum(least, 1 - (most.sum(axis=1, keepdims=True) - most)),
            np.minimum(most, 1 - (least.sum(axis=1, keepdims=True) - least)),
        )
        low[:, self.columns], high[:, self.columns] = np.sort([self._says(own) for own in narrowed], axis=0)

    def settle(self, x: Array, is_free: Array, rounds: Array, facts: Facts) -> None:
        shares = self._says(x[:, self.columns]) + 1e-12 * is_free[:, self.columns]  # if no fill says yes
        if rounds[self.columns].any():
            shares = np.eye(len(self.columns))[shares.argmax(axis=1)]
        totals = shares.sum(axis=1, keepdims=True)
        x[:, self.columns] = self._says(shares / np.where(totals > 0, totals, 1))


def find_laws(array: Array, facts: Facts, has_variables: bool) -> tuple[Law, ...]:
    """`array` has NaN for its holes and its outliers."""
    laws: list[Law] = []
    numbers, order = array.shape[-1] - len(facts.levels), facts.order_in_units
    if facts.units is not None:
        laws += Constant.found(array, facts.units)
    if order and order.is_sure and order.has_time:
        laws += Monotone.found(array, order, numbers if facts.levels else array.size)
    if has_variables and array.shape[1] <= MOST_COLUMNS:
        laws += [*Below.found(array[:, :numbers]), *Dummies.found(array, numbers)]
    return tuple(laws)


def bounds_by(laws: Sequence[Law], known: Array, bounds: Array, facts: Facts) -> tuple[Array, Array]:
    """For each cell, from its column's `bounds` (columns, 2). Where new rows break a law, it does not hold."""
    widest = [np.where(np.isnan(known), bound, known) for bound in bounds.T]
    low, high = (each.copy() for each in widest)
    for _ in range(ROUNDS):
        for law in laws:
            law.narrow(low, high, facts)
    return np.where(low > high, widest[0], low), np.where(low > high, widest[1], high)


def kept(laws: Sequence[Law], filled: Array, low: Array, high: Array, rounds: Array, facts: Facts) -> Array:
    """The nearest fills that obey. `rounds` (columns,) says which must be whole."""
    x = filled.clip(low, high)
    for law in laws:
        law.settle(x, low < high, rounds, facts)
    x = x.clip(low, high)
    return np.where(rounds, np.rint(x).clip(np.ceil(low), np.floor(high)), x)
