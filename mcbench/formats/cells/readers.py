"""The one chain of column readers. The first that does not decline says what a column is.

A reader takes the cells and what it is told of them. Told its own kind, it does not decline, but reads or refuses.
"""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcbench.errors import InputError
from mcbench.formats.cells import dates, names
from mcbench.formats.cells.column import Column, Field, Wish
from mcbench.formats.cells.levels import levels_of, places_among
from mcbench.formats.cells.notation import Notation
from mcbench.formats.cells.numbers import codes_among
from mcbench.formats.cells.raw import Cells, Habits, RawColumn, nulls
from mcbench.formats.sheets import as_text
from mcbench.linalg.arrays import Array

MOST_LEVELS = 60
MOST_CODES = 12  # of a column of numbers
SAMPLE = 1000  # rows
BOOLEANS = {"true", "false", "yes", "no"}
PARTS = ("year", "quarter", "month", "week", "day", "hour", "minute")

_CODE = r"^0\d+$"  # such as 007
_DURATION = r"^-?\d+ days? \+?\d\d:\d\d:\d\d(\.\d+)?$"  # as pandas writes one
_PART_OF = {part: part for part in PARTS} | {"yr": "year", "qtr": "quarter", "mo": "month", "hr": "hour"}
PART = re.compile(rf"(?i)(?P<prefix>.*[ _.])?(?P<part>{'|'.join(_PART_OF)})")


def read_columns(raws: Sequence[RawColumn], wishes: Sequence[Wish], habits: Habits) -> list[Column]:
    every = [Cells(raw, place, habits) for place, raw in enumerate(raws)]
    columns = {}
    for cells in sorted(every, key=lambda cells: not cells.is_numeric):
        columns[cells.place] = column = read_column(cells, wishes[cells.place])
        if cells.is_numeric and column.kind in ("number", "angle") and not np.isnan(column.values).all():
            habits.markers |= cells.markers
    habits.numbers.finish()
    return [columns[place] for place in range(len(raws))]


def read_column(cells: Cells, wish: Wish = None) -> Column:
    chain = CHAINS[wish.kind if isinstance(wish, Field) else wish or ("kept" if cells.raw.is_index else None)]
    if cells.is_opaque:
        chain = (_label,) if _label in chain else ()
    for reader in chain:
        if column := reader(cells, wish):
            return column._replace(wish=wish)
    if isinstance(wish, Field):
        raise InputError(f"the column {cells.raw.name!r} must hold {wish.kind}s, as it did in the fit")
    raise InputError(f"the column {cells.raw.name!r} cannot be read as the kind {wish}")


def _column(cells: Cells, field: Field, values: Array) -> Column:
    return Column(field, values, cells.holes(np.isnan(values)), cells)


def _dates(cells: Cells, wish: Wish) -> Column | None:
    like = wish.spelling if isinstance(wish, Field) else None
    if like in (*PARTS, "clock", "count"):
        return None
    if not (times := dates.read_times(cells.plain, cells.raw.name, cells.habits.dates or like)):
        return None
    field = Field(cells.raw.name, "time", spelling=times.spelling)
    return Column(field, times.seconds, cells.holes(nulls(cells.plain)), cells, rival=times.rival)


def read_part(cells: Cells, wish: Wish = None) -> Column | None:
    """A time that is no date: a time of day, a month's name, or a number, whose name may say which part it is."""
    named = PART.fullmatch(cells.raw.name)
    spelling, values = _PART_OF[named["part"].lower()] if named else "count", _seconds(cells)
    with suppress(pa.ArrowInvalid):
        if cells.is_numeric or cells.is_text:
            values = cells.plain.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    if values is None and (cells.is_text or pa.types.is_time(cells.plain.type)):
        text = cells.plain.cast(pa.string())
        words = text.unique().drop_null()
        months = list(map(dates.month_of, words[:50].to_pylist()))
        values = pa.array(months, pa.float64()).take(pc.index_in(text, words[:50])).to_numpy(False)
        if np.isnan(values).sum() - text.null_count < dates.MOST_FAULTS * (len(text) - text.null_count):
            spelling = "month"
        else:
            spelling, values = "clock", dates.read_clock(text)
    return None if values is None else _column(cells, Field(cells.raw.name, "time", spelling=spelling), values)


def _seconds(cells: Cells) -> Array | None:
    """Of durations."""
    if pa.types.is_duration(cells.plain.type):
        return np.asarray(cells.plain.to_numpy(zero_copy_only=False) / np.timedelta64(1, "s"))
    if not cells.habits.is_text or cells.is_numeric or pc.match_substring_regex(cells.plain, _DURATION).false_count:
        return None
    import pandas as pd

    return np.asarray(pd.to_timedelta(cells.plain.to_pandas()).dt.total_seconds(), float)


def _duration(cells: Cells, wish: Wish) -> Column | None:
    seconds = _seconds(cells)
    return None if seconds is None else _column(cells, Field(cells.raw.name, "number", spelling="duration"), seconds)


