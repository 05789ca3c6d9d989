"""Wide tables in text: finding the header and the records. The cells are read by the chain in `formats.cells`."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mcbench.errors import InputError
from mcbench.formats.cells.column import Column, Field, Wish
from mcbench.formats.cells.numbers import NumberReader, is_hole, is_number
from mcbench.formats.cells.raw import Habits, RawColumn
from mcbench.formats.cells.readers import read_columns
from mcbench.formats.cells.wishes import matched, wishes_for
from mcbench.formats.sheets import as_text
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Chunk, Reading
from mcbench.formats.text.grid import Grid, read_grid
from mcbench.formats.text.header import aligned, find_start, numeric_columns
from mcbench.formats.text.ids import coded, spelled
from mcbench.formats.text.rows import TOTAL, Aside, Line, check_width, filled
from mcbench.linalg.arrays import Array

_MAY_TOTAL = re.compile("total|sum")
UNITS = re.compile(r"(?i)\W*units?\W*")
YEARS = range(1800, 2200)
STRAY_ADVICE = "; mend it, name it in `missing` if it marks a hole, or name the column in `keep`"


@dataclass(frozen=True)
class Wide:
    grid: Grid
    header_place: int | None
    records: list[int]  # places among the grid's rows
    columns: list[Column]

    @property
    def file(self) -> File:
        return self.grid.file

    @property
    def numeric(self) -> list[Column]:
        return [column for column in self.columns if column.kind in ("number", "angle")]

    @property
    def values(self) -> Array:
        """Records by numeric columns, with NaN for holes."""
        if not self.numeric:
            raise InputError(f"{self.file} has no entries: no column holds numbers")
        return np.column_stack([column.values for column in self.numeric])

    def labels(self) -> list[list[str]]:
        return [row_labels(self.columns), [column.name for column in self.numeric]]

    def chunks(self) -> Iterator[Chunk]:
        values = self.values
        indices = np.nonzero(~np.isnan(values))
        lines = np.array(self.grid.lines)[self.records][indices[0]]
        yield Chunk(lines, list(map(coded, indices, self.labels())), values[indices])


def row_labels(columns: Sequence[Column]) -> list[str]:
    """Rows go by the first labels that tell them apart, an index before all, or else by their number from 1."""
    for column in sorted(columns, key=lambda column: not column.cells.raw.is_index):
        if column.kind not in ("number", "angle"):
            labels = list(map(spelled, as_text(column.cells.raw.cells).to_pylist()))
            if len(set(labels) - {""}) == len(labels):
                return labels
    return list(map(str, range(1, len(columns[0].holes) + 1)))


def read_wide(
    file: File, reading: Reading, like: Sequence[Field] = (), fixed: Callable[[Array, int], Array] | None = None
) -> Wide:
    """`like` are the fields of an earlier table. `fixed` gives the cells that are no holes, from lines and a width."""
    grid = read_grid(file)
    known, opening = {field.name for field in like if field.kind != "label"}, grid.opening()
    header_place, start = _start(grid, opening, reading.header, known)
    header = None if header_place is None else aligned(opening[header_place], grid.width)
    names = _names(header, grid.width, known)
    records = [at for at in _records(grid, start) if header_place is None or grid.rows[at] != grid.rows[header_place]]
    if not records:
        raise InputError(f"{file} has no entries")
    cells = pa.array([cell for at in records for cell in (grid.rows[at] or [""])[: grid.width]], pa.large_string())

    def are(*texts: str) -> Array:
        return np.asarray(pc.is_in(pc.utf8_trim_whitespace(cells), pa.array(texts, cells.type))).reshape(-1, grid.width)

    used = np.flatnonzero(~are("").all(axis=0) | np.not_equal(header or "", ""))
    # With no header, an empty column between others is a variable; at the edge it is a margin.
    inside = used if header or not len(used) else range(used[0], used[-1] + 1)
    is_margin = ~np.isin(np.arange(grid.width), inside) & (not like)

    def read(rows: Array) -> Wide:
        lines = np.array(grid.lines)[records][rows]
        no_holes = (fixed(lines, grid.width) if fixed else np.zeros((len(rows), 1), bool)) | is_margin
        raws = [
            RawColumn(name, cells.take(rows * grid.width + at), header is not None, fixed=no_holes[:, at])
            for at, name in enumerate(names)
        ]
        fields = [None if at is None else like[at] for at in matched(raws, like, file)] if like else []
        wishes: list[Wish] = wishes_for(raws, reading.wishes, fields)
        wishes = ["label" if is_margin[at] else wish for at, wish in enumerate(wishes)]

        def where(row: int, column: int) -> str:
            return f"line {lines[row]}, column {column + 1}" + (f" ({names[column][:40]})" if header else "")

        numbers = NumberReader(file, reading.decimal, STRAY_ADVICE, reading.missing)
        # Semicolons divide the cells where commas mark decimals.
        habits = Habits(numbers, where, True, reading.dates, "," if grid.delimiter == ";" else ".")
        return Wide(grid, header_place, [records[at] for at in rows], read_columns(raws, wishes, habits))

    # Where records have labels, a row of blanks and dashes is a gap, a rule or the units of pure numbers.
    is_blank = are("", "-").all(axis=1)
    if is_blank.all():
        return read(np.arange(len(records)))
    wide = read(np.flatnonzero(~is_blank))
    has_labels = len(wide.numeric) + is_margin.sum() < grid.width
    return wide if has_labels or not is_blank.any() else read(np.arange(len(records)))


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
