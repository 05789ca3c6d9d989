"""A column as its source has it, and the first look at its cells, which all readers share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcbench.formats.cells.dates import DateOrder
from mcbench.formats.cells.numbers import HOLES, MEANT_AS_NUMBER, Decimal, NumberReader, codes_among
from mcbench.linalg.arrays import Array


class RawColumn(NamedTuple):
    """All that a source knows. The levels of an index are columns too."""

    name: str
    cells: pa.Array
    is_named: bool = True  # False if the name only tells its position
    is_index: bool = False
    fixed: Array | None = None  # (rows,): formulas and merged cells, which are never holes


@dataclass
class Habits:
    """How one source writes things. Its numbers are read first, and show the decimal mark and the marks of a hole."""

    numbers: NumberReader
    where: Callable[[int, int], str]  # a cell is, by its row and column
    is_text: bool = False  # whether it has no types, so that text may be a number or a hole
    dates: DateOrder | None = None
    usual_mark: Decimal = "."
    markers: set[str] = field(default_factory=set)  # the holes among its numbers, in lower case

    @property
    def mark(self) -> Decimal:
        return self.numbers.mark if self.numbers.knows_mark else self.usual_mark


@dataclass(frozen=True)
class Cells:
    raw: RawColumn
    place: int
    habits: Habits

    @cached_property
    def given(self) -> pa.Array:
        """With a null for what is surely a hole: a blank, a NaN, or one of the user's codes."""
        cells, missing = self.raw.cells, self.habits.numbers.missing
        if pa.types.is_dictionary(cells.type):
            cells = cells.dictionary_decode()
        if pa.types.is_large_string(cells.type) or pa.types.is_string_view(cells.type):
            cells = cells.cast(pa.string())
        if pa.types.is_null(cells.type):
            cells = cells.cast(pa.float64())
        if self.habits.is_text and cells.type == pa.string():
            cells = pc.utf8_trim_whitespace(cells)
            missing = (*missing, "")
        if cells.type == pa.string() and missing:
            return without(cells, [code.lower() for code in missing])
        if pa.types.is_floating(cells.type) or (pa.types.is_integer(cells.type) and missing):
            codes = pa.array([np.nan, *codes_among(missing)])
            return pc.if_else(pc.is_in(cells.cast(pa.float64(), safe=False), codes), None, cells)
        return cells

    @property
    def is_text(self) -> bool:
        return bool(self.given.type == pa.string())

    @property
    def is_opaque(self) -> bool:
        """Whether its cells are lists, records or bytes, which are only passed through."""
        kind = self.given.type
        return bool(pa.types.is_nested(kind) or pa.types.is_binary(kind) or pa.types.is_large_binary(kind))

    @cached_property
    def plain(self) -> pa.Array:
        """Also without the usual marks of a hole, which no number or date can be."""
        return without(self.given, HOLES) if self.is_text else self.given

    @cached_property
    def markers(self) -> set[str]:
        """The usual marks of a hole that it has, in lower case. A blank is one."""
        if not (self.habits.is_text and self.is_text and self.plain.null_count):
            return set()
        marked = pc.utf8_lower(pc.utf8_trim_whitespace(self.raw.cells.filter(self.plain.is_null())))
        return set(marked.unique().to_pylist()).intersection(HOLES)

    @cached_property
    def words(self) -> pa.Array:
        """Among words, NA may be a name. It is a hole only if the numbers write holes so, and it has no other mark."""
        is_hole = len(self.markers) == 1 and self.markers <= self.habits.markers
        return self.plain if is_hole else self.given

    @cached_property
    def is_numeric(self) -> bool:
        """By its type, or by half of its text."""
        kind = self.given.type
        if self.habits.is_text and self.is_text:
            numbers = pc.match_substring_regex(self.plain, MEANT_AS_NUMBER)
            return bool(numbers.true_count >= numbers.false_count)
        is_empty = self.is_text and self.given.null_count == len(self.given)
        return bool(is_empty or pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind))

    def where(self, row: int) -> str:
        return self.habits.where(row, self.place)

    def holes(self, unknown: Array) -> Array:
        """In a source with types, only a null is one."""
        if not self.habits.is_text and self.is_text:
            return nulls(self.given)
        return unknown if self.raw.fixed is None else unknown & ~self.raw.fixed


def without(cells: pa.Array, marks: list[str] | tuple[str, ...]) -> pa.Array:
    return pc.if_else(pc.is_in(pc.utf8_lower(cells), pa.array(marks, pa.string())), None, cells)


def nulls(cells: pa.Array) -> Array:
    return np.asarray(cells.is_null())
