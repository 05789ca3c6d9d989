"""Which columns may give a table's time, alone or together, and the times that they give."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mcbench.errors import InputError
from mcbench.estimator.variables.outliers import fences
from mcbench.formats.cells.column import Column
from mcbench.formats.cells.dates import DAY, on_calendar
from mcbench.formats.cells.names import CLOCK, UNIT
from mcbench.formats.cells.readers import PART, PARTS, read_part
from mcbench.linalg.arrays import Array

SECONDS = {"week": 7 * DAY, "day": DAY, "hour": 3600, "minute": 60, "clock": 1}
GREATEST = {"year": 9999, "quarter": 4, "month": 12, "week": 53, "day": 366, "hour": 24, "minute": 60, "clock": DAY}
SPELLED = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Axis(NamedTuple):
    """Columns as times, from the coarsest to the finest."""

    columns: list[Column]
    is_calendar: bool  # whether their kind alone shows that they are the table's time


def is_dated(column: Column) -> bool:
    return column.kind == "time" and column.field.spelling not in (*PARTS, "clock", "count")


def as_time(column: Column) -> Column | None:
    return column if column.kind == "time" else read_part(column.cells)


def axes_of(columns: Sequence[Column]) -> Iterator[Axis]:
    """The likeliest first. If the user said which are times, no other is."""
    declared = [column for column in columns if column.wish == "time"]
    times = declared or [own for column in columns if _may_be_time(column) and (own := as_time(column))]
    parts = [own for own in times if 0 < np.nanmax(own.values, initial=0) <= GREATEST.get(own.field.spelling, 0)]
    for dated in filter(is_dated, times):
        beside = [own for own in parts if CLOCK.fullmatch(own.name) or own.cells.place == dated.cells.place + 1]
        if not np.nanmax(dated.values % DAY, initial=0) and (within := _chosen(beside, ("clock", "hour"), "minute")):
            yield Axis([dated, *within], True)
        yield Axis([dated], True)
    for prefix in dict.fromkeys(map(_prefix, parts)):
        alike = [part for part in parts if _prefix(part) == prefix]
        together = _chosen(alike, "year", ("month", "quarter", "week"), "day", ("clock", "hour"), "minute")
        for count in range(len(together), 1, -1):
            yield Axis(together[:count], True)
    for own in sorted(times, key=lambda own: not own.cells.raw.is_index):
        if not is_dated(own):
            yield Axis([own], bool(declared) or own.field.spelling in ("year", "clock") or _is_elapsed(own))


def _may_be_time(column: Column) -> bool:
    raw = column.cells.raw
    if column.kind == "time" or column.wish in ("label", "category", "unit", "angle"):
        return column.kind == "time"
    if raw.is_index and not raw.is_named and column.cells.is_numeric:
        # Whole numbers in no order are the rows' old places, from before a sort.
        values = np.asarray(raw.cells)
        return bool(values.dtype.kind == "f" or (np.diff(values) > 0).all())
    if raw.is_index:
        return not UNIT.fullmatch(column.name)
    if CLOCK.fullmatch(column.name) or column.kind == "number" or column.cells.is_numeric:
        return bool(CLOCK.fullmatch(column.name))
    part = read_part(column.cells)  # Times of day and the names of months speak for themselves.
    return part is not None and part.field.spelling in ("clock", "month")


def _is_elapsed(column: Column) -> bool:
    return column.cells.raw.is_index and np.asarray(column.cells.raw.cells[:1]).dtype.kind in "fm"


def _prefix(column: Column) -> str:
    """As `order_` is, of `order_year` and `order_month`."""
    named = PART.fullmatch(column.name)
    return re.sub(r"\W", "_", named["prefix"] or "").lower() if named else ""


def _chosen(parts: Sequence[Column], *wanted: str | tuple[str, ...]) -> list[Column]:
    """For each that is wanted, the first column that is that part, or one of those."""
    spelled = {own.field.spelling: own for own in reversed(parts)}
    choices = ([each] if isinstance(each, str) else each for each in wanted)
    found = (next((spelled[part] for part in each if part in spelled), None) for each in choices)
    return [own for own in found if own]


def times_of(columns: Sequence[Column]) -> Array:
    """(rows,), in any unit. NaN where a time is unknown, or is so far from the others that it must be a slip."""
    times = _joined(columns)
    times = np.where(are_far(columns), np.nan, times)
    return on_calendar(times) if len(columns) > 1 or is_dated(columns[0]) else times


def are_far(columns: Sequence[Column]) -> Array:
    times = _joined(columns)
    moments = np.unique(times[~np.isnan(times)])
    if columns[0].kind != "time" or not len(moments):
        return np.zeros(len(times), bool)
    middle = moments[len(moments) // 2]
    low, high = fences(moments - middle)
    return np.asarray((times - middle < low) | (times - middle > high))


def _joined(columns: Sequence[Column]) -> Array:
    first, parts = columns[0], {own.field.spelling: own.values for own in columns}
    if len(columns) == 1:
        return np.where(np.isfinite(first.values), first.values, np.nan)
    seconds = first.values
    if not is_dated(first):
        month = parts.get("month", 3 * parts.get("quarter", 1) - 2)
        months = 12 * (parts.get("year", 2000) - 1970) + month - 1 + 0 * first.values
        seconds = (months.astype("datetime64[M]") - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return np.asarray(seconds + sum(length * parts.get(part, 0) for part, length in SECONDS.items()))


def check_spelling(columns: Sequence[Column]) -> None:
    for column in columns:
        if column.rival:
            example, ways = column.cells.plain.drop_null()[0].as_py(), (column.field.spelling, column.rival)
            raise InputError(
                f"the dates in {column.name!r}, such as {example[:40]!r}, may have the {SPELLED[ways[0]]} or the "
                f"{SPELLED[ways[1]]}, and the fills would differ; set `dates` to {ways[0]} or {ways[1]}"
            )
