"""What `mcbench predict` does with its files."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.facts import running
from mcbench.estimator.files import outputs
from mcbench.estimator.files.command import Command
from mcbench.estimator.labelled import SIDES, Labelled
from mcbench.estimator.saved import load
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.wording import Place, counted, sized
from mcbench.formats.opening import open_long
from mcbench.formats.streams import File
from mcbench.formats.text.pairs import read_pairs
from mcbench.formats.text.wide import Wanted, read_wide
from mcbench.formats.text.writing import Style
from mcbench.linalg.arrays import Array
from mcbench.progress import Progress


@dataclass(frozen=True)
class Predict(Command):
    new_rows: Path | None = None

    @running()
    def run(self, path: Path) -> None:
        self._check()
        labelled = load(path)
        if (self.top or self.new_rows) and (labelled.form.is_wide or len(labelled.ids) > 2):
            raise InputError("--top and --fold-in are for the model of a long table with two ids")
        if any(self.features) and labelled.form.is_wide:
            raise InputError("features are for the model of a long table")
        for side, given in enumerate(self.features):
            if given and not labelled.encoders[side]:
                raise InputError(f"the model was fitted without --{SIDES[side]}-features")
        for side, descriptions in enumerate(self._describe(labelled.ids, labelled.encoders)):
            if descriptions:
                labelled.describe(side, descriptions)
        if self._is_array:
            self._fill_array(labelled)
        elif labelled.form.is_wide:
            self._fill_wide(labelled)
        elif self.top:
            self._write(outputs.best_unseen(labelled, self._fold_in(labelled, self.file), self.top), Style())
        else:
            if self.new_rows:
                self._fold_in(labelled, self._file(self.new_rows))
            self._write_pairs(read_pairs(self.file, labelled.labels, labelled.form), labelled)

    def _fill_array(self, labelled: Labelled) -> None:
        holed, count = self._read_array(), labelled.shape[1]
        if not labelled.form.is_wide or holed.values.shape[1:] != (count,):
            raise InputError(f"{self.file} is {sized(holed.values.shape)}, not rows of the model's wide table")
        table = np.pad(holed.values, ((0, 0), (0, len(labelled.categories))), constant_values=np.nan)
        place = wording.by_names(lambda row: f"row {row + 1}", labelled.labels[1])
        assert self.out
        holed.write(self.out, self._filled(_blend_of(labelled), table, place)[:, :count])

    def _fill_wide(self, labelled: Labelled) -> None:
        blend, form, count = _blend_of(labelled), labelled.form, labelled.shape[1]
        names = labelled.labels[1] + [each.name for each in labelled.categories]
        header = self.reading.header if self.reading.header is not None or form.has_header else False
        wanted = Wanted(names, form.columns, form.width, count)
        wide = read_wide(self.file, replace(self.reading, header=header), wanted, needs_numbers=count > 0)
        if lacking := [name for name in names if name not in wide.names]:
            self.say(f"The file lacks the model's columns {wording.listed(lacking)}.")
        categories = {wide.names.index(each.name): each for each in labelled.categories if each.name in wide.names}
        self._tell(wording.of_wide(wide, list(categories), self.typed))
        cells = [wide.words(place, self.reading.missing) for place in categories]
        numbers, codes = ([names.index(wide.names[place]) for place in each] for each in (wide.numeric, categories))
        table = np.full((len(wide.values), len(names)), np.nan)
        table[:, numbers] = wide.values
        for place, category, own in zip(codes, categories.values(), cells, strict=True):
            table[:, place] = category.codes(own)
        where = wording.by_names(lambda row: f"line {wide.grid.lines[wide.records[row]]}", names)
        filled, digits = self._filled(blend, table, where), outputs.digits_of(blend, self.typed)
        self._write_wide(wide, filled[:, numbers], digits[numbers], self._words(categories, cells, filled[:, codes]))

    def _filled(self, blend: Blend, table: Array, place: Place) -> Array:
        self._tell(wording.of_outliers(Observed.from_dense(table), blend, place))
        with Progress("Filling", unit="blocks") as progress:
            filled = blend.fill(table, self.typed, progress.update)
        self.say(f"Folded in {counted(len(table), 'row')}.")
        return filled

    def _fold_in(self, labelled: Labelled, file: File) -> Array:
        """Gives the places of the file's rows."""
        before, table = labelled.shape[0], open_long(file, replace(self.reading, layout="long"), True, labelled.form)
        assert table
        rows, left_out = labelled.fold_in(self._read_long(table))
        new = labelled.shape[0] - before
        self.say(
            f"Folded in {counted(new, 'new row')}, and {len(rows) - new:,} in place of the model's own. "
            f"Left out {counted(left_out, 'entry')} in unknown columns."
        )
        return rows


def _blend_of(labelled: Labelled) -> Blend:
    if not isinstance(labelled.values, Blend):
        raise InputError("this model ranks by interest and fills no table; in Python, see `recommend`")
    return labelled.values
