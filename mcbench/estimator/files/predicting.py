"""What `mcbench predict` does with its files."""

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
from mcbench.estimator.tables import summary
from mcbench.estimator.tables.matrix import Matrix
from mcbench.estimator.tables.schema import Schema
from mcbench.estimator.tables.table import Fills, Table
from mcbench.estimator.wording import counted, sized
from mcbench.formats.opening import kind_of, open_long
from mcbench.formats.streams import File
from mcbench.formats.text.pairs import read_ids, read_pairs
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
        elif labelled.schema:
            self._fill_wide(labelled, labelled.schema)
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
        array, schema = self._read_array(), labelled.schema
        if not schema or array.values.shape[1:] not in ((len(schema.fields),), (len(schema.numeric),)):
            raise InputError(f"{self.file} is {sized(array.values.shape)}, not rows of the model's wide table")
        places = range(width) if (width := array.values.shape[1]) == len(schema.fields) else schema.numeric
        matrix = Matrix(array.with_nans(), self.reading, 1, [schema.fields[place] for place in places])
        table = Table.like(schema, matrix.columns, places)
        fills = self._fills(table, matrix.row_name, labelled, bool(self.typed))
        self._tell(summary.of_holes_left(table.columns, fills))
        assert self.out
        array.write(self.out, matrix.filled(fills)[array.holes], bool(self.typed))

    def _fill_wide(self, labelled: Labelled, schema: Schema) -> None:
        header = self.reading.header if self.reading.header is not None or labelled.form.has_header else False
        source = open_wide(self.file, replace(self.reading, header=header), schema.fields)
        table = Table.like(schema, source.columns, source.places).in_order(self.setup.order)
        if all(column.cells.place < 0 for column in table.at(schema.places)):
            raise InputError(f"{self.file} has no entries: no column is in the model")
        self._say_read(source, table)
        needed = dict.fromkeys([*schema.places, *schema.time, *schema.units])
        if lacking := [column.name for column in table.at(list(needed)) if column.cells.place < 0]:
            self.say(f"The file lacks the model's columns {wording.listed(lacking)}, so they count as holes.")
        fills = self._fills(table, source.row_name, labelled, self.typed is not False)
        self._write_wide(source, table, _blend_of(labelled), fills)

    def _fills(self, table: Table, row_name: summary.RowName, labelled: Labelled, typed: bool) -> Fills:
        blend = _blend_of(labelled)
        with Progress("Filling", unit="blocks") as progress:
            fills = table.folded_in(blend, typed, progress.update)
        self._tell(summary.cautions(table, blend, row_name, table.blind_rows, typed))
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


def _blend_of(labelled: Labelled) -> Blend:
    if not isinstance(labelled.values, Blend):
        raise InputError("this model ranks by interest and fills no table; in Python, see `recommend`")
    return labelled.values
