"""A table and its schema: the way to entries and facts, and from a model's values back to fills of each kind."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.estimator.estimate import Estimate, estimate
from mcbench.estimator.facts import Facts, Setup, Watch
from mcbench.estimator.order import Order
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.tables.drawing import drawn_tables
from mcbench.estimator.tables.finding import find_schema
from mcbench.estimator.tables.schema import Schema
from mcbench.estimator.tables.times import check_spelling, times_of
from mcbench.estimator.tables.units import codes_of
from mcbench.formats.cells.column import Column, Field
from mcbench.formats.cells.raw import Cells, RawColumn
from mcbench.formats.cells.readers import read_column
from mcbench.linalg.arrays import Array

Fills = dict[int, list[Any]]  # by a column's place in its source, what goes into its holes


class Level(NamedTuple):
    """A category's fill. A source copies the cell in that `row`, so that the fill has its type and spelling."""

    value: Any
    row: int | None


@dataclass(frozen=True, eq=False)
class Table:
    schema: Schema
    columns: list[Column]  # one for each of the schema's fields, and then any others that the source has

    @classmethod
    def of(cls, columns: Sequence[Column], order: str | None) -> Self:
        return cls(*find_schema(columns, order))

    @classmethod
    def of_items(cls, columns: Sequence[Column]) -> Self:
        """Every column of numbers is an item. One with no value may still have features."""
        columns = [read_column(own.cells, "number") if own.kind == "angle" else own for own in columns]
        numeric = [own.cells.place for own in columns if own.kind == "number" and own.is_variable]
        return cls(Schema([own.field for own in columns], numeric), columns)

    @classmethod
    def like(cls, schema: Schema, columns: Sequence[Column], places: Sequence[int | None]) -> Self:
        """New rows, whose columns have those `places` among the fields. Nothing is known of one that they lack."""
        found = {
            place: own for place, own in zip(places, columns, strict=True) if own.wish != "kept" or own.kind == "time"
        }
        unknown = np.ones(len(columns[0].holes), bool)

        def lacking(field: Field) -> Column:
            raw = RawColumn(field.name, pa.nulls(len(unknown), pa.float64()), fixed=unknown)
            return read_column(Cells(raw, -1, columns[0].cells.habits), field)

        known = [found.get(place) or lacking(field) for place, field in enumerate(schema.fields)]
        taken = {column.cells.place for column in known}
        return cls(schema, known + [column for column in columns if column.cells.place not in taken])

    def at(self, places: Sequence[int]) -> list[Column]:
        return [self.columns[place] for place in places]

    @property
    def height(self) -> int:
        return len(self.columns[0].holes)

    @cached_property
    def array(self) -> Array:
        """(rows, the model's columns), with NaN for what is unknown."""
        if not self.schema.places:
            raise InputError("there is no value to learn from: no column holds numbers or categories")
        numbers, cosines = [column.values for column in self.at(self.schema.numeric)], []
        for at in self.schema.angles:
            radians = numbers[at] * 2 * math.pi / self._circle(at)[1]
            numbers[at] = np.sin(radians)
            cosines.append(np.cos(radians))
        return np.array([*numbers, *cosines, *(column.values for column in self.at(self.schema.categories))]).T

    def _circle(self, at: int) -> tuple[float, float]:
        return self.schema.fields[self.schema.numeric[at]].circle

    @cached_property
    def facts(self) -> Facts:
        schema, order = self.schema, None
        units = codes_of(self.at(schema.units), self.height)
        times = times_of(self.at(schema.time)) if schema.time else np.arange(self.height, dtype=float)
        if schema.ordering != "none" and not np.isnan(times).all():
            check_spelling(self.at(schema.time))
            order = Order.in_time(times, units, is_sure=schema.ordering == "sure")
        levels = tuple(len(schema.fields[place].levels) for place in schema.categories)
        names = (*schema.number_names, *schema.names(schema.categories))
        return Facts(True, levels, order=order, units=units if schema.units else None, names=names)

    def fit(self, setup: Setup) -> Estimate:
        return estimate(Observed.from_dense(self.array), self.facts, setup)

    def folded_in(self, blend: Blend, typed: bool | None, watch: Watch) -> Fills:
        """For new rows, with no refit."""
        filled = partial(blend.fill, self.array, watch=watch, facts=self.facts)
        return self.fills(self.values(filled, blend, typed), typed)

    def draws(self, result: Estimate, count: int, typed: bool) -> Iterator[Fills]:
        """From a fit that was set up for draws. Categories are drawn even if the numbers are not `typed`."""
        for drawn in drawn_tables(result, count):
            lawful = partial(result.blend.kept, result.array, drawn, facts=self.facts)
            yield self.fills(self.values(lawful, result.blend, typed), typed or None)

    @property
    def blind_rows(self) -> Array:
        """New rows that nothing informs."""
        return np.flatnonzero(np.isnan(self.array).all(axis=1) & (self.facts.order is None))

    def in_order(self, order: str | None) -> Self:
        """With `order` as the user says for new rows: rows, none, or by default as in the fit."""
        if order == "rows":
            return replace(self, schema=replace(self.schema, time=(), ordering="sure"))
        return replace(self, schema=replace(self.schema, units=(), ordering="none")) if order else self

    def values(self, filled: Callable[[bool], Array], blend: Blend, typed: bool | None) -> Array:
        """(rows, places): the values of each column's kind. `filled(typed)` gives the model's columns.

        By default, only columns of integers get whole numbers.
        """
        count, columns = len(self.schema.numeric), self.at(self.schema.numeric)
        expected = self.with_angles(filled(False))
        values = np.delete(expected, range(count, count + len(self.schema.angles)), axis=1)
        rounds = np.array([own.field.spelling == "integer" if typed is None else typed for own in columns], bool)
        if len(whole := np.flatnonzero(rounds & blend.variables.is_whole[:count])):
            values[:, whole] = filled(True)[:, whole]
        for at in whole.tolist():
            if len(codes := np.array(columns[at].field.levels)):
                holes = np.isnan(columns[at].values) & ~np.isin(values[:, at], codes)
                values[holes, at] = codes[np.abs(expected[holes, at, None] - codes).argmin(axis=1)]
        for at in self.schema.angles:
            given, angles = columns[at].values, expected[:, at]
            angles = np.rint(angles) if rounds[at] and _are_whole(given) else angles
            values[:, at] = np.where(np.isnan(given), angles, given)
        return values

    def with_angles(self, array: Array) -> Array:
        """Rows of the model's columns, with each angle in the place of its sine."""
        array = array.copy() if self.schema.angles else array
        for cosine, at in enumerate(self.schema.angles, len(self.schema.numeric)):
            least, turn = self._circle(at)
            array[:, at] = least + (np.arctan2(array[:, at], array[:, cosine]) * turn / (2 * math.pi) - least) % turn
        return array

    def intervals(self, result: Estimate, level: float) -> Array:
        """(2, rows, places): the lows and the highs. An angle's lie about its fill, even across the seam."""
        count, filled = len(self.schema.numeric), result.filled()
        ends = np.array([filled, filled])
        ends[0][result.holes], ends[1][result.holes] = result.intervals(result.holes, level)
        values = self.values(lambda _: filled, result.blend, False)
        for cosine, at in enumerate(self.schema.angles, count):
            point, reach = filled[:, [at, cosine]], (ends[1] - ends[0])[:, [at, cosine]].clip(max=4) / 2
            across = np.linalg.norm(reach * point[:, ::-1], axis=1) / np.square(point).sum(axis=1).clip(1e-12)
            ends[:, :, at] = values[:, at] + np.outer(
                [-1, 1], across.clip(max=math.pi) / (2 * math.pi) * self._circle(at)[1]
            )
        return np.delete(ends, range(count, count + len(self.schema.angles)), axis=2)

    def fills(self, values: Array, typed: bool | None) -> Fills:
        """From the whole table of `values`. Unless `typed` is False, categories are filled too."""
        fills: Fills = {}
        for column, own in zip(self.at(self.schema.places), values.T, strict=True):
            if not column.holes.any() or column.kind == "unit" or (column.kind == "category" and typed is False):
                continue
            write = _levels if column.kind == "category" else _numbers
            fills[column.cells.place] = write(column, own[column.holes], typed)
        return fills


def _are_whole(values: Array) -> bool:
    return not np.nanmax(values % 1, initial=0)


def _levels(column: Column, codes: Array, typed: bool | None) -> list[Any]:
    fixed = column.cells.raw.fixed
    known = np.flatnonzero(~np.isnan(column.values) & (True if fixed is None else ~fixed))
    found, firsts = np.unique(column.values[known].astype(int), return_index=True)
    rows = dict(zip(found.tolist(), known[firsts].tolist(), strict=True))
    return [Level(column.field.levels[code], rows.get(code)) for code in codes.astype(int).tolist()]


def _numbers(column: Column, values: Array, typed: bool | None) -> list[Any]:
    field = column.field
    if field.notation:
        more = 3 if typed is False else 0
        return [field.notation.written(each, more) if math.isfinite(each) else None for each in values]
    if field.spelling == "duration":
        digits = 0 if typed is not False and _are_whole(column.values) else 6
        return [timedelta(seconds=round(each, digits)) if math.isfinite(each) else None for each in values.tolist()]
    rounds = field.spelling == "integer" if typed is None else typed
    is_whole = rounds and not (values % 1).any() and _are_whole(column.values)
    return list(map(round, values.tolist())) if is_whole else values.tolist()