def _identifier(cells: Cells, wish: Wish) -> Column | None:
    raw = cells.raw
    if not (cells.is_numeric or cells.is_text):
        return None
    name = raw.name if raw.is_named else None
    if name and re.fullmatch(r"\[\d+\]", name):  # a blank in the header, as above the row numbers of pandas and R
        name = ""
    sample = as_text(cells.plain[:SAMPLE]).to_pylist()
    return _label(cells, wish) if names.is_identifier(name, sample, cells.place == 0) else None


def _number(cells: Cells, wish: Wish) -> Column | None:
    is_told = wish in ("number", "angle") or isinstance(wish, Field)
    if not cells.is_numeric:
        return None
    if cells.is_text and not is_told and pc.match_substring_regex(cells.plain, _CODE).true_count:
        return None
    plain = cells.plain if cells.is_text else cells.plain.cast(pa.float64(), safe=False)
    values = cells.habits.numbers.read(plain, cells.where)
    spelling = "integer" if pa.types.is_integer(cells.plain.type) else ""
    return _column(cells, Field(cells.raw.name, "number", codes_of(values), spelling=spelling), values)


def codes_of(values: Array) -> list[int]:
    """A few whole numbers that all come again and again, such as 10, 20 and 50. No other would be valid."""
    known = values[~np.isnan(values)]
    if (known % 1).any():
        return []
    codes, counts = np.unique(known, return_counts=True)
    are_few = 1 < len(codes) <= min(MOST_CODES, len(known) / 5) and counts.min() > 1
    return list(map(int, codes)) if are_few else []


def _amount(cells: Cells, wish: Wish) -> Column | None:
    """Numbers with a unit."""
    if not cells.is_text or not (found := Notation.found(cells.plain.to_pylist(), cells.habits.mark)):
        return None
    notation, values = found
    values = np.where(np.isin(values, codes_among(cells.habits.numbers.missing)), np.nan, values)
    return _column(cells, Field(cells.raw.name, "number", notation=notation), values)


def _quantity(cells: Cells, wish: Wish) -> Column | None:
    column = _number(cells, wish) or _duration(cells, wish) or _amount(cells, wish)
    if not column or wish == "number":
        return column
    if isinstance(wish, Field):
        spelling = column.field.spelling or wish.spelling
        return column._replace(field=replace(wish, notation=column.field.notation or wish.notation, spelling=spelling))
    known = column.values[~np.isnan(column.values)]
    if len(known) and (wish == "angle" or names.DIRECTION.fullmatch(column.name)):
        turn = 2 * math.pi if np.abs(known).max() < 6.3 and (known % 1).any() else 360.0
        least = -turn / 2 if known.min() < 0 else 0.0
        is_on_circle = known.min() > least - turn / 100 and known.max() < least + 1.01 * turn
        if wish == "angle" or (is_on_circle and np.ptp(known) > 0.75 * turn):
            return column._replace(field=replace(column.field, kind="angle", levels=(), circle=(least, turn)))
    return column


def _category(cells: Cells, wish: Wish) -> Column | None:
    """Names and ids are no categories, nor is what seldom repeats."""
    levels, places = levels_of(cells)
    name, holes = cells.raw.name, cells.holes(np.isnan(places))
    if isinstance(wish, Field):
        return Column(wish, places_among(wish.levels, levels, places), holes, cells)
    count = np.count_nonzero(~np.isnan(places))
    is_declared = wish in ("category", "value")
    most = count - 1 if pa.types.is_dictionary(cells.raw.cells.type) else min(MOST_LEVELS, count / 2)
    repeats = len(levels) <= most and not names.is_label(name)
    is_flag = len(levels) <= len(BOOLEANS) and {str(level).lower() for level in levels} <= BOOLEANS
    if wish != "category" and (len(levels) < 2 or not (is_declared or repeats or is_flag)):
        return None
    places[places >= MOST_LEVELS] = np.nan
    return Column(Field(name, "category", levels[:MOST_LEVELS]), places, holes, cells)


def _unit(cells: Cells, wish: Wish) -> Column | None:
    """If there are few, a model has them as a category too."""
    if isinstance(wish, Field):
        return _category(cells, wish)
    levels, places = levels_of(cells)
    field = Field(cells.raw.name, "unit", levels if 1 < len(levels) <= MOST_LEVELS else ())
    return _column(cells, field, places)


def _label(cells: Cells, wish: Wish) -> Column:
    unknown = nulls(cells.plain if cells.is_numeric else cells.words)
    return Column(Field(cells.raw.name, "label"), np.full(len(unknown), np.nan), cells.holes(unknown), cells)


Reader = Callable[[Cells, Wish], Column | None]
CHAINS: dict[str | None, tuple[Reader, ...]] = {
    None: (_dates, _identifier, _quantity, _category, _label),
    "value": (_quantity, _category, _label),
    "kept": (_dates, _label),
    "number": (_quantity,),
    "angle": (_quantity,),
    "category": (_category,),
    "time": (_dates, read_part),
    "unit": (_unit,),
    "label": (_label,),
}
