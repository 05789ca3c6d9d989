"""Writing a table as text, a workbook or Parquet, by the file's suffix. Text never becomes a formula."""

import codecs
import csv
import errno
import gzip
import io
import os
import sys
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from mcbench.errors import InputError
from mcbench.files import atomic
from mcbench.formats.cells.numbers import Decimal
from mcbench.formats.formulas import escape
from mcbench.formats.sheets import as_text, is_parquet, is_sheet, parquet_batches
from mcbench.formats.streams import File, encoding_of
from mcbench.formats.text.rows import UNIT_SEPARATOR, Aside
from mcbench.progress import Progress

STANDARD_OUTPUT = Path("-")
SHEET_SHAPE = (1_048_576, 16_384)
LONGEST_SHEET_TEXT = 32_767
# A table in a file of one of these names would not be what the name says.
OTHER_SUFFIXES = (
    *(".xls", ".xlsm", ".xlsb", ".ods", ".zip", ".mtx", ".npy", ".npz", ".json", ".mat", ".hdr", ".h5"),
    *(".png", ".jpg", ".jpeg", ".tif", ".tiff"),
)


class Number(NamedTuple):
    text: str
    value: float


class Verbatim(str):
    """A number with a unit, which is no formula though it may start with a sign."""


class Header(list[str]):
    """The row that names the columns."""


Cells = Sequence[str | Number]


@dataclass(frozen=True)
class Style:
    delimiter: str = ","
    decimal: Decimal = "."
    encoding: str = "utf-8"
    source: Path | None = None  # a Parquet file, whose columns keep their types in another

    @classmethod
    def like(cls, file: File, delimiter: str, decimal: Decimal) -> "Style":
        """Excel needs a BOM to see that a file is UTF-8, so it is added where the source was not plain UTF-8."""
        if is_sheet(file):
            return cls(",", decimal, source=file.path if is_parquet(file.path) else None)
        return cls(delimiter, decimal, "utf-8" if codecs.lookup(encoding_of(file)).name == "utf-8" else "utf-8-sig")

    def number(self, value: float, digits: int = 17) -> Number:
        """With no digits, a whole number."""
        if not digits:
            return Number(str(round(value)), value + 0.0)
        value = float(f"{value:.{digits}g}") + 0.0
        return Number(repr(value).replace(".", self.decimal), value)


def check_suffix(path: Path, may_be_copy: bool = False) -> None:
    """Only a copy of a workbook may have macros."""
    if path.suffix.lower() in OTHER_SUFFIXES and not (may_be_copy and path.suffix.lower() == ".xlsm"):
        raise InputError(f"cannot write a table as {path.suffix}; use .csv, .tsv, .txt, .gz, .xlsx or .parquet")


def check_size(path: Path, height: int, width: int = 1) -> None:
    if path.suffix.lower() == ".xlsx" and (height > SHEET_SHAPE[0] or width > SHEET_SHAPE[1]):
        limit = "a workbook holds {:,} rows and {:,} columns".format(*SHEET_SHAPE)
        raise InputError(f"{path} would have {height:,} rows, and {limit}; write .csv or .parquet")


def write_parquet(path: Path, table: pa.Table) -> None:
    from pyarrow import parquet

    with atomic(path) as partial, partial.open("wb") as stream:
        parquet.write_table(table, stream)


def write_table(path: Path, rows: Iterable[Cells], style: Style) -> None:
    rows = _counted(rows, f"Writing {path.name}")
    if path == STANDARD_OUTPUT:
        _write_text(sys.stdout, rows, style.delimiter)
        return
    suffixes = [suffix.lower() for suffix in path.suffixes[-2:]] or [""]
    if suffixes[-1] == ".parquet":
        write_parquet(path, _as_arrow(rows, style.source))
        return
    with atomic(path) as partial, ExitStack() as stack:
        stream: Any = stack.enter_context(partial.open("wb"))
        if suffixes[-1] == ".xlsx":
            with _as_system_errors():
                _write_workbook(path, stream, rows)
        else:
            if suffixes[-1] == ".gz":
                stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
            text = stack.enter_context(io.TextIOWrapper(stream, style.encoding, newline=""))
            _write_text(text, rows, "\t" if ".tsv" in suffixes else style.delimiter)


def _counted(rows: Iterable[Cells], title: str) -> Iterator[Cells]:
    with Progress(title, unit="rows") as progress:
        for count, row in enumerate(rows, 1):
            yield row
            if count % 100 == 0:
                progress.update(100)


def _as_text(cell: str | Number) -> str:
    """A file gains no second mark on a second pass."""
    if isinstance(cell, Number):
        return cell.text
    return cell if cell.startswith("'") or isinstance(cell, Verbatim) else escape(cell)


def _write_text(stream: IO[str], rows: Iterable[Cells], delimiter: str) -> None:
    if delimiter == "::":
        line = io.StringIO()
        for row in rows:
            _write_text(line, [row], UNIT_SEPARATOR)
        stream.write(line.getvalue().replace(UNIT_SEPARATOR, delimiter))
        return
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(map(_as_text, row) for row in rows)


@contextmanager
def _as_system_errors() -> Iterator[None]:
    """openpyxl writes through lxml, which reports a full disk as `IO_ENOSPC`."""
    from lxml.etree import SerialisationError

    try:
        yield
    except SerialisationError as error:
        code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(code, os.strerror(code)) from error


def _write_workbook(path: Path, stream: IO[bytes], rows: Iterable[Cells]) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.writer.excel import ExcelWriter

    def stored(cell: str | Number) -> Any:
        if isinstance(cell, Number):
            return cell.value
        if len(cell) > LONGEST_SHEET_TEXT or ILLEGAL_CHARACTERS_RE.search(cell):
            raise InputError(f"a workbook cannot hold the text {cell[:40]!r}; write .csv or .parquet")
        text = openpyxl.cell.WriteOnlyCell(sheet, cell)
        text.data_type = "s"
        return text if cell else None

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    try:
        for count, row in enumerate(rows, 1):
            check_size(path, count, len(row))
            sheet.append(list(map(stored, row)))
    finally:
        # Saving also removes the library's temporary file. `book.save` would leave its zip open on a full disk.
        with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            ExcelWriter(book, archive).write_data()
    stream.write(packed.getvalue())


def _as_arrow(rows: Iterable[Cells], source: Path | None) -> pa.Table:
    """A column whose cells all stand in the source's column of that name is taken from there, with its type."""
    table = [row for row in rows if not isinstance(row, Aside)]
    header = table.pop(0) if isinstance(table[0], Header) else []
    columns = [
        pa.array([cell.value if isinstance(cell, Number) else None for cell in cells], pa.float64())
        if any(cells) and all(isinstance(cell, Number) or not cell for cell in cells)
        else pa.array([cell.text if isinstance(cell, Number) else cell for cell in cells], pa.string())
        for cells in zip(*table, strict=False)
    ]
    names = [""] * (len(columns) - len(header)) + list(map(str, header[: len(columns)]))
    names = [name if name and names.count(name) == 1 else f"{name or 'column'}{at}" for at, name in enumerate(names, 1)]
    typed = pa.Table.from_batches(parquet_batches(source, 10**7)) if source else pa.table({})
    for place, (name, cells) in enumerate(zip(names, zip(*table, strict=False), strict=False)):
        if typed.column_names.count(name) == 1:
            texts = pa.array([cell.text if isinstance(cell, Number) else cell for cell in cells], pa.string())
            if not (found := pc.index_in(texts, as_text(own := typed[name].combine_chunks()))).null_count:
                columns[place] = own.take(found)
    return pa.table(columns, names)
