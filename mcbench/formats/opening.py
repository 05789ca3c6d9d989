"""The one way in: what a file is, and the reader for it."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Literal

from mcbench.errors import InputError
from mcbench.formats.matlab import Matlab
from mcbench.formats.rasters.opening import ARRAY_MAGIC
from mcbench.formats.sheets import is_parquet, is_workbook
from mcbench.formats.streams import File, head, text_blocks
from mcbench.formats.text.arrangement import arrangement_of
from mcbench.formats.text.chunk import Chunked, Reading
from mcbench.formats.text.clicks import open_log
from mcbench.formats.text.columns import Form, choose_columns, read_layout
from mcbench.formats.text.long import Long
from mcbench.formats.text.market import BANNER, open_market
from mcbench.formats.text.wide import read_wide

Kind = Literal["array", "matlab", "workbook", "parquet", "market", "text"]


def kind_of(file: File) -> Kind:
    """From the content, since names lie."""
    start = head(file.path, 128)
    if start.startswith(ARRAY_MAGIC):
        return "array"
    if start.startswith(b"MATLAB") and start[126:] in (b"IM", b"MI"):
        return "matlab"
    if is_workbook(file.path) or is_parquet(file.path):
        return "parquet" if is_parquet(file.path) else "workbook"
    with closing(text_blocks(file)) as blocks:
        return "market" if BANNER.match(next(blocks, "")) else "text"


def table_file(path: Path, sheet: str | None, encoding: str | None) -> File:
    """A file with what the user says about it."""
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"`encoding` is {encoding!r}, not a name such as cp1251, shift_jis or latin-1") from None
    if sheet is not None and kind_of(File(path, encoding=encoding)) not in ("workbook", "matlab"):
        raise InputError(f"`sheet` is for workbooks and .mat files, and {path} is neither")
    return File(path, sheet, encoding)


def open_long(file: File, reading: Reading, expects_long: bool = False, like: Form | None = None) -> Chunked | None:
    """None for a wide table. Where the file has the columns of an earlier one that it is `like`, those are read."""
    if (kind := kind_of(file)) in ("matlab", "market"):
        return Matlab(file) if kind == "matlab" else open_market(file)
    if reading.takes_logs and (log := open_log(file, reading, expects_long, like)):
        return log
    if arrangement_of(file, reading, expects_long) == "wide":
        return None
    layout = read_layout(file, reading.header)
    columns = like.found_in(layout) if like and not reading.columns else None
    return Long(file, layout, columns or choose_columns(layout, reading.columns, file), reading)


def open_tables(files: Mapping[str, File], reading: Reading) -> dict[str, Chunked]:
    """The first says how they all are laid out."""
    tables: dict[str, Chunked] = {}
    for part, file in files.items():
        first = next(iter(tables.values()), None)
        table = open_long(file, reading, len(files) > 1, first.form if isinstance(first, Long) else None)
        tables[part], reading = table or read_wide(file, reading), replace(reading, layout="long" if table else "wide")
    return tables
