"""Which columns say whose a row is: a shop's, a country's or a patient's."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from mcbench.formats.cells.column import Column
from mcbench.formats.cells.levels import levels_of
from mcbench.formats.cells.names import UNIT
from mcbench.linalg.arrays import Array

MOST_KEYS = 6
MOST_UNKNOWN = 0.1  # the share of the rows whose time or unit may be a hole
NEARLY_ALL = 0.99  # of the rows, which a time must tell apart. A change of the clocks gives an hour twice
MOST_COMPARED = 20  # columns of numbers


def codes_of(columns: Sequence[Column], height: int) -> Array:
    """(rows,): each row's unit from 0 in the order in which they come, or -1 if it is unknown."""
    keys = np.zeros(height)
    for column in columns:
        keys = np.unique(keys, return_inverse=True)[1] * height + levels_of(column.cells)[1] + 0 * keys
    known, codes = ~np.isnan(keys), np.full(height, -1)
    _, firsts, places = np.unique(keys[known], return_index=True, return_inverse=True)
    codes[known] = np.argsort(np.argsort(firsts))[places]
    return codes


def tells_apart(times: Array, units: Array, share: float = NEARLY_ALL) -> bool:
    known = ~np.isnan(times) & (units >= 0)
    moments = np.unique(times[known], return_inverse=True)[1]
    return bool(len(np.unique(units[known] * len(times) + moments)) >= share * known.sum())


class Keys:
    """The columns that may name units, the likeliest first, with their codes."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._numbers = [column for column in columns if column.kind == "number"]
        self._height = height = len(columns[0].holes)
        found = ((column, codes_of([column], height)) for column in columns if _may_be_key(column))
        self._keys = [(column, codes) for column, codes in found if _repeats(codes)]
        self._keys.sort(key=lambda key: (not _is_named(key[0]), key[0].kind == "number", key[1].max()))

    def without_time(self) -> list[Column]:
        """A label that comes again, or a column whose name says so. A category with holes is one to fill."""
        keys = [
            (_is_named(column), codes.max(), -column.cells.place, column)
            for column, codes in self._keys
            if column.kind == "label" or (_is_named(column) and not column.holes.any())
        ]
        return [max(keys)[-1]] if keys else []

    def beside(self, times: Array, axis: Sequence[Column]) -> list[Column] | None:
        """The fewest that leave no time twice in a unit. None if there are no such."""
        taken = {column.cells.place for column in axis}
        keys = [key for key in self._keys if key[0].cells.place not in taken]
        if tells_apart(times, np.zeros(self._height, int)):
            return self._with_own_times(keys, times)
        singles = ([column] for column, _ in keys)
        pairs = map(list, combinations([column for column, _ in keys[:MOST_KEYS]], 2))
        moments = len(np.unique(times))
        for chosen in (*singles, *pairs):
            units = codes_of(chosen, self._height)
            count, unnamed = units.max() + 1, [column.kind for column in chosen if not _is_named(column)]
            # Any column may differ at each time by chance, but then its values do not come at most of the times.
            least = 0.5 if "number" in unnamed else 0.1 if unnamed else 0
            is_full = self._height >= max(least * moments, 2) * count
            if is_full and tells_apart(times, units, 1 if "number" in unnamed else NEARLY_ALL):
                return chosen
        return self._with_own_times(keys, times) or None

    def _with_own_times(self, keys: Sequence[tuple[Column, Array]], times: Array) -> list[Column]:
        """The key within whose units one row is most like the next, if that is more so than across them."""
        numbers = [column.values for column in self._numbers[:MOST_COMPARED]]
        keys = [
            (column, codes)
            for column, codes in keys
            if _is_named(column) or (column.kind != "number" and not column.holes.any())
        ]
        best, chosen = 1.0, []
        for column, codes in keys[:MOST_KEYS]:
            others = [values for values in numbers if values is not column.values]
            ratios = [_step(values, times, codes) / _step(values, times, 0 * codes) for values in others]
            ratio = np.exp(np.mean(np.log(ratios or 1))) * (1 if _is_named(column) else 2)
            if ratio < best:
                best, chosen = ratio, [column]
        return chosen


def _step(values: Array, times: Array, units: Array) -> float:
    """The mean change from one value to the next of its unit, in standard deviations. It is never quite zero."""
    known = ~np.isnan(values + times)
    order = np.lexsort((times[known], units[known]))
    values, units = values[known][order], units[known][order]
    steps = np.abs(np.diff(values))[np.diff(units) == 0]
    return float(steps.mean() / values.std()) + 0.01 if len(steps) and values.std() else 1.0


def _is_named(column: Column) -> bool:
    return bool(UNIT.fullmatch(column.name))


def _may_be_key(column: Column) -> bool:
    if column.wish not in (None, "kept") or column.cells.is_opaque:
        return False
    if column.kind == "number":
        return column.cells.raw.is_named and not column.holes.any() and not (column.values % 1).any()
    return column.kind in ("category", "label")


def _repeats(codes: Array) -> bool:
    return bool(0 < codes.max() < len(codes) / 2 and np.mean(codes < 0) < MOST_UNKNOWN)
