"""Workbooks and Parquet files as delimited text, so that one reader serves every kind of table."""

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv

from mcbench.errors import InputError, suggest
from mcbench.formats.limits import BYTES_PER_ENTRY, check_cells, check_memory, check_unpacked

UNIT_SEPARATOR = "\x1f"
PARQUET_MAGIC = b"PAR1"
PARQUET_BATCH_CELLS = 500_000


def is_workbook(path: Path) -> bool:
    with path.open("rb") as stream:
        if stream.read(2) != b"PK" or not zipfile.is_zipfile(stream):
            return False
        with zipfile.ZipFile(stream) as archive:
            return "xl/workbook.xml" in archive.namelist()


def is_parquet(path: Path) -> bool:
    with path.open("rb") as stream:
        start = stream.read(5)
    return start[:4] == PARQUET_MAGIC and start[4:] < b"\x20" and start[4:] not in b"\t\r\n"


@contextmanager
def _damaged(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library has errors of its own for a damaged file.
        raise InputError(f"{path} is damaged, or is not a plain table: {error}") from error


def workbook_text(path: Path, sheet: str | None) -> str:
    """A line for each row of the sheet. A formula gives the value that was saved with it."""
    status = path.stat()
    return _workbook_text(path.absolute(), sheet, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=1)  # A table is opened several times, and a workbook is slow to parse.
def _workbook_text(path: Path, sheet: str | None, _stamp: tuple[int, ...]) -> str:
    import openpyxl

    rows: list[list[str]] = []
    width = size = 0
    with _damaged(path), path.open("rb") as stream:
        with zipfile.ZipFile(stream) as archive:
            check_unpacked(path, sum(member.file_size for member in archive.infolist()))
        with closing(openpyxl.load_workbook(stream, read_only=True, data_only=True)) as book:
            for values in _choose_sheet(book, sheet, path).values:
                row = [_text(value) for value in values]
                while row and not row[-1]:
                    row.pop()
                rows.append(row)
                size += sum(map(len, row))
                if len(row) > width or len(rows) % 256 == 0:
                    check_cells((len(rows), width := max(width, len(row), 1)), path)
                    check_unpacked(path, size)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=UNIT_SEPARATOR, lineterminator="\n")
    writer.writerows(row and row + [""] * (width - len(row)) for row in rows)
    return text.getvalue()


def _choose_sheet(book: Any, name: str | None, path: Path) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # the declared ones are often wrong
    if name is None:
        used = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible" and _has_cells(sheet)]
        if len(used) > 1:
            raise InputError(f"{path} has several sheets; set `sheet` to one of {', '.join(used)}")
        name = next(iter(used or sheets))
    if name not in sheets:
        raise InputError(f"{path} has no sheet '{name}'. {suggest(name, sheets)}")
    return sheets[name]


def _has_cells(sheet: Any) -> bool:
    return any(value is not None for row in sheet.iter_rows(max_row=1000, values_only=True) for value in row)


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)


def parquet_blocks(path: Path) -> Iterator[str]:
    """The names, and then a line for each row. The index of pandas comes first, as in its CSV files."""
    from pyarrow import parquet

    with _damaged(path):
        file = parquet.ParquetFile(path)
        metadata, names = file.metadata, file.schema_arrow.names
        groups = map(metadata.row_group, range(metadata.num_row_groups))
        check_unpacked(path, max(sum(group.total_byte_size for group in groups), metadata.num_rows * len(names)))
        check_memory(metadata.num_rows * BYTES_PER_ENTRY, path)
        index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    order = sorted(range(len(names)), key=lambda column: names[column] not in index)
    header = ["" if names[column].startswith("__index_level_") else names[column] for column in order]
    pending = io.StringIO()
    csv.writer(pending, delimiter=UNIT_SEPARATOR, lineterminator="\n").writerow(header)
    options = pa.csv.WriteOptions(include_header=False, delimiter=UNIT_SEPARATOR)
    with file:
        batches = file.iter_batches(max(PARQUET_BATCH_CELLS // max(len(names), 1), 2))
        while True:
            with _damaged(path):
                if (batch := next(batches, None)) is None:
                    return
                pa.csv.write_csv(batch.select(order), sink := pa.BufferOutputStream(), options)
                block = pending.getvalue() + sink.getvalue().to_pybytes().decode()
            pending = io.StringIO()
            yield block
