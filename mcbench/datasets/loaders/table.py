"""The user's own files."""

import sys
from dataclasses import astuple
from pathlib import Path
from typing import Annotated, Self

from numpy.random import Generator
from pydantic import Field, model_validator

from mcbench.datasets.base import Dataset, Folders, Loader, Source, loader
from mcbench.datasets.side_features import with_side_features
from mcbench.datasets.sources.cache import PARTS, cached
from mcbench.datasets.sources.folders import resolve
from mcbench.errors import InputError
from mcbench.formats.cells.numbers import Decimal
from mcbench.formats.opening import kind_of, open_tables, table_file
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Arrangement, Duplicates, Reading
from mcbench.formats.text.entries import gather
from mcbench.formats.text.long import Long


@loader("table")
class OwnTable(Loader):
    """Your own tables, long or wide: delimited text, xlsx, Parquet, MatrixMarket or a sparse .mat."""

    path: Path | None = None
    train: Path | None = None
    valid: Path | None = None
    test: Path | None = None
    columns: tuple[Annotated[int, Field(gt=0)] | str, ...] | None = Field(default=None, min_length=3)
    decimal: Decimal | None = None
    layout: Arrangement | None = None
    duplicates: Duplicates | None = None
    header: bool | None = None
    keep: tuple[Annotated[int, Field(gt=0)] | str, ...] = ()
    values: tuple[Annotated[int, Field(gt=0)] | str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    row_features: Path | None = None
    column_features: Path | None = None

    @model_validator(mode="after")
    def _has_files(self) -> Self:
        if (self.path is None) == (self.train is None) or (self.path and self.held_out()):
            raise ValueError("give either path, or train with valid and test as you have them")
        return self

    def held_out(self) -> frozenset[str]:
        return frozenset(name for name in ("valid", "test") if getattr(self, name))

    def _files(self, folders: Folders) -> dict[str, File]:
        given = dict(zip(PARTS, (self.path or self.train, self.valid, self.test), strict=True))
        given |= {"rows": self.row_features, "columns": self.column_features}
        paths = {name: resolve(path, folders) for name, path in given.items() if path}
        for path in paths.values():
            if not path.is_file():
                raise InputError(f"{path} is not a file")
        sheets = dict.fromkeys(PARTS, self.sheet)
        return {name: table_file(path, sheets.get(name), self.encoding) for name, path in paths.items()}

    def locate(self, folders: Folders) -> Source:
        files = self._files(folders)
        for file in files.values():
            kind_of(file)  # which tells of a guessed encoding here, even if the parsed copy is cached
        return Source(files["train"].path.name, tuple(file.path for file in files.values()))

    def load(self, folders: Folders, rng: Generator) -> Dataset:
        files = self._files(folders)
        rows, columns = files.pop("rows", None), files.pop("columns", None)
        reading = Reading(self.layout, self.columns, self.decimal, self.duplicates, self.header, self.keep, self.values)

        def parse() -> Dataset:
            entries = gather(tables := open_tables(files, reading), self.duplicates)
            for line in (line for table in tables.values() if isinstance(table, Long) for line in table.notices()):
                print(line, file=sys.stderr)
            return Dataset.of(entries.parts, entries.labels)

        settings = ["table", list(files), self.sheet, self.encoding, astuple(reading)]
        dataset = cached(folders, [file.path for file in files.values()], settings, parse)
        return with_side_features(dataset, rows, columns, decimal=self.decimal)
