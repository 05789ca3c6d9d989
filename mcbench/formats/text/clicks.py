"""Logs of clicks: two ids on each line, perhaps a time, and no value."""

from collections.abc import Iterator

import numpy as np
import pyarrow.compute as pc

from mcbench.errors import InputError
from mcbench.formats.matlab import is_matlab
from mcbench.formats.sheets import is_parquet
from mcbench.formats.streams import File
from mcbench.formats.text.arrangement import holds_ids
from mcbench.formats.text.chunk import Chunk, Reading
from mcbench.formats.text.columns import COLUMN_NAMES, ROW_NAMES, Layout, choose_columns, guess, names_of, plain_name
from mcbench.formats.text.long import Long, encoded
from mcbench.formats.text.market import open_market
from mcbench.formats.text.numbers import is_number
from mcbench.formats.text.pairs import Form
from mcbench.formats.text.rows import Row, filled, read_opening, tidied


class Log(Long):
    """`columns` are the two of ids. Each line is an entry of 1."""

    def chunks(self) -> Iterator[Chunk]:
        for lines, (rows, columns) in self.batches():
            modes = [rows, encoded(columns)]
            named = [
                np.asarray(pc.not_equal(pc.utf8_trim_whitespace(ids.dictionary), ""))[ids.indices] for ids in modes
            ]
            known = named[0] | named[1]
            modes = [self._ids(ids, known, lines, column) for ids, column in zip(modes, self.columns, strict=True)]
            yield Chunk(lines[known], modes, np.ones(known.sum()))


def open_log(file: File, reading: Reading, expects_long: bool, like: Form | None = None) -> Log | None:
    """None if the file is of another kind. Unless it is expected, its header must say so, as `user,item` does."""
    if len(reading.columns or "") > 2 or reading.layout == "wide" or reading.keep:
        return None
    if is_matlab(file.path) or open_market(file):
        return None
    delimiter, width, opening = read_opening(file)
    rows = {line: row for line, row in tidied(opening, width) if len(row) == width and filled(row) > 1}
    known = list(map(plain_name, like.names[:2])) if like and like.has_header else []
    has_header = (
        _is_header([*rows.values()], known) or is_parquet(file.path) if reading.header is None else reading.header
    )
    if len(rows) <= has_header:
        return None
    header = rows.pop(min(rows)) if has_header else None
    layout = Layout(delimiter, width, header, min(rows), list(rows.values()))
    if reading.columns:
        return Log(file, layout, choose_columns(layout, reading.columns, file))
    columns, names = guess(layout), set(names_of(layout))
    if like and len(like.columns) == 2:
        if known and names.issuperset(known):
            return Log(file, layout, list(map(names_of(layout).index, known)))
        columns = like.columns if width == like.width else columns
    is_expected = expects_long or reading.layout or (names & ROW_NAMES and names & COLUMN_NAMES)
    if len(columns) != 2 or not is_expected or not all(holds_ids(layout, column) for column in columns):
        return None
    if width > 2 and not header and not like:
        raise InputError(f"{file} may have times or values in its third column; set `columns` to 1,2 or to 1,2,3")
    return Log(file, layout, columns)


def _is_header(rows: list[Row], known: list[str]) -> bool:
    """Words that have a usual name among them, or stand above numbers, or have no digits above ids that all have."""
    if not rows or any(map(is_number, rows[0])):
        return False
    has_digits = ([any(map(str.isdigit, cell)) for cell in cells] for cells in zip(*rows, strict=True))
    is_usual = any(plain_name(cell) in {*known, *ROW_NAMES, *COLUMN_NAMES} for cell in rows[0])
    return is_usual or any(not first and all(rest) for first, *rest in has_digits)
