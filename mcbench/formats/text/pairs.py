"""A file that asks for cells by their ids."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa

from mcbench.errors import InputError
from mcbench.formats.cells.numbers import NumberReader, is_number
from mcbench.formats.cells.wishes import plain_name
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Reading
from mcbench.formats.text.columns import COLUMN_NAMES, ROW_NAMES, Form
from mcbench.formats.text.grid import Grid, read_grid
from mcbench.formats.text.header import aligned, find_start
from mcbench.formats.text.ids import place_of, places_of, spelled
from mcbench.formats.text.rows import TOTAL, UNIT_SEPARATOR, Line, check_width, filled, read_opening, read_rows, tidied
from mcbench.linalg.arrays import Array

OPENING = 50


@dataclass(frozen=True)
class Pairs:
    grid: Grid
    header: Line
    records: list[int]
    columns: list[int]  # those of the ids
    indices: tuple[Array, ...]  # -1 for an unknown id

    def values(self, form: Form, reading: Reading) -> Array | None:
        """Those in a column of the name that the table's values had, if it holds numbers."""
        names, name = list(map(plain_name, self.header)), plain_name(form.names[-1])
        if name not in names:
            return None
        reader, column = NumberReader(self.grid.file, reading.decimal, missing=reading.missing), names.index(name)
        with suppress(InputError):
            values = reader.read(pa.array([self.grid.rows[at][column] for at in self.records], pa.string()), str)
            reader.finish()
            return values
        return None


def read_ids(file: File, labels: Sequence[str], form: Form) -> list[str] | None:
    """The rows that a file lists, one on each line or in a column under their name. None if it has entries."""
    known, (delimiter, width, _) = places_of(labels), read_opening(file)
    lines = [row for _, row in islice(tidied(read_rows(file, UNIT_SEPARATOR)), OPENING)]
    # An id may have a space or a comma in it.
    if width == 1 or 2 * sum(row[1:] == [] and place_of(row[0], known) >= 0 for row in lines) >= len(lines):
        delimiter = UNIT_SEPARATOR
    rows = tidied(read_rows(file, delimiter))
    first = [row for _, row in islice(rows, OPENING)]
    names = [{cell: plain_name(cell) for cell in row if cell not in known} for row in first[:10]]
    usual = {plain_name(form.names[0]), *ROW_NAMES, "id", "users"}
    found = ((at + 1, first[at].index(cell)) for at, own in enumerate(names) for cell in own if own[cell] in usual)
    start, column = next(found, (0, 0))
    has_items = any({plain_name(form.names[1]), *COLUMN_NAMES}.intersection(own.values()) for own in names)
    others = [cell for row in first[start:] for at, cell in enumerate(row) if cell and at != column]
    if has_items or (others and (not start or form.width == width)):
        return None
    ids = [spelled(row[column], known) for row in (*first[start:], *(row for _, row in rows)) if any(row[column:][:1])]
    if not ids:
        raise InputError(f"{file} has no ids")
    return list(dict.fromkeys(ids))


def read_pairs(file: File, labels: Sequence[Sequence[str]], form: Form) -> Pairs:
    grid, order = read_grid(file), len(labels)
    if grid.width < order:
        raise InputError(f"{file} needs {order} columns of ids, and has {grid.width}")
    known = list(map(places_of, labels))
    opening = grid.opening()
    rows = {at: row for at, row in opening.items() if filled(row) >= order and len(row) >= grid.width}
    if (header_place := _header_place(grid, rows, known, form)) is None:
        start = min((at for at, row in opening.items() if filled(row) >= order), default=max(opening))
        start = min((at for at, row in opening.items() if at >= start and len(row) >= grid.width), default=start)
        names = (
            dict(zip(form.columns, form.names, strict=False)) if not form.is_wide and grid.width == form.width else None
        )
        names = names or dict(enumerate(form.names[:order]))
        header = [names.get(column, f"column{column + 1}") for column in range(grid.width)]
    else:
        start, header = header_place + 1, aligned(rows[header_place], grid.width)
    records = [at for at in grid.filled() if at >= start]
    if records and TOTAL.fullmatch(last := grid.rows[records[-1]][0]) and not any(last in each for each in known):
        records.pop()
    if not records:
        raise InputError(f"{file} has no pairs")
    columns = find_ids(header, form, order)
    for at in records:
        check_width(grid.rows[at], grid.width, grid.width, file, grid.lines[at])
        if empty := [column for column in columns if not grid.rows[at][column].strip()]:
            raise InputError(f"{file}, line {grid.lines[at]}: the id in column {empty[0] + 1} is empty")
    indices = []
    for column, places in zip(columns, known, strict=True):
        cells = [grid.rows[at][column] for at in records]
        found = {cell: place_of(cell, places) for cell in set(cells)}
        indices.append(np.array([found[cell] for cell in cells], np.int32))
    return Pairs(grid, header, records, columns, tuple(indices))


def _header_place(grid: Grid, rows: dict[int, Line], known: list[dict[str, int]], form: Form) -> int | None:
    def is_datum(cell: str) -> bool:
        return is_number(cell) or any(place_of(cell, places) >= 0 for places in known)

    names = form.names[: len(known)]
    usual = {*map(plain_name, names), *ROW_NAMES, *COLUMN_NAMES}
    opening = dict(list(rows.items())[:OPENING])
    for at, row in opening.items():
        if sum(plain_name(cell) in usual for cell in row) >= len(known):
            return at
    headers, first = find_start(opening, grid.width, range(grid.width), len(known), is_datum)
    if first is None or not (headers := [at for at in headers if at < first]):
        return None
    if not form.has_header and not any(map(is_number, rows[first])):
        advice = f"start the file with the header {','.join(names)}"
        raise InputError(
            f"{grid.file}, line {grid.lines[headers[-1]]} may be a header or a pair of unknown ids; {advice}"
        )
    return headers[-1]


def find_ids(header: Line, form: Form, order: int) -> list[int]:
    names, wanted = list(map(plain_name, header)), list(map(plain_name, form.names[:order]))
    if all(names.count(name) == 1 for name in wanted) and len(set(wanted)) == order:
        return [names.index(name) for name in wanted]
    usual = [[column for column, name in enumerate(names) if name in kind] for kind in (ROW_NAMES, COLUMN_NAMES)]
    if order == 2 and all(len(found) == 1 for found in usual):
        return [found[0] for found in usual]
    named = [column for column, name in enumerate(names) if name]  # pandas and R leave their row numbers unnamed
    return named[:order] if len(named) >= order else list(range(order))
