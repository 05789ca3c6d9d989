"""A table's schema, with its order and its units: from what the user says, or else from its columns."""

from collections.abc import Sequence

import numpy as np

from mcbench.errors import InputError, suggest
from mcbench.estimator.tables.schema import Ordering, Schema
from mcbench.estimator.tables.times import Axis, as_time, axes_of, check_spelling, is_dated, times_of
from mcbench.estimator.tables.units import MOST_UNKNOWN, Keys, codes_of, tells_apart
from mcbench.formats.cells.column import Column
from mcbench.formats.cells.readers import read_column
from mcbench.linalg.arrays import Array


def find_schema(columns: Sequence[Column], order: str | None) -> tuple[Schema, list[Column]]:
    """With the columns, of which those that turn out to be times or units are read again as such."""
    columns = list(columns)
    axis, units, ordering = _arrangement(columns, order)
    check_spelling(axis)
    for column in (*axis, *(read_column(column.cells, "unit") for column in units)):
        columns[column.cells.place] = column._replace(wish=columns[column.cells.place].wish)
    variables = [column for column in columns if column.is_variable]
    numeric = [own for own in variables if own.kind in ("number", "angle") and not np.isnan(own.values).all()]
    categories = [own for kind in ("category", "unit") for own in variables if own.kind == kind and own.field.levels]
    places = ([column.cells.place for column in each] for each in (numeric, categories, axis, units))
    numeric_at, categories_at, time_at, units_at = places
    return Schema([own.field for own in columns], numeric_at, categories_at, time_at, units_at, ordering), columns


def _arrangement(columns: list[Column], order: str | None) -> tuple[list[Column], list[Column], Ordering]:
    """The columns of the time, those of the units, and how sure the order is."""
    declared = [column for column in columns if column.kind == "unit"]
    if order == "none":
        return [], declared, "none"
    keys, height = Keys(columns), len(columns[0].holes)
    axes = [] if order == "rows" else list(axes_of(columns))
    if order not in (None, "rows"):
        axes = _axes_with(str(order), columns, axes)
    is_told = order is not None or any(column.wish == "time" for column in columns)
    is_series = sum(not column.cells.raw.is_index for column in columns) == 1
    for axis in axes:
        times = times_of(axis.columns)
        units = declared or keys.beside(times, axis.columns)
        if units is None or np.isnan(times).mean() >= MOST_UNKNOWN:
            continue
        if tells_apart(times, codes := codes_of(units, height)):
            if _is_only_time(axis, columns):
                return axis.columns, units, "sure"
            if len(axis.columns) == 1:
                is_sorted = not axis.columns[0].cells.raw.is_index and (_steps(times, codes) > 0).all()
                return _as_read(axis, columns), units, "sure" if is_told or is_series or is_sorted else "guessed"
    fallback = [axis for axis in axes if is_told or is_dated(axis.columns[0])]
    time = _as_read(next(axis for axis in fallback if len(axis.columns) == 1), columns) if fallback else []
    return time, declared or keys.without_time(), "sure" if is_told or is_series else "guessed"


def _axes_with(name: str, columns: list[Column], axes: list[Axis]) -> list[Axis]:
    names = [column.name for column in columns]
    if name not in names:
        raise InputError(f"`order` is rows, none or a column, and not {name!r}. {suggest(name, names)}")
    if not (time := as_time(columns[names.index(name)])):
        raise InputError(f"`order` names the column {name!r}, which holds neither dates nor numbers")
    return [*(axis for axis in axes if axis.columns[0].name == name), Axis([time], False)]


def _steps(times: Array, units: Array) -> Array:
    """From each row to the next of its unit, as they come."""
    order = np.argsort(units, kind="stable")
    order = order[~np.isnan(times[order])]
    return np.asarray(np.diff(times[order])[np.diff(units[order]) == 0])


def _is_only_time(axis: Axis, columns: list[Column]) -> bool:
    """Whether it is the table's time and no measurement, as a `year` is that tells the rows apart."""
    read = [columns[own.cells.place] for own in axis.columns]
    if all(column.kind == "time" for column in read):
        return True
    if any(column.wish in ("number", "value") for column in read):
        return False
    first = axis.columns[0]
    gaps = np.diff(np.unique(first.values[~np.isnan(first.values)]))
    is_even = len(gaps) > 1 and np.isclose(gaps, np.median(gaps)).mean() > 0.8
    if first.cells.raw.is_index:
        return axis.is_calendar or (is_even and first.cells.raw.is_named)
    return bool(is_even or (axis.is_calendar and (len(read) > 1 or not first.holes.any())))


def _as_read(axis: Axis, columns: list[Column]) -> list[Column]:
    """A number that gives the order stays a number, and is filled."""
    column = columns[axis.columns[0].cells.place]
    return [column if column.kind == "number" else axis.columns[0]]
