"""A wide table in a file: its columns, and the same file with its holes filled."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from mcbench.estimator.tables.frames import Frame, as_pandas
from mcbench.estimator.tables.schema import Column, Fills
from mcbench.formats.opening import kind_of
from mcbench.formats.sheets import as_text, read_parquet
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Reading
from mcbench.formats.text.rows import Aside
from mcbench.formats.text.wide import Wanted, read_wide
from mcbench.formats.text.writing import Cells, Header, Number, Style, Verbatim, write_parquet, write_table

Digits = Mapping[int, int]  # significant ones, by a column's position


class TextTable:
    """Delimited text, or a sheet of a workbook."""

    index = ()

    def __init__(self, file: File, reading: Reading, wanted: Wanted | None = None) -> None:
        self._wide = wide = read_wide(file, reading, wanted, needs_numbers=False)
        self.has_header, self._lines = wide.header_place is not None, np.array(wide.grid.lines)[wide.records]
        self.where = f"a header on line {wide.grid.lines[wide.header_place or 0]}" if self.has_header else "no header"
        self._sheet, fixed = None, np.zeros((len(self._lines), wide.grid.width), bool)
        if kind_of(file) == "workbook":
            from mcbench.formats.workbooks import Worksheet

            self._sheet = Worksheet(file)
            fixed = self._sheet.fixed(wide.grid.lines[-1], wide.grid.width)[self._lines, 1:]
        numeric, self.columns, self.unread = dict(zip(wide.numeric, wide.values.T, strict=True)), [], 0
        for place, name in enumerate(wide.names):
            numbers, words = numeric.get(place), wide.words(place, reading.missing) if place in wide.kept else None
            unknown = np.isnan(numbers) if numbers is not None else np.array([word is None for word in words or ()])
            unknown = unknown if len(unknown) else np.zeros(len(fixed), bool)  # a margin
            self.unread += int((unknown & fixed[:, place]).sum())
            role, notation = wide.roles.get(place), wide.notations.get(place)
            self.columns.append(Column(name, unknown & ~fixed[:, place], numbers, words, role, notation))

    def row_name(self, row: int) -> str:
        return f"line {self._lines[row]}"

    def row_labels(self) -> list[str]:
        return self._wide.labels()[0]

    def is_copied(self, path: Path) -> bool:
        return self._sheet is not None and path.suffix.lower() in (".xlsx", ".xlsm")

    def write(self, path: Path, fills: Fills, digits: Digits) -> None:
        wide = self._wide
        style = Style.like(wide.file, wide.grid.delimiter, wide.decimal)

        def written(value: Any, place: int) -> str | Number:
            if isinstance(value, str):
                return Verbatim(value) if place in digits else value
            return style.number(value, 0 if isinstance(value, int) else digits[place])

        new = {
            place: {row: written(value, place) for row, value in zip(rows.tolist(), values, strict=True)}
            for place, values in fills.items()
            for rows in [np.flatnonzero(self.columns[place].holes)]
        }
        if self._sheet and self.is_copied(path):
            cells = {(int(self._lines[row]), at + 1): cell for at, own in new.items() for row, cell in own.items()}
            self._sheet.write(
                path, {at: cell.value if isinstance(cell, Number) else cell for at, cell in cells.items()}
            )
        else:
            write_table(path, self._rows(new), style)

    def _rows(self, new: dict[int, dict[int, str | Number]]) -> Iterator[Cells]:
        wide = self._wide
        records = {at: record for record, at in enumerate(wide.records)}
        for at, row in enumerate(wide.grid.rows):
            if (record := records.get(at)) is None:
                yield Header(row) if at == wide.header_place else Aside(row)
                continue
            cells: list[str | Number] = [*(row or [""])]
            for place, value in zip(wide.numeric, wide.values[record].tolist(), strict=True):
                if not math.isnan(value):
                    cells[place] = Verbatim(row[place]) if place in wide.notations else Number(row[place], value)
            for place, own in new.items():
                cells[place] = own.get(record, cells[place])
            yield cells


class ParquetTable:
    """Its columns keep their types. Only the levels of categories are text, as in any saved model."""

    has_header, where, unread = True, "named columns", 0

    def __init__(self, file: File, reading: Reading) -> None:
        self._frame = Frame(read_parquet(file.path, reading.missing), reading.keep, reading.values)
        self.index = self._frame.index
        self.columns = [
            each._replace(words=each.words and [None if word is None else str(word) for word in each.words])
            for each in self._frame.columns
        ]

    def row_name(self, row: int) -> str:
        return self._frame.row_name(row)

    def row_labels(self) -> list[str]:
        """As in text: the first labels that tell the rows apart, or else their numbers."""
        frame, height = self._frame.frame, len(self.columns[0].holes)
        labels = [frame.index] if _has_index(frame) else []
        labels += [frame.iloc[:, at] for at, each in enumerate(self.columns) if each.numbers is None or each.role]
        found = (list(map(str, each))[:height] for each in labels if each.is_unique)
        return next(found, list(map(str, range(1, height + 1))))

    def is_copied(self, path: Path) -> bool:
        return False

    def write(self, path: Path, fills: Fills, digits: Digits) -> None:
        for place in fills.keys() - digits.keys():
            own = {str(word): word for word in self._frame.columns[place].words or ()}
            fills[place] = [own.get(word, word) for word in fills[place]]
        table = self._frame.filled(fills)
        if path.suffix.lower() == ".parquet":
            write_parquet(path, table)
            return
        frame = as_pandas(table)
        names = [name or "" for name in frame.index.names] if _has_index(frame) else []
        columns = [frame.index.get_level_values(level) for level in range(len(names))]
        columns = [pa.array(each.array, from_pandas=True) for each in (*columns, *(each for _, each in frame.items()))]
        write_table(
            path, [Header(map(str, [*names, *frame.columns])), *zip(*map(_cells, columns), strict=True)], Style()
        )


def _has_index(frame: Any) -> bool:
    return bool(frame.index.name) or not frame.index.equals(frame.reset_index(drop=True).index)


def _cells(column: pa.Array) -> list[str | Number]:
    texts = as_text(column).to_pylist()
    if not (pa.types.is_floating(column.type) or pa.types.is_integer(column.type)):
        return list(texts)
    return [Number(text, value) if text else "" for text, value in zip(texts, column.to_pylist(), strict=True)]


def open_wide(file: File, reading: Reading, wanted: Wanted | None = None) -> TextTable | ParquetTable:
    return ParquetTable(file, reading) if kind_of(file) == "parquet" else TextTable(file, reading, wanted)
