"""A wide table in a file: its columns, and the same file with its holes filled."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from mcbench.estimator.tables.frames import Frame, arrow_cells, as_pandas, has_index
from mcbench.estimator.tables.table import Fills, Level
from mcbench.formats.cells.column import Field
from mcbench.formats.cells.raw import nulls
from mcbench.formats.cells.wishes import matched
from mcbench.formats.opening import kind_of
from mcbench.formats.sheets import as_text, cell_text, read_parquet
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Reading
from mcbench.formats.text.rows import Aside
from mcbench.formats.text.wide import read_wide
from mcbench.formats.text.writing import Cells, Header, Number, Style, Verbatim, write_parquet, write_table

Digits = Mapping[int, int]  # significant ones, by a column's position


class TextTable:
    """Delimited text, or a sheet of a workbook."""

    def __init__(self, file: File, reading: Reading, like: Sequence[Field] = ()) -> None:
        self._sheet = None
        if kind_of(file) == "workbook":
            from mcbench.formats.workbooks import Worksheet

            self._sheet = Worksheet(file)
        self._wide = wide = read_wide(file, reading, like, self._sheet.fixed if self._sheet else None)
        self.columns, self._lines = wide.columns, np.array(wide.grid.lines)[wide.records]
        self.places = matched([column.cells.raw for column in self.columns], like, file) if like else []
        self.has_header = wide.header_place is not None
        self.where = f"a header on line {wide.grid.lines[wide.header_place or 0]}" if self.has_header else "no header"
        fixed = self._sheet.fixed(self._lines, wide.grid.width).T if self._sheet else np.zeros(0)
        self.unread = sum(
            int((own & nulls(at.cells.given)).sum()) for own, at in zip(fixed, self.columns, strict=False)
        )

    def row_name(self, row: int) -> str:
        return f"line {self._lines[row]}"

    def place_of(self, position: int) -> int:
        """Of a column that a long table's reader has at that position."""
        return position

    def is_copied(self, path: Path) -> bool:
        return self._sheet is not None and path.suffix.lower() in (".xlsx", ".xlsm")

    def left_out(self, path: Path) -> list[str]:
        """What that format cannot hold."""
        if not self._sheet:
            return []
        if not self.is_copied(path):
            return ["The result has only this sheet's values, and leaves out formulas, formats and other sheets."]
        drops_macros = self._sheet.has_macros and path.suffix.lower() == ".xlsx"
        return ["As .xlsx, the result leaves out the macros."] if drops_macros else []

    @cached_property
    def style(self) -> Style:
        return Style.like(self._wide.file, self._wide.grid.delimiter, self.columns[0].cells.habits.numbers.mark)

    def _placed(self, fills: Fills) -> dict[tuple[int, int], Any]:
        return {
            (row, place): value
            for place, values in fills.items()
            for row, value in zip(np.flatnonzero(self.columns[place].holes).tolist(), values, strict=True)
        }

    def _written(self, value: Any, place: int, digits: Digits) -> str | Number:
        wide = self._wide
        if isinstance(value, Level):
            return str(value.value) if value.row is None else wide.grid.rows[wide.records[value.row]][place]
        if isinstance(value, str | timedelta):
            return Verbatim(cell_text(value))
        return self.style.number(value, 0 if isinstance(value, int) else digits[place])

    def write(self, path: Path, fills: Fills, digits: Digits) -> None:
        if not (self._sheet and self.is_copied(path)):
            write_table(path, self.rows(fills, digits), self.style)
            return
        values, copies = {}, {}
        for (row, place), value in self._placed(fills).items():
            at, cell = (int(self._lines[row]), place + 1), self._written(value, place, digits)
            if isinstance(value, Level) and value.row is not None:
                copies[at] = int(self._lines[value.row])
            else:
                values[at] = value if isinstance(value, timedelta) else cell.value if isinstance(cell, Number) else cell
        self._sheet.write(path, values, copies)

    def rows(self, fills: Fills, digits: Digits) -> Iterator[Cells]:
        wide, new = self._wide, {at: self._written(value, at[1], digits) for at, value in self._placed(fills).items()}
        records = {at: record for record, at in enumerate(wide.records)}
        numeric = [(own.cells.place, own.values.tolist(), not own.cells.is_numeric) for own in wide.numeric]
        filled = sorted({place for _, place in new})
        for at, row in enumerate(wide.grid.rows):
            if (record := records.get(at)) is None:
                yield Header(row) if at == wide.header_place else Aside(row)
                continue
            cells: list[str | Number] = [*(row or [""])]
            for place, values, is_text in numeric:
                if not math.isnan(values[record]):
                    cells[place] = Verbatim(row[place]) if is_text else Number(row[place], values[record])
            for place in filled:
                cells[place] = new.get((record, place), cells[place])
            yield cells


class ParquetTable(Frame):
    """Its columns keep their types."""

    has_header, where, unread, style = True, "named columns", 0, Style()

    def __init__(self, file: File, reading: Reading, like: Sequence[Field] = ()) -> None:
        table = read_parquet(file.path)
        super().__init__(table, reading, like, name=file)
        self._stored_levels: int = table.num_columns - self.frame.shape[1]

    def place_of(self, position: int) -> int:
        """A long table's reader has the index first."""
        return (position - self._stored_levels) % (len(self.frame.columns) + self._stored_levels)

    def is_copied(self, path: Path) -> bool:
        return False

    def left_out(self, path: Path) -> list[str]:
        return [] if path.suffix.lower() == ".parquet" else ["The result leaves out the columns' types."]

    def write(self, path: Path, fills: Fills, digits: Digits) -> None:
        if path.suffix.lower() == ".parquet":
            write_parquet(path, self.filled(fills))
        else:
            write_table(path, self.rows(fills, digits), self.style)

    def rows(self, fills: Fills, digits: Digits) -> Iterator[Cells]:
        frame = as_pandas(self.filled(fills))
        names = [name or "" for name in frame.index.names] if has_index(frame) else []
        levels = [frame.index.get_level_values(level).to_series() for level in range(len(names))]
        columns = map(arrow_cells, (*levels, *(each for _, each in frame.items())))
        yield Header(map(str, [*names, *frame.columns]))
        yield from zip(*map(_cells, columns), strict=True)


def _cells(column: pa.Array) -> list[str | Number]:
    texts = as_text(column).to_pylist()
    if not (pa.types.is_floating(column.type) or pa.types.is_integer(column.type)):
        return list(texts)
    return [Number(text, value) if text else "" for text, value in zip(texts, column.to_pylist(), strict=True)]


WideFile = TextTable | ParquetTable


def open_wide(file: File, reading: Reading, like: Sequence[Field] = ()) -> WideFile:
    return ParquetTable(file, reading, like) if kind_of(file) == "parquet" else TextTable(file, reading, like)
