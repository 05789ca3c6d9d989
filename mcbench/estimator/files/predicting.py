"""What `mcbench predict` does with its files."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.files import outputs
from mcbench.estimator.files.arrays import is_array
from mcbench.estimator.files.tasks import Task
from mcbench.estimator.labelled import SIDES, Labelled, Table
from mcbench.estimator.saved import load
from mcbench.estimator.tables.blend import Blend
from mcbench.estimator.wording import counted, sized
from mcbench.formats.matlab import is_matlab
from mcbench.formats.streams import File
from mcbench.formats.text.chunk import Reading
from mcbench.formats.text.clicks import open_log
from mcbench.formats.text.columns import names_of, plain_name, read_layout
from mcbench.formats.text.pairs import Form, read_pairs
from mcbench.formats.text.wide import Wanted, read_wide
from mcbench.formats.text.writing import Style
from mcbench.linalg.arrays import Array
from mcbench.progress import Progress


@dataclass(frozen=True)
class Predict(Task):
    new_rows: Path | None = None

    def run(self, path: Path) -> None:
        self._check()
        labelled = load(path)
        if (self.top or self.new_rows) and (labelled.layout == "wide" or len(labelled.labels) > 2):
            raise InputError("--top and --fold-in are for the model of a long table with two ids")
        if any(self.features) and labelled.layout == "wide":
            raise InputError("features are for the model of a long table")
        for side, given in enumerate(self.features):
            if given and not labelled.traits[side]:
                raise InputError(f"the model was fitted without --{SIDES[side]}-features")
        for side, descriptions in enumerate(self._describe(labelled)):
            labelled = labelled.described(side, descriptions) if descriptions else labelled
        if is_array(self.file.path):
            self._fill_array(labelled)
        elif labelled.layout == "wide":
            self._fill_wide(labelled)
        elif self.top:
            self._write(outputs.best_unseen(*self._fold_in(labelled, self.file), self.top), Style())
        else:
            labelled = self._fold_in(labelled, self._file(self.new_rows))[0] if self.new_rows else labelled
            self._write_pairs(read_pairs(self.file, labelled.labels, labelled.form), labelled)

    def _fill_array(self, labelled: Labelled) -> None:
        holed = self._read_array()
        blend = _table_of(labelled).blend if labelled.layout == "wide" else None
        if not blend or holed.values.shape[1:] != (count := len(blend.variables.fences),):
            raise InputError(f"{self.file} is {sized(holed.values.shape)}, not rows of the model's wide table")
        table = np.pad(holed.values, ((0, 0), (0, len(blend.variables.levels))), constant_values=np.nan)
        self._tell(wording.of_wild_cells(table, blend, lambda row: f"row {row + 1}", labelled.labels[1]))
        assert self.out
        holed.write(self.out, self._filled(blend, table)[:, :count])

    def _fill_wide(self, labelled: Labelled) -> None:
        stored, form = _table_of(labelled), labelled.form
        blend, count = stored.blend, len(stored.blend.variables.fences)
        names = labelled.labels[1][:count] + [each.name for each in stored.categories]
        header = self.reading.header if self.reading.header is not None or form.has_header else False
        wanted = Wanted(names, [*form.columns, *stored.positions], form.width, count)
        wide = read_wide(self.file, replace(self.reading, header=header), wanted, needs_numbers=count > 0)
        if lacking := [name for name in names if name not in wide.names]:
            self.say(f"The file lacks the model's columns {wording.listed(lacking)}.")
        categories = {wide.names.index(each.name): each for each in stored.categories if each.name in wide.names}
        self._tell(wording.of_wide(wide, list(categories), self.typed))
        cells = [wide.words(place, self.reading.missing) for place in categories]
        numbers, codes = ([names.index(wide.names[place]) for place in each] for each in (wide.numeric, categories))
        table = np.full((len(wide.values), len(names)), np.nan)
        table[:, numbers] = wide.values
        for place, category, own in zip(codes, categories.values(), cells, strict=True):
            table[:, place] = category.codes(own)
        self._tell(wording.of_wild_cells(table, blend, lambda row: f"line {wide.grid.lines[wide.records[row]]}", names))
        filled, digits = self._filled(blend, table), outputs.digits_of(blend, self.typed)
        self._write_wide(wide, filled[:, numbers], digits[numbers], self._words(categories, cells, filled[:, codes]))

    def _filled(self, blend: Blend, table: Array) -> Array:
        with Progress("Filling", unit="blocks") as progress:
            filled = blend.fill(table, self.typed, progress.update)
        self.say(f"Folded in {counted(len(table), 'row')}.")
        return filled

    def _fold_in(self, labelled: Labelled, file: File) -> tuple[Labelled, Array]:
        """The model with the file's rows, and their places."""
        log = open_log(file, self.reading, expects_long=True, like=labelled.form)
        reading = self.reading if log else _matching(self.reading, file, labelled.form)
        whole, rows, left_out = labelled.folded(*self._read_long(file, reading, log))
        new = whole.shape[0] - labelled.shape[0]
        self.say(
            f"Folded in {counted(new, 'new row')}, and {len(rows) - new:,} in place of the model's own. "
            f"Left out {counted(left_out, 'entry')} in unknown columns."
        )
        return whole, rows


def _table_of(labelled: Labelled) -> Table:
    """Format 1 has only the low-rank model, as has a fit for `--top`."""
    if labelled.table:
        return labelled.table
    if not labelled.model:
        raise InputError("this model ranks by interest and fills no table; in Python, see `recommend`")
    return Table(Blend.of(labelled.model), (), (), np.zeros(0, int), np.zeros(0))


def _matching(reading: Reading, file: File, form: Form) -> Reading:
    """The columns of the table that the model was fitted to, where the file has the same."""
    if reading.columns or is_matlab(file.path) or len(form.columns) == 2:
        return reading
    layout = read_layout(file, reading.header)
    if form.has_header and set(map(plain_name, form.names)) <= set(names_of(layout)):
        return replace(reading, columns=tuple(form.names))
    if layout.header is None and layout.width == form.width:
        return replace(reading, columns=tuple(column + 1 for column in form.columns))
    return reading
