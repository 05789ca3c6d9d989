"""Logs of clicks: two ids on each line, perhaps a time, and no value."""

from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from mcbench.errors import InputError
from mcbench.formats.cells.numbers import are_holes, is_number
from mcbench.formats.cells.wishes import plain_name
from mcbench.formats.sheets import is_parquet
from mcbench.formats.streams import File
from mcbench.formats.text.arrangement import holds_ids
from mcbench.formats.text.chunk import Chunk, Reading
from mcbench.formats.text.columns import (
    COLUMN_NAMES,
    ROW_NAMES,
    VALUE_NAMES,
    Form,
    Layout,
    choose_columns,
    guess,
    names_of,
)
from mcbench.formats.text.header import header_of_ids
from mcbench.formats.text.long import Long
from mcbench.formats.text.rows import Line, filled, read_opening, tidied


class Log(Long):
    """`columns` are the two of ids. Each line is an entry of 1."""

    def chunks(self) -> Iterator[Chunk]:
        for lines, modes in self.records():
            holes = [are_holes(pc.utf8_trim_whitespace(ids.dictionary)).take(ids.indices) for ids in modes]
            known = ~np.asarray(pc.and_(*holes))  # one such id may be a name, but two are a gap or a row of units
            modes = [self._ids(ids, known, lines, column) for ids, column in zip(modes, self.columns, strict=True)]
            yield Chunk(lines[known], modes, np.ones(known.sum()))


def open_log(file: File, reading: Reading, expects_long: bool, like: Form | None = None) -> Log | None:
    """None if the file is of another kind. Unless it is expected, its header must say so, as `user,item` does."""
    if len(reading.columns or "") > 2 or reading.layout == "wide" or reading.wishes:
        return None
    delimiter, width, opening = read_opening(file)
    rows = {line: row for line, row in tidied(opening, width) if len(row) == width and filled(row) > 1}
    known = list(map(plain_name, like.names[:2])) if like and like.has_header else []
    place = None
    if rows and reading.header is not False:
        usual = ROW_NAMES | COLUMN_NAMES
        is_sure = reading.header or is_parquet(file.path)
        place = header_of_ids(rows, lambda row: bool(_named_ids(row, known)), lambda cell: plain_name(cell) in usual)
        place = place or (min(rows) if is_sure else None)
    header, rows = rows.get(place or 0), {line: row for line, row in rows.items() if line > (place or 0)}
    if not rows:
        return None
    layout = Layout.of(delimiter, width, header, min(rows), list(rows.values()))
    if reading.columns:
        return Log(file, layout, choose_columns(layout, reading.columns, file))
    columns, named, is_like = guess(layout), _named_ids(header or [], known), like and len(like.columns) == 2
    if named:
        others = [row[column] for row in layout.sample for column in columns if column not in named]
        has_values = any(map(is_number, others)) or VALUE_NAMES.intersection(names_of(layout))
        return Log(file, layout, named) if is_like or not has_values else None
    if like and is_like and width == like.width:
        return Log(file, layout, like.columns)
    if len(columns) != 2 or not (expects_long or reading.layout) or not all(holds_ids(layout, at) for at in columns):
        return None
    if width > 2 and not header:
        raise InputError(f"{file} may have times or values in its third column; set `columns` to 1,2 or to 1,2,3")
    return Log(file, layout, columns)


def _named_ids(row: Line, known: list[str]) -> list[int]:
    """The two columns of ids, if this row has their usual or `known` names."""
    names = list(map(plain_name, row))
    kinds = {*ROW_NAMES, *known[:1]}, {*COLUMN_NAMES, *known[1:]}
    found = [[column for column, name in enumerate(names) if name in kind] for kind in kinds]
    return [found[0][0], found[1][0]] if all(found) else []
