"""What `mcbench complete` and `mcbench predict` do with their files."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.estimator.files import outputs, wording
from mcbench.estimator.files.arrays import is_array, read_holed
from mcbench.estimator.files.wording import counted, sized
from mcbench.estimator.fitting import fit
from mcbench.estimator.model import Completion
from mcbench.estimator.saved import Labelled, load, save
from mcbench.formats.limits import MAX_CELLS
from mcbench.formats.matlab import is_matlab
from mcbench.formats.streams import File
from mcbench.formats.text.arrangement import arrangement_of
from mcbench.formats.text.chunk import Reading, Table
from mcbench.formats.text.columns import names_of, plain_name, read_layout
from mcbench.formats.text.entries import gather, open_tables
from mcbench.formats.text.ids import place_of
from mcbench.formats.text.long import Long
from mcbench.formats.text.pairs import Form, Pairs, read_pairs
from mcbench.formats.text.wide import Wanted, Wide, read_wide
from mcbench.formats.text.writing import Cells, Style, check_suffix, write_table
from mcbench.linalg.arrays import Array
from mcbench.progress import Progress

MAX_WRITTEN_CELLS = MAX_CELLS // 5  # of a long table that is written out whole
PLAIN_NAMES = ["row", "column", "value"]


@dataclass(frozen=True)
class Task:
    file: File
    out: Path | None
    reading: Reading
    say: Callable[[str], None]
    top: int | None = None
    mask: Path | None = None

    def _file(self, path: Path) -> File:
        return File(path, encoding=self.file.encoding)

    def _tell(self, lines: list[str]) -> None:
        for line in lines:
            self.say(line)

    def _write(self, rows: Iterator[Cells], style: Style) -> None:
        if self.out:
            write_table(self.out, rows, style)

    def _check(self) -> None:
        if self.out and not is_array(self.file.path):
            check_suffix(self.out)
        if self.mask and not is_array(self.file.path):
            raise InputError("--mask is for images and .npy files; in a table, leave the holes empty")

    def _write_wide(self, wide: Wide, filled: Array, digits: Array) -> None:
        style = Style.like(wide.file, wide.grid.delimiter, wide.decimal)
        self._write(outputs.filled_table(wide, filled, digits, style), style)

    def _write_pairs(self, pairs: Pairs, model: Completion) -> None:
        """Commas, unless the pairs came with semicolons."""
        delimiter = ";" if pairs.grid.delimiter == ";" else ","
        style = Style.like(pairs.grid.file, delimiter, (self.reading.decimal or ".") if delimiter == ";" else ".")
        self.say(wording.of_pairs(pairs.indices))
        self._write(outputs.predicted_pairs(pairs, model, style), style)

    def _read_long(self, file: File, reading: Reading) -> tuple[Observed, list[list[str]], Form]:
        tables = open_tables({"train": file}, replace(reading, layout="long"), with_holes=True)
        entries, form = gather(tables, reading.duplicates), _form_of(tables["train"])
        data, names = entries.parts["train"], form.names if form.has_header else [str(at + 1) for at in form.columns]
        self.say(
            f"Read a long table of {counted(len(data), 'entry')} in {sized(data.shape)}, "
            f"with ids in the columns {wording.listed(names[:-1])} and values in {wording.listed(names[-1:])}."
        )
        return data, entries.labels, form


@dataclass(frozen=True)
class Complete(Task):
    pairs: Path | None = None
    saved: Path | None = None
    seed: int = 0

    def run(self) -> None:
        self._check()
        if is_array(self.file.path):
            self._complete_array()
            return
        wide, layout = None, arrangement_of(self.file, self.reading, expects_long=bool(self.pairs or self.top))
        if layout == "wide":
            wide = read_wide(self.file, self.reading)
            self._tell(wording.of_wide(wide) + wording.of_empty_columns(wide))
            data, labels = Observed.from_dense(wide.values), wide.labels()
            form = Form(wide.grid.width, wide.numeric, PLAIN_NAMES, wide.header_place is not None)
        else:
            data, labels, form = self._read_long(self.file, self.reading)
        self._check_output(data, is_long=not wide)
        pairs = self.pairs and read_pairs(self._file(self.pairs), labels, replace(form, columns=[]) if wide else form)
        labelled = Labelled(model := self._fit(data, is_table=bool(wide)), labels, layout, form)
        if self.saved:
            save(self.saved, labelled)
        if pairs:
            self._write_pairs(pairs, model)
        elif self.top:
            self._write(outputs.best_unseen(labelled, data, range(data.shape[0]), self.top, Style()), Style())
        elif wide:
            self._write_wide(wide, model.fill(wide.values), outputs.digits_of(model))
        else:
            self._write(outputs.every_cell(labelled, data, Style()), Style())

    def _check_output(self, data: Observed, is_long: bool) -> None:
        if self.top and len(data.shape) > 2:
            raise InputError("--top is for a matrix; for a tensor, give --pairs")
        if is_long and self.out and not (self.pairs or self.top) and len(data) / data.density > MAX_WRITTEN_CELLS:
            raise InputError(
                f"{sized(data.shape)} is more than the limit of {MAX_WRITTEN_CELLS:,} cells to write out; "
                "give --pairs or --top, or only --save"
            )

    def _complete_array(self) -> None:
        holed = read_holed(self.file.path, self.mask)
        values, is_table = holed.values, holed.values.ndim == 2 and not holed.is_picture
        if self.pairs or self.top or (self.saved and not is_table):
            raise InputError("--pairs and --top are for tables, and --save for tables and .npy matrices")
        if self.out:
            holed.check_output(self.out)
        holes = int(np.isnan(values).sum())
        kind = "an image" if holed.is_picture else "an array"
        self.say(f"Read {kind} of {sized(values.shape)} with {counted(holes, 'hole')}.")
        if holes or self.saved:
            model = self._fit(Observed.from_dense(values), is_table)
            values = model.fill(values)
        else:
            self.say("Nothing to fill: mark the holes with NaN, or give --mask.")
        if self.saved:
            labels = [list(map(str, range(1, size + 1))) for size in values.shape]
            width = values.shape[1]
            save(self.saved, Labelled(model, labels, "wide", Form(width, list(range(width)), PLAIN_NAMES, False)))
        if self.out:
            holed.write(self.out, values)

    def _fit(self, data: Observed, is_table: bool) -> Completion:
        if not len(data):
            raise InputError(f"{self.file} has no entries with a value")
        with Progress("Fitting", unit="trials") as progress:
            result = fit(data, is_table, self.seed, progress.update)
        self._tell(wording.of_fit(result))
        return result.model


@dataclass(frozen=True)
class Predict(Task):
    new_rows: Path | None = None

    def run(self, path: Path) -> None:
        self._check()
        labelled = load(path)
        if (self.top or self.new_rows) and (labelled.layout == "wide" or len(labelled.labels) > 2):
            raise InputError("--top and --fold-in are for the model of a long table with two ids")
        if is_array(self.file.path):
            self._fill_array(labelled)
        elif labelled.layout == "wide":
            self._fill_wide(labelled)
        elif self.top:
            labelled, seen, rows = self._fold_in(labelled, self.file)
            self._write(outputs.best_unseen(labelled, seen, rows.tolist(), self.top, Style()), Style())
        else:
            labelled = self._fold_in(labelled, self._file(self.new_rows))[0] if self.new_rows else labelled
            self._write_pairs(read_pairs(self.file, labelled.labels, labelled.form), labelled.model)

    def _fill_array(self, labelled: Labelled) -> None:
        holed, model = read_holed(self.file.path, self.mask), labelled.model
        if labelled.layout != "wide" or holed.values.shape[1:] != model.shape[1:]:
            raise InputError(f"{self.file} is {sized(holed.values.shape)}, not rows of the model's wide table")
        assert self.out
        holed.check_output(self.out)
        holed.write(self.out, model.fill_new(holed.values))
        self.say(f"Folded in {counted(len(holed.values), 'row')}.")

    def _fill_wide(self, labelled: Labelled) -> None:
        model, form, names = labelled.model, labelled.form, labelled.labels[1]
        header = self.reading.header if self.reading.header is not None or form.has_header else False
        wide = read_wide(self.file, replace(self.reading, header=header), Wanted(names, form.columns, form.width))
        self._tell(wording.of_wide(wide))
        places = {name: place for place, name in enumerate(names)}
        columns = [places[wide.names[column]] for column in wide.numeric]
        if lacking := sorted(set(names) - set(wide.names), key=places.__getitem__):
            self.say(f"The file lacks the model's columns {wording.listed(lacking)}.")
        values = np.full((len(wide.values), len(names)), np.nan)
        values[:, columns] = wide.values
        self._write_wide(wide, model.fill_new(values)[:, columns], outputs.digits_of(model)[columns])
        self.say(f"Folded in {counted(len(values), 'row')}.")

    def _fold_in(self, labelled: Labelled, file: File) -> tuple[Labelled, Observed, Array]:
        """The model with the file's rows, their entries, and their places."""
        model, (row_labels, column_labels) = labelled.model, labelled.labels
        data, ids, _ = self._read_long(file, _matching(self.reading, file, labelled.form))
        if len(ids) != 2:
            raise InputError(f"{file} has {len(ids)} columns of ids, and the model has 2")
        rows, columns = (_places(new, old) for new, old in zip(ids, labelled.labels, strict=True))
        is_new, is_known = rows < 0, columns[data.indices[1]] >= 0
        rows[is_new] = len(row_labels) + np.arange(is_new.sum())
        row_labels = row_labels + [ids[0][at] for at in np.flatnonzero(is_new)]
        usable = data.subset(is_known)
        usable = Observed.of(
            (len(rows), len(column_labels)), (usable.indices[0], columns[usable.indices[1]]), usable.values
        )
        factors = np.pad(model.rows[:-1], ((0, is_new.sum()), (0, 0)))
        factors[rows] = model.fold_in(usable)
        self.say(
            f"Folded in {counted(is_new.sum(), 'new row')}, and {np.sum(~is_new):,} in place of the model's own. "
            f"Left out {counted(len(data) - len(usable), 'entry')} in unknown columns."
        )
        model = model.with_rows(factors)
        seen = Observed.of(model.shape, (rows[usable.indices[0]], usable.indices[1]), usable.values)
        return replace(labelled, model=model, labels=[row_labels, column_labels]), seen, rows


def _places(ids: list[str], labels: list[str]) -> Array:
    places = {label: place for place, label in enumerate(labels)}
    return np.array([place_of(each, places) for each in ids], np.int32)


def _matching(reading: Reading, file: File, form: Form) -> Reading:
    """The columns of the table that the model was fitted to, where the file has the same."""
    if reading.columns or is_matlab(file.path):
        return reading
    layout = read_layout(file, reading.header)
    if form.has_header and set(map(plain_name, form.names)) <= set(names_of(layout)):
        return replace(reading, columns=tuple(form.names))
    if layout.header is None and layout.width == form.width:
        return replace(reading, columns=tuple(column + 1 for column in form.columns))
    return reading


def _form_of(table: Table) -> Form:
    if not isinstance(table, Long):
        return Form(3, [0, 1, 2], PLAIN_NAMES, False)
    header, order = table.layout.header, len(table.columns) - 1
    names = PLAIN_NAMES if order == 2 else [*(f"index{mode + 1}" for mode in range(order)), "value"]
    names = [header[column] or name for column, name in zip(table.columns, names, strict=True)] if header else names
    return Form(table.layout.width, table.columns, names, header is not None)
