"""Workbooks and Parquet files."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from mcbench.errors import InputError, suggest
from mcbench.formats.limits import BYTES_PER_ENTRY, check_cells, check_memory, check_unpacked
from mcbench.formats.streams import File, head, is_zip, members, parsing, stamp


def is_workbook(path: Path) -> bool:
    return is_zip(path) and "xl/workbook.xml" in members(path)


def is_parquet(path: Path) -> bool:
    return (start := head(path, 5))[:4] == b"PAR1" and start[4:] < b"\x20" and start[4:] not in b"\t\r\n"


def is_sheet(file: File) -> bool:
    return is_workbook(file.path) or is_parquet(file.path)


def sheet_rows(file: File) -> Iterator[list[str]]:
    """The cells as text. A Parquet file's names are its first row."""
    if is_workbook(file.path):
        yield from map(list, _workbook_rows(file.path.absolute(), file.member, stamp(file.path))[1])
        return
    for number, batch in enumerate(parquet_batches(file.path, 20_000)):
        if number == 0:
            yield ["" if name.startswith("__index_level_") else name for name in batch.schema.names]
        with parsing(file, "a plain table"):
            columns = [as_text(column).to_pylist() for column in batch.columns]
        yield from map(list, zip(*columns, strict=True))


def sheet_title(file: File) -> str:
    return _workbook_rows(file.path.absolute(), file.member, stamp(file.path))[0]


def as_text(column: pa.Array) -> pa.Array:
    """Ids as people write them. Arrow's own cast gives 1e+10 for a whole float, and a period's ordinal."""
    if pa.types.is_floating(column.type):
        is_whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**63))
        whole = pc.if_else(is_whole, column, None).cast(pa.int64(), safe=False).cast(pa.string())
        return pc.coalesce(whole, column.cast(pa.string()), "")
    if not (isinstance(column.type, pa.BaseExtensionType) or pa.types.is_duration(column.type)):
        with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
            text = column.cast(pa.string()).fill_null("")
            return (
                pc.replace_substring_regex(text, r"( 00:00:00)?\.0+$", "")
                if pa.types.is_timestamp(column.type)
                else text
            )
    cells = zip(column.to_pandas(), column.is_valid().to_pylist(), strict=True)
    return pa.array(
        [(cell.hex() if isinstance(cell, bytes) else str(cell)) if is_valid else "" for cell, is_valid in cells],
        pa.string(),
    )


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import pandas as pd
    from pyarrow import parquet

    pa.array(pd.array([], "period[D]"))  # which makes pandas tell Arrow of its own types
    with parsing(path, "a plain table"), parquet.ParquetFile(path) as file:
        metadata = file.metadata
        groups = map(metadata.row_group, range(metadata.num_row_groups))
        cells = metadata.num_rows * len(file.schema_arrow)
        check_unpacked(path, max(sum(group.total_byte_size for group in groups), cells))
        check_memory(metadata.num_rows * BYTES_PER_ENTRY, path)
        yield file


def read_parquet(path: Path) -> pa.Table:
    with _opened(path) as file:
        check_cells((file.metadata.num_rows, len(file.schema_arrow)), path)
        return file.read()


def parquet_batches(path: Path, cells: int) -> Iterator[pa.RecordBatch]:
    """Each has about so many cells. The index of pandas comes first, as in its CSV files."""
    with _opened(path) as file:
        names = file.schema_arrow.names
        index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        order = sorted(range(len(names)), key=lambda column: names[column] not in index)
        yield from (batch.select(order) for batch in file.iter_batches(max(cells // len(names), 100)))


@lru_cache(maxsize=1)  # A table is opened several times, and a workbook is slow to parse.
def _workbook_rows(path: Path, sheet: str | None, _stamp: tuple[int, ...]) -> tuple[str, list[list[str]]]:
    """With the sheet's title. A formula gives the value that was saved with it."""
    import openpyxl

    rows: list[list[str]] = []
    width = size = 0
    with parsing(path, "a plain table"), path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
        with zipfile.ZipFile(stream) as archive:
            check_unpacked(path, sum(member.file_size for member in archive.infolist()))
            if b"purl.oclc.org/ooxml" in archive.read("xl/workbook.xml"):
                raise InputError(f"{path} is a Strict Open XML workbook; save it as an ordinary Excel workbook")
        with closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book:
            for values in (chosen := _choose_sheet(book, sheet, path)).values:
                row = [cell_text(value) for value in values]
                while row and not row[-1]:
                    row.pop()
                rows.append(row)
                size += sum(map(len, row))
                if len(row) > width or len(rows) % 256 == 0:
                    check_cells((len(rows), width := max(width, len(row), 1)), path)
                    check_unpacked(path, size)
    return chosen.title, [row and row + [""] * (width - len(row)) for row in rows]


def _choose_sheet(book: Any, name: str | None, path: Path) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # the declared ones are often wrong
    if name is None:
        kinds = {title: _kinds(sheet) for title, sheet in sheets.items() if sheet.sheet_state == "visible"}
        # Notes beside the only sheet with numbers leave no doubt.
        used = [title for title in kinds if kinds[title] & {int, float}] or [title for title in kinds if kinds[title]]
        if len(used) > 1:
            raise InputError(f"{path} has several sheets; set `sheet` to one of {', '.join(used)}")
        name = next(iter(used or sheets))
    if name not in sheets:
        raise InputError(f"{path} has no sheet '{name}'. {suggest(name, sheets)}")
    return sheets[name]


def _kinds(sheet: Any) -> set[type]:
    return {type(value) for row in sheet.iter_rows(max_row=1000, values_only=True) for value in row} - {type(None)}


def cell_text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):  # as pandas writes one, which no time of day is like
        return f"{value.days} days {(datetime.datetime.min + value % datetime.timedelta(1)).time()}"
    return "" if value is None else str(value)
