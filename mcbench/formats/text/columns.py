"""A long table's header, and which of its columns are the indices and the value."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from mcbench.errors import InputError, suggest
from mcbench.formats.cells.dates import are_stamps
from mcbench.formats.cells.numbers import is_hole
from mcbench.formats.cells.wishes import plain_name
from mcbench.formats.sheets import is_parquet
from mcbench.formats.streams import File
from mcbench.formats.text.header import find_start, numeric_columns
from mcbench.formats.text.rows import FEWEST_COLUMNS, TOTAL, Line, filled, read_opening, tidied

Column = int | str  # a position from 1, or a name

ROW_NAMES = {"user", "userid", "user_id", "row"}
COLUMN_NAMES = {"item", "itemid", "item_id", "movie", "movieid", "movie_id", "column", "col"}
VALUE_NAMES = {"value", "values", "val", "rating", "ratings", "score", "stars"}
TIME_NAMES = {"date", "datetime", "ts"}


@dataclass(frozen=True)
class Layout:
    delimiter: str
    width: int
    header: Line | None
    first_line: int  # where the data starts, counted from 1
    sample: list[Line]  # the first rows of data

    @classmethod
    def of(cls, delimiter: str, width: int, header: Line | None, first_line: int, rows: list[Line]) -> "Layout":
        """A row of totals or of dashes, or the header again, says nothing about the data."""
        sample = [row for row in rows if row != header and not TOTAL.fullmatch(next(filter(None, row), ""))]
        sample = [row for row in sample if not all(map(is_hole, row))]
        return cls(delimiter, width, header, first_line, sample or rows)

    def distinct(self, column: int) -> int:
        return len({row[column] for row in self.sample})


@dataclass(frozen=True)
class Form:
    """How a table that has been read holds its ids and values, so that a second one can be read to match."""

    width: int
    columns: list[int]  # the ids and then the value if any; in a wide table, the numbers and then the categories
    names: list[str]  # of the ids and the value
    has_header: bool
    is_wide: bool = False

    @classmethod
    def of(cls, layout: Layout, columns: list[int]) -> "Form":
        names = plain_names(max(len(columns) - 1, 2))
        for place, column in enumerate(columns):
            names[place] = (layout.header and layout.header[column]) or names[place]
        return cls(layout.width, columns, names, layout.header is not None)

    def found_in(self, layout: Layout) -> list[int] | None:
        """Its columns in another table: by name, or by position if that has no header."""
        names, wanted = names_of(layout), list(map(plain_name, self.names[: len(self.columns)]))
        if self.has_header and all(names.count(name) == 1 for name in wanted) and not self.is_wide:
            return list(map(names.index, wanted))
        return self.columns if layout.header is None and layout.width == self.width and not self.is_wide else None


def plain_names(order: int) -> list[str]:
    return ["row", "column", "value"] if order == 2 else [*(f"index{mode + 1}" for mode in range(order)), "value"]


BARE = Form(3, [0, 1, 2], plain_names(2), False)  # of entries that did not come in columns


def read_layout(file: File, has_header: bool | None = None) -> Layout:
    delimiter, width, opening = read_opening(file, FEWEST_COLUMNS)
    if width < FEWEST_COLUMNS:
        raise InputError(
            f"{file} has no entries: it needs two or more index columns and a value, "
            "divided by commas, semicolons, tabs, bars, '::' or spaces"
        )
    rows = dict(tidied(opening, width))
    if not (numeric := numeric_columns(rows, width)):
        raise InputError(f"{file} has no entries: no column holds numbers")
    headers, first = find_start(
        {at: row for at, row in rows.items() if filled(row) > 1}, width, numeric, FEWEST_COLUMNS
    )
    start = min([*headers, first or max(rows) + 1])
    place = headers[0] if headers and has_header is not False else None
    if has_header or is_parquet(file.path):
        place = next((at for at, row in rows.items() if at in headers or (len(row) == width and filled(row) > 1)), None)
    if not (lines := [line for line in rows if line >= (place + 1 if place else start)]):
        raise InputError(f"{file} has no entries")
    header = (rows[place] + [""] * width)[:width] if place else None
    return Layout.of(delimiter, width, header, lines[0], [rows[line] for line in lines if len(rows[line]) == width])


def names_of(layout: Layout) -> list[str]:
    return [plain_name(name) for name in layout.header or [""] * layout.width]


def choose_columns(layout: Layout, wanted: Sequence[Column] | None, file: File) -> list[int]:
    """The positions from 0 of the index columns and then of the value column."""
    if wanted is None:
        if len(chosen := guess(layout)) == FEWEST_COLUMNS:
            return chosen
        used = used_columns(layout)
        found = ", ".join(layout.header[column] for column in used[:12]) if layout.header else "no header"
        times = f", {len(used) - len(chosen)} of them for times" if len(used) > len(chosen) else ""
        raise InputError(
            f"{file} has {len(used)} columns ({found}){times}; set `columns` to the index columns "
            "and then the value column, by name or by position from 1"
        )
    if layout.header is None and all(isinstance(column, str) and not column.isdigit() for column in wanted):
        used = used_columns(layout)
        if len(used) == len(wanted):
            return used
    chosen = [_position(layout, column, file) for column in wanted]
    if len(set(chosen)) < len(chosen):
        raise InputError(f"`columns` picks one column of {file} twice")
    return chosen


def used_columns(layout: Layout) -> list[int]:
    """Without margins that are empty, or the unnamed row numbers that pandas and R write first."""
    names = names_of(layout)
    used = [column for column, name in enumerate(names) if name or any(row[column] for row in layout.sample)]
    if layout.header and not names[used[0]] and len(used) > FEWEST_COLUMNS:
        return used[1:]
    return used


def _position(layout: Layout, column: Column, file: File) -> int:
    if isinstance(column, str) and re.fullmatch("[0-9]{1,9}", column) and column not in names_of(layout):
        column = int(column)
    if isinstance(column, int):
        if not 0 < column <= layout.width:
            raise InputError(f"{file} has {layout.width} columns, so there is no column {column}")
        return column - 1
    if layout.header is None:
        raise InputError(f"{file} has no header with '{column}' in it; give `columns` as positions from 1")
    names = names_of(layout)
    if plain_name(column) not in names:
        raise InputError(f"{file} has no column '{column}'. {suggest(column, filter(None, names))}")
    if names.count(plain_name(column)) > 1:
        raise InputError(f"{file} has several columns '{column}'; give `columns` as positions from 1")
    return names.index(plain_name(column))


def guess(layout: Layout) -> list[int]:
    """The columns that are not times, with the ids first. Only three are a matrix: a fourth may be of no use."""
    names, used = names_of(layout), used_columns(layout)

    def is_time(column: int) -> bool:
        cells = [row[column] for row in layout.sample if row[column]]
        stamps = names[column] not in VALUE_NAMES and are_stamps(cells)
        return names[column] in TIME_NAMES or stamps

    # A time is an id in the first two columns, or where it and the only other id both come again.
    ids = [column for column in used if names[column] not in VALUE_NAMES]
    leading = ids if len(ids) == 2 and all(layout.distinct(at) < len(layout.sample) for at in ids) else used[:2]
    spare = [column for column in used if names[column] == "timestamp" or (column not in leading and is_time(column))]
    chosen = [column for column in used if column not in spare]
    chosen.sort(key=lambda column: (names[column] in VALUE_NAMES, names[column] not in ROW_NAMES))
    # A user, an item and a rating, with notes after them.
    kinds = (ROW_NAMES, COLUMN_NAMES, VALUE_NAMES)
    if len(used) > FEWEST_COLUMNS and all(names[at] in kind for at, kind in zip(used, kinds, strict=False)):
        return used[:FEWEST_COLUMNS]
    return chosen
