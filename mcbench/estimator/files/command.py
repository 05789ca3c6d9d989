"""What `mcbench complete` and `mcbench predict` share in reading and writing their files."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mcbench.datasets.side_features import Descriptions, Encoder, read_descriptions
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.files import outputs
from mcbench.estimator.files.arrays import Holed, read_holed
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import Given, Labelled
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.variables.categories import Category
from mcbench.estimator.wording import counted, sized
from mcbench.formats.opening import kind_of
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Chunked, Reading
from mcbench.formats.text.columns import BARE
from mcbench.formats.text.entries import gather
from mcbench.formats.text.long import Long
from mcbench.formats.text.numbers import codes_among
from mcbench.formats.text.pairs import Pairs
from mcbench.formats.text.wide import Wide
from mcbench.formats.text.writing import Cells, Style, check_suffix, write_table
from mcbench.linalg.arrays import Array


@dataclass(frozen=True)
class Command:
    file: File
    out: Path | None
    reading: Reading
    say: Callable[[str], None]
    top: int | None = None
    mask: Path | None = None
    typed: bool = False
    features: tuple[Path | None, Path | None] = (None, None)

    @property
    def _is_array(self) -> bool:
        return kind_of(self.file) == "array"

    def _file(self, path: Path) -> File:
        return File(path, encoding=self.file.encoding)

    def _tell(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.say(line)

    def _check(self) -> None:
        if self.out and not self._is_array:
            check_suffix(self.out)
        if self.mask and not self._is_array:
            raise InputError("--mask is for images and .npy files; in a table, leave the holes empty")

    def _read_array(self) -> Holed:
        holed = read_holed(self.file.path, self.mask)
        holed.values[np.isin(holed.values, codes_among(self.reading.missing))] = np.nan
        if self.out:
            holed.check_output(self.out)
        return holed

    def _read_long(self, table: Chunked) -> Given:
        duplicates, form = self.reading.duplicates, table.form if isinstance(table, Long) else BARE
        entries = gather({"train": table}, duplicates, not duplicates)
        data, names = entries.parts["train"], form.names if form.has_header else [str(at + 1) for at in form.columns]
        ids = f"in {sized(data.shape)}, with ids in the columns {wording.listed(names[: len(data.shape)])}"
        if (given := Given(data, tuple(map(Ids, entries.labels)), form)).is_log:
            self.say(
                f"Read a log of {counted(len(data), 'click')} {ids}, and {'a' if form.has_header else 'no'} header."
            )
        else:
            self.say(
                f"Read a long table of {counted(len(data), 'entry')} {ids} and values in {wording.listed(names[-1:])}."
            )
        return given

    def _describe(self, ids: Sequence[Ids], like: Sequence[Encoder | None] = (None, None)) -> list[Descriptions | None]:
        """The side features of the rows and of the columns, in the form that a model knows if there is one."""
        return [
            read_descriptions(self._file(path), own.labels, self.reading.decimal, encoder) if path else None
            for path, own, encoder in zip(self.features, ids, like, strict=False)
        ]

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
        self.say(wording.of_pairs(pairs.indices, isinstance(labelled.values, Blend)))
        self._write(outputs.predicted_pairs(pairs, labelled, style), style)
