"""What `mcbench complete` and `mcbench predict` share in reading and writing their files."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mcbench.datasets.side_features import Descriptions, Encoder, read_descriptions
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.facts import Setup
from mcbench.estimator.files import outputs
from mcbench.estimator.files.arrays import ArrayFile, read_array
from mcbench.estimator.files.wide import WideFile
from mcbench.estimator.fitting import fit_lists
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import Given, Labelled, are_clicks
from mcbench.estimator.ranking.interest import LENGTH
from mcbench.estimator.ranking.lists import quality
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.tables import summary
from mcbench.estimator.tables.table import Fills, Table
from mcbench.estimator.wording import counted, sized
from mcbench.formats.cells.numbers import codes_among
from mcbench.formats.opening import kind_of
from mcbench.formats.rasters.opening import is_raster
from mcbench.formats.sheets import is_workbook
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Chunked, Reading
from mcbench.formats.text.columns import BARE
from mcbench.formats.text.entries import gather
from mcbench.formats.text.long import Long
from mcbench.formats.text.pairs import Pairs
from mcbench.formats.text.writing import Cells, Style, check_size, check_suffix, write_table
from mcbench.progress import Progress


@dataclass(frozen=True)
class Command:
    file: File
    out: Path | None
    reading: Reading
    say: Callable[[str], None]
    top: int | None = None
    mask: Path | None = None
    holes: str | None = None  # their colour in the mask
    typed: bool | None = None
    features: tuple[Path | None, Path | None] = (None, None)
    setup: Setup = field(default_factory=Setup)

    @property
    def _is_array(self) -> bool:
        return is_raster(self.file)

    def _file(self, path: Path) -> File:
        return File(path, encoding=self.file.encoding)

    def _tell(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.say(line)

    def _check(self) -> None:
        if self.out and not self._is_array:
            check_suffix(self.out, is_workbook(self.file.path))
        if self.holes and not self.mask:
            raise InputError("--holes goes with --mask")
        if self.mask and not self._is_array:
            raise InputError("--mask is for images and .npy files; in a table, leave the holes empty")

    def _read_array(self) -> ArrayFile:
        array = read_array(self.file, codes_among(self.reading.missing), self.mask, self.holes)
        if self.out:
            self._tell(array.check_output(self.out))
        return array

    def _read_long(self, table: Chunked, may_be_log: bool = True) -> Given:
        duplicates, form = self.reading.duplicates, table.form if isinstance(table, Long) else BARE
        entries = gather({"train": table}, duplicates, not duplicates and (may_be_log or len(form.columns) == 2))
        self._tell(table.notices() if isinstance(table, Long) else ())
        data, names = entries.parts["train"], form.names if form.has_header else [str(at + 1) for at in form.columns]
        ids = f"in {sized(data.shape)}, with ids in the columns {wording.listed(names[: len(data.shape)])}"
        is_log = may_be_log and are_clicks(data)
        given = Given(data, tuple(map(Ids, entries.labels)), form, is_log, None, entries.arrivals, self.reading.dates)
        if is_log:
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

    @contextmanager
    def _fitting(self) -> Iterator[Setup]:
        with Progress("Fitting", unit="steps") as progress:
            yield self.setup._replace(watch=progress.update)

    def _check_rows(self, count: int, *inputs: Path | None) -> None:
        """Before the work. Only the fills of a wide table can go into a workbook that is an input."""
        if self.out:
            check_suffix(self.out)
            check_size(self.out, count + 1)
            for path in filter(None, (self.file.path, *self.features, *inputs)):
                if self.out.exists() and self.out.samefile(path) and is_workbook(path):
                    raise InputError(
                        f"this result would replace all that the workbook {path} holds; choose another name"
                    )

    def _write(self, rows: Iterator[Cells], style: Style) -> None:
        if self.out:
            write_table(self.out, rows, style)

    def _write_long(self, rows: Iterator[Cells]) -> None:
        self._write(rows, Style(source=self.file.path if kind_of(self.file) == "parquet" else None))

    def _fit_lists(self, labelled: Labelled) -> None:
        with self._fitting() as setup:
            lines = fit_lists(labelled, setup)
        self._tell(lines)

    def _check_output(self, source: WideFile) -> None:
        if self.out and not source.is_copied(self.out):
            self._check_rows(len(source.columns[0].holes))
        if self.out:
            self._tell(source.left_out(self.out))

    def _say_read(self, source: WideFile, table: Table) -> None:
        self._check_output(source)
        self._say_schema(source, table)

    def _say_schema(self, source: WideFile, table: Table) -> None:
        holes = sum(int(column.holes.sum()) for column in source.columns if not column.cells.raw.is_index)
        rows = counted(table.height, "row")
        self.say(f"Read a wide table of {rows} with {source.where}, and {counted(holes, 'hole')}.")
        self._tell(f"  {line}" for line in summary.of_schema(table))
        self._tell(summary.of_markers(table))

    def _write_wide(self, source: WideFile, table: Table, blend: Blend, fills: Fills) -> None:
        if self.out:
            self.say(f"Filled {counted(sum(map(len, fills.values())), 'hole')}.")
            self._tell(summary.of_holes_left(table.columns, fills))
            if source.unread:
                self.say(f"Left {counted(source.unread, 'cell')} alone: merged, or a formula with no saved value.")
            source.write(self.out, fills, outputs.digits_by_place(table, blend))

    def _write_pairs(self, pairs: Pairs, labelled: Labelled) -> None:
        """Commas, unless the pairs came with semicolons."""
        delimiter = ";" if pairs.grid.delimiter == ";" else ","
        style = Style.like(pairs.grid.file, delimiter, (self.reading.decimal or ".") if delimiter == ";" else ".")
        self.say(wording.of_pairs(pairs.indices, isinstance(labelled.values, Blend)))
        if (values := pairs.values(labelled.form, self.reading)) is not None and (known := ~np.isnan(values)).any():
            measures = quality(labelled, tuple(index[known] for index in pairs.indices), values[known], LENGTH)
            for name, (ours, theirs, baseline) in measures.items():
                self.say(f"On the pairs' own values, {name} is {ours:.4g}, against {theirs:.4g} for {baseline}.")
        self._write(outputs.predicted_pairs(pairs, labelled, style), style)
