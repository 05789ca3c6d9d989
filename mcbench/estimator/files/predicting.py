"""What `mcbench predict` does with its files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.files import outputs
from mcbench.estimator.files.command import Command
from mcbench.estimator.files.wide import open_wide
from mcbench.estimator.labelled import SIDES, Labelled
from mcbench.estimator.saved import load
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.tables.schema import Fills, Matrix, Schema, Tabular
from mcbench.estimator.wording import counted, sized
from mcbench.formats.opening import kind_of, open_long
from mcbench.formats.streams import File
from mcbench.formats.text.pairs import read_ids, read_pairs
from mcbench.formats.text.wide import Wanted
from mcbench.linalg.arrays import Array
from mcbench.progress import Progress


@dataclass(frozen=True)
class Predict(Command):
    new_rows: Path | None = None
    replaces: bool = False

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
        else:
            if self.new_rows:
                self._fold_in(labelled, self._file(self.new_rows))
            if self.top:
                self._write_lists(labelled, self.top)
            else:
                pairs = read_pairs(self.file, labelled.labels, labelled.form)
                self._check_rows(len(pairs.records), self.new_rows)
                self._write_pairs(pairs, labelled)

    def _write_lists(self, labelled: Labelled, count: int) -> None:
        """For a plain list of rows, or for those of a table of entries."""
        is_table = kind_of(self.file) in ("matlab", "market")
        if is_table or (rows := read_ids(self.file, labelled.labels[0], labelled.form)) is None:
            rows = [labelled.labels[0][row] for row in self._fold_in(labelled, self.file).tolist()]
        self._tell(wording.of_unknown_rows(labelled.ids[0].unknown(rows)))
        self._check_rows(len(rows) * min(count, labelled.shape[1]), self.new_rows)
        self._fit_lists(labelled)
        self._write_long(outputs.best_unseen(labelled, rows, count))

    def _fill_array(self, labelled: Labelled) -> None:
        holed, form, count = self._read_array(), labelled.form, labelled.shape[1]
        if not form.is_wide or holed.values.shape[1:] not in ((form.width,), (count,)):
            raise InputError(f"{self.file} is {sized(holed.values.shape)}, not rows of the model's wide table")
        matrix = Matrix(holed.values, first=1)
        places = form.columns[:count] if len(matrix.columns) > count else list(range(count))
        schema = _schema(labelled, places, len(matrix.columns))
        fills = self._fills(matrix, schema, labelled, bool(self.typed))
        self._tell(schema.left(matrix.columns, fills))
        assert self.out
        holed.write(self.out, matrix.filled(fills))

    def _fill_wide(self, labelled: Labelled) -> None:
        form, names = labelled.form, labelled.labels[1] + [each.name for each in labelled.categories]
        header = self.reading.header if self.reading.header is not None or form.has_header else False
        wanted = Wanted(names, form.columns, form.width, labelled.shape[1])
        table = open_wide(self.file, replace(self.reading, header=header), wanted)
        found = {column.name: place for place, column in enumerate(table.columns) if column.role != "kept"}
        if len(lacking := [name for name in names if name not in found]) == len(names):
            raise InputError(f"{self.file} has no entries: no column is in the model")
        schema = _schema(labelled, list(map(found.get, names)), len(table.columns))
        self._say_read(table, schema)
        if lacking:
            self.say(f"The file lacks the model's columns {wording.listed(lacking)}, so they count as holes.")
        fills = self._fills(table, schema, labelled, self.typed is not False)
        self._write_wide(table, schema, _blend_of(labelled), fills)

    def _fills(self, table: Tabular, schema: Schema, labelled: Labelled, typed: bool) -> Fills:
        with Progress("Filling", unit="blocks") as progress:
            fills, cautions = schema.fold_in(table, _blend_of(labelled), typed, progress.update)
        self._tell(cautions)
        return fills

    def _fold_in(self, labelled: Labelled, file: File) -> Array:
        """Gives the places of the file's rows."""
        before, table = labelled.shape[0], open_long(file, replace(self.reading, layout="long"), True, labelled.form)
        assert table
        rows, cautions = labelled.fold_in(self._read_long(table, labelled.is_log), self.replaces)
        new, how = labelled.shape[0] - before, "replaced" if self.replaces else "added to"
        self._tell(
            [f"Folded in {counted(new, 'new row')}, and {how} {len(rows) - new:,} that the model knew.", *cautions]
        )
        return rows


def _schema(labelled: Labelled, places: Sequence[int | None], width: int) -> Schema:
    """`places` are those of the model's columns in a table of that width. One that it lacks goes past its end."""
    count, total = labelled.shape[1], labelled.shape[1] + len(labelled.categories)
    known = [width + at if at >= len(places) or places[at] is None else places[at] or 0 for at in range(total)]
    notations = {place: own for place, own in zip(known, labelled.notations, strict=False) if own}
    return Schema(known[:count], dict(zip(known[count:], labelled.categories, strict=True)), notations)


def _blend_of(labelled: Labelled) -> Blend:
    if not isinstance(labelled.values, Blend):
        raise InputError("this model ranks by interest and fills no table; in Python, see `recommend`")
    return labelled.values
