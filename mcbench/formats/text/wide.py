"""Wide tables: a row for each record and a column for each variable, with text columns among them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcbench.errors import InputError
from mcbench.formats.formulas import unescape
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Chunk, Reading
from mcbench.formats.text.columns import Layout, position
from mcbench.formats.text.grid import Grid, read_grid
from mcbench.formats.text.header import aligned, find_start, numeric_columns
from mcbench.formats.text.identifiers import is_identifier
from mcbench.formats.text.ids import coded, spelled
from mcbench.formats.text.numbers import (
    HOLES,
    MEANT_AS_NUMBER,
    Decimal,
    NumberReader,
    are_holes,
    codes_among,
    is_hole,
    is_number,
)
from mcbench.formats.text.rows import SAMPLE_LINES, TOTAL, Aside, Line, check_width, filled
from mcbench.formats.text.units import Notation
from mcbench.linalg.arrays import Array

_MAY_TOTAL = re.compile("total|sum")
UNITS = re.compile(r"(?i)\W*units?\W*")
YEARS = range(1800, 2200)
# Dates, and codes such as 007.
NO_QUANTITY = r"^(\d\d?\.\d\d?\.\d{2,4}|0\d+)$"


Role = Literal["kept", "identifier", "value"]


@dataclass(frozen=True)
class Wide:
    grid: Grid
    header_place: int | None
    records: list[int]  # places among the grid's rows
    names: list[str]  # of all the columns: from the header, or else positions from 1
    numeric: list[int]
    kept: list[int]
    roles: dict[int, Role]
    notations: dict[int, Notation]  # of the numeric columns that have a unit
    values: Array  # records by numeric columns, with NaN for holes
    decimal: Decimal

    @property
    def file(self) -> File:
        return self.grid.file

    def cells(self, column: int) -> list[str]:
        return [spelled((self.grid.rows[at] or [""])[column]) for at in self.records]

    def words(self, column: int, missing: tuple[str, ...]) -> list[str | None]:
        """None for a hole. Among words, `none` is one like the others."""
        holes = {*HOLES} - {"none"} | {*map(str.lower, missing)}
        return [None if cell.lower() in holes else unescape(cell) for cell in self.cells(column)]

    def labels(self) -> list[list[str]]:
        """Rows go by the first text column that tells them apart, or else by their number from 1."""
        rows = next((text for text in map(self.cells, self.kept) if len(set(text) - {""}) == len(text)), None)
        rows = rows or list(map(str, range(1, len(self.records) + 1)))
        return [rows, [self.names[column] for column in self.numeric]]

    def chunks(self) -> Iterator[Chunk]:
        indices = np.nonzero(~np.isnan(self.values))
        lines = np.array(self.grid.lines)[self.records][indices[0]]
        yield Chunk(lines, list(map(coded, indices, self.labels())), self.values[indices])


class Wanted(NamedTuple):
    """Columns of an earlier table: their names, their positions from 0, its width, and how many of them are numbers."""

    names: list[str]
    columns: list[int]
    width: int
    numeric: int


def read_wide(file: File, reading: Reading, wanted: Wanted | None = None, needs_numbers: bool = True) -> Wide:
    grid = read_grid(file)
    known, opening = set(wanted.names if wanted else ()), grid.opening()
    header_place, start = _start(grid, opening, reading.header, known)
    header = None if header_place is None else aligned(opening[header_place], grid.width)
    records = [at for at in _records(grid, start) if header_place is None or grid.rows[at] != grid.rows[header_place]]
    if not records:
        raise InputError(f"{file} has no entries")
    cells = pc.utf8_trim_whitespace(
        pa.array([cell for at in records for cell in (grid.rows[at] or [""])[: grid.width]], pa.large_string())
    )

    def where(test: pa.Array) -> Array:
        return np.asarray(test.to_numpy(zero_copy_only=False)).reshape(-1, grid.width)

    empty, names = where(pc.equal(cells, "")), _names(header, grid.width, known)
    has_something = ~(empty | where(pc.equal(cells, "-"))).all(axis=1)
    used = [column for column in range(grid.width) if (header and header[column]) or not empty[:, column].all()]
    layout, holes = Layout(grid.delimiter, grid.width, header, 0, []), where(are_holes(cells, reading.missing))
    roles: dict[int, Role] = {position(layout, name, file, "values"): "value" for name in reading.values}
    roles |= {position(layout, name, file, "keep"): "kept" for name in reading.keep}
    numbers, given = where(pc.match_substring_regex(cells, MEANT_AS_NUMBER)), np.flatnonzero(has_something)

    def texts(rows: Array, column: int) -> list[str]:
        return list(pc.if_else(holes[rows, column], "", cells.take(rows * grid.width + column)).to_pylist())

    # The decimal mark may still be unknown, but any will do to tell which columns have a unit.
    wordy = [at for at in used if roles.get(at) != "kept" and not (numbers[:, at] | holes[:, at]).all()]
    with_units = [at for at in wordy if not (numbers[:, at] > holes[:, at]).any() and Notation.found(texts(given, at))]
    if wanted is None:
        is_numeric = 2 * (numbers & ~holes).sum(axis=0) >= (~holes).sum(axis=0)
        are_codes = where(pc.match_substring_regex(cells, NO_QUANTITY)).sum(axis=0)
        # With no header, an empty column between others is a variable; at the edge it is a margin.
        inside = used if header or not used else range(used[0], used[-1] + 1)
        for at in inside:
            name, sample = header[at] if header else None, given[:SAMPLE_LINES]
            if at not in roles and is_numeric[at] and is_identifier(name, texts(sample, at), at == 0):
                roles[at] = "identifier"
        numeric = [at for at in inside if (is_numeric[at] and not are_codes[at]) or at in with_units]
        numeric = [at for at in numeric if roles.get(at, "value") == "value"]
    else:
        if header is None:
            if grid.width != wanted.width:
                raise InputError(f"{file} has no header and {grid.width} columns; the model's table had {wanted.width}")
            given_names = dict(zip(wanted.columns, wanted.names, strict=False))
            names = [given_names.get(column, f"[{name}]") for column, name in enumerate(names)]
        of_numbers = set(wanted.names[: wanted.numeric])
        numeric = [column for column, name in enumerate(names) if name in of_numbers and roles.get(column) != "kept"]
    if not numeric and needs_numbers:
        raise InputError(f"{file} has no entries: no column {'is in the model' if wanted else 'holds numbers'}")
    kept = sorted(set(used) - set(numeric))
    # Where records have labels, a row of blanks and dashes is a gap, a rule or the units of pure numbers.
    chosen = np.flatnonzero(has_something) if kept else np.arange(len(records))
    records = [records[at] for at in chosen]

    plain = np.array([column for column in numeric if column not in with_units], int)

    def whereabouts(at: int) -> str:
        row, column = records[at // len(plain)], plain[at % len(plain)]
        return f"line {grid.lines[row]}, column {column + 1}" + (f" ({names[column][:40]})" if header else "")

    reader = NumberReader(file, reading.decimal, "; mend it, or name the column in `keep`", reading.missing)
    values, notations = np.empty((len(records), len(numeric))), {}
    read = reader.read(cells.take((chosen[:, None] * grid.width + plain).ravel()), whereabouts)
    values[:, np.isin(numeric, plain)] = read.reshape(len(records), len(plain))
    reader.finish()
    # Semicolons divide the cells where commas mark decimals.
    mark = reader.mark if reader.knows_mark or grid.delimiter != ";" else ","
    for place, column in enumerate(numeric):
        if column in with_units and (found := Notation.found(texts(chosen, column), mark)):
            notations[column], own = found
            values[:, place] = np.where(np.isin(own, codes_among(reading.missing)), np.nan, own)
    return Wide(grid, header_place, records, names, numeric, kept, roles, notations, values, reader.mark)


def _start(grid: Grid, opening: dict[int, Line], header: bool | None, names: set[str]) -> tuple[int | None, int]:
    """The places of the header, if there is one, and of the first record. `names` are expected in the header."""

    def is_named(row: Line) -> bool:
        """Numbers may be values, so it takes all of them."""
        found = names.intersection(cell if is_number(cell) else spelled(cell, names) for cell in row if names)
        is_enough = found == names if all(map(is_number, found)) else 2 * len(found) > min(len(names), len(row))
        return header is not False and bool(found) and is_enough

    rows = {at: row for at, row in opening.items() if len(row) >= grid.width - 1}
    if not (full := [at for at, row in rows.items() if len(row) >= grid.width]):
        raise InputError(f"{grid.file} has no entries")
    if not (numeric := numeric_columns(rows, grid.width)) and header is not False and not names:
        return full[0], full[0] + 1  # a table of categories
    headers, first = find_start(rows, grid.width, numeric, grid.width / 2, is_named=is_named, is_wide=True)
    first = full[0] if first is None or headers else first
    if headers and header is not False:
        first = max(headers, key=lambda at: (filled(rows[at]), at))
    elif not header and (header is False or not _counts_columns(rows[first], numeric, len(rows))):
        return None, first if min(opening) < first else 0  # records with no value at all may come first
    below = first + 1
    return first, below + (below in rows and _is_units(rows[below], numeric))


def _is_units(row: Line, numeric: list[int]) -> bool:
    """It has no number, and says so or else has words for values and no label."""
    words = [column for column, cell in enumerate(row) if not is_hole(cell)]
    is_bare = bool(words) and set(words) <= set(numeric) and 2 * filled(row) > len(numeric)
    return not any(map(is_number, row)) and (is_bare or any(UNITS.fullmatch(row[column]) for column in words[:1]))


def _counts_columns(row: Line, numeric: list[int], height: int) -> bool:
    """Whether a row of numbers names the columns, as years or 0, 1, 2 do."""
    cells = [row[column] for column in numeric if column or is_number(row[0])]
    if len(cells) < 2 or height < 2 or not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells):
        return False
    numbers = list(map(int, cells))
    steps = {after - before for before, after in pairwise(numbers)}
    if min(steps) <= 0:
        return False
    has_corner = not is_number(row[0]) and ((0 in numeric and not is_hole(row[0])) or (not row[0] and steps == {1}))
    is_range = steps == {1} and (numbers[0] == 0 or (numbers[0] == 1 and height > 10))
    return has_corner or is_range or all(number in YEARS for number in numbers) or (len(cells) >= 8 and height > 10)


def _records(grid: Grid, start: int) -> list[int]:
    """Without notes or totals under the table. In a single column, a blank line between values is a hole."""
    places = grid.filled()
    last = next((at for at in reversed(places) if len(grid.rows[at]) > 1 or grid.width == 1), -1)
    if any(is_number(grid.rows[at][0].strip()) for at in places if at > last):
        last = places[-1]
    records = []
    for at, row in enumerate(grid.rows[start:], start):
        if grid.width == 1 and not row and at < last:
            records.append(at)
        elif not isinstance(row, Aside) and (len(row) >= grid.width or (at <= last and any(map(str.strip, row)))):
            check_width(row, grid.width, grid.width, grid.file, grid.lines[at])
            records.append(at)
    # In a table that has such a row among the others, it is a record like them.
    totals = [
        at
        for at in records
        if _MAY_TOTAL.search("".join(grid.rows[at]).lower()) and any(map(TOTAL.fullmatch, grid.rows[at]))
    ]
    are_last = bool(totals) and all(
        at in totals or at > last or not filled(grid.rows[at]) for at in records if at > totals[0]
    )
    return [at for at in records if at not in totals] if are_last else records


def _names(header: Line | None, width: int, known: set[str]) -> list[str]:
    if header is None:
        return list(map(str, range(1, width + 1)))
    names = [name if is_number(name) else spelled(name, known) for name in header]
    counts = Counter(names)
    return [name if name and counts[name] == 1 else f"{name}[{at}]" for at, name in enumerate(names, 1)]
