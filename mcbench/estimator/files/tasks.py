"""What `mcbench complete` and `mcbench predict` share in reading and writing their files."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.files import outputs
from mcbench.estimator.files.arrays import Holed, is_array, read_holed
from mcbench.estimator.labelled import Labelled
from mcbench.estimator.tables.categories import Category
from mcbench.estimator.wording import counted, sized
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Reading, Table
from mcbench.formats.text.entries import gather, open_tables
from mcbench.formats.text.long import Long
from mcbench.formats.text.numbers import codes_among
from mcbench.formats.text.pairs import PLAIN_NAMES, Form, Pairs
from mcbench.formats.text.wide import Wide
from mcbench.formats.text.writing import Cells, Style, check_suffix, write_table
from mcbench.linalg.arrays import Array


@dataclass(frozen=True)
class Task:
    file: File
    out: Path | None
    reading: Reading
    say: Callable[[str], None]
    top: int | None = None
    mask: Path | None = None
    typed: bool = False

    def _file(self, path: Path) -> File:
        return File(path, encoding=self.file.encoding)

    def _tell(self, lines: Sequence[str]) -> None:
        for line in lines:
            self.say(line)

    def _check(self) -> None:
        if self.out and not is_array(self.file.path):
            check_suffix(self.out)
        if self.mask and not is_array(self.file.path):
            raise InputError("--mask is for images and .npy files; in a table, leave the holes empty")

    def _read_array(self) -> Holed:
        holed = read_holed(self.file.path, self.mask)
        holed.values[np.isin(holed.values, codes_among(self.reading.missing))] = np.nan
        if self.out:
            holed.check_output(self.out)
        return holed

    def _read_long(self, file: File, reading: Reading) -> tuple[Observed, list[list[str]], Form]:
        tables = open_tables({"train": file}, replace(reading, layout="long"), with_holes=True)
        entries, form = gather(tables, reading.duplicates), _form_of(tables["train"])
        data, names = entries.parts["train"], form.names if form.has_header else [str(at + 1) for at in form.columns]
        self.say(
            f"Read a long table of {counted(len(data), 'entry')} in {sized(data.shape)}, "
            f"with ids in the columns {wording.listed(names[:-1])} and values in {wording.listed(names[-1:])}."
        )
        return data, entries.labels, form

    def _write(self, rows: Iterator[Cells], style: Style) -> None:
        if self.out:
            write_table(self.out, rows, style)

    def _write_wide(self, wide: Wide, filled: Array, digits: Array, words: Mapping[int, Sequence[str | None]]) -> None:
        style = Style.like(wide.file, wide.grid.delimiter, wide.decimal)
        self._write(outputs.filled_table(wide, filled, digits, words, style), style)

    def _words(self, categories: Mapping[int, Category], cells: list[list[str | None]], codes: Array) -> outputs.Words:
        """For each category's column, what goes into its holes."""
        return {
            place: [None if cell is not None else category.levels[int(code)] for cell, code in zip(*own, strict=True)]
            for (place, category), *own in zip(categories.items(), cells, codes.T, strict=True)
            if self.typed
        }

    def _write_pairs(self, pairs: Pairs, labelled: Labelled) -> None:
        """Commas, unless the pairs came with semicolons."""
        delimiter = ";" if pairs.grid.delimiter == ";" else ","
        style = Style.like(pairs.grid.file, delimiter, (self.reading.decimal or ".") if delimiter == ";" else ".")
        self.say(wording.of_pairs(pairs.indices, labelled.model is not None))
        self._write(outputs.predicted_pairs(pairs, labelled, style), style)


def _form_of(table: Table) -> Form:
    if not isinstance(table, Long):
        return Form(3, [0, 1, 2], PLAIN_NAMES, False)
    header, order = table.layout.header, len(table.columns) - 1
    names = outputs.plain_names(order)
    names = [header[column] or name for column, name in zip(table.columns, names, strict=True)] if header else names
    return Form(table.layout.width, table.columns, names, header is not None)
