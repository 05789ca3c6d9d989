"""What `mcbench complete` does with its files."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Indices
from mcbench.datasets.side_features import Descriptions
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate
from mcbench.estimator.files import outputs
from mcbench.estimator.files.command import Command
from mcbench.estimator.files.wide import WideFile, open_wide
from mcbench.estimator.fitting import Fit, fit_entries, given_of, labelled_of
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import Given, Labelled, RankBy, are_clicks
from mcbench.estimator.near import fit_array
from mcbench.estimator.saved import save
from mcbench.estimator.tables import summary
from mcbench.estimator.tables.errors import column_errors
from mcbench.estimator.tables.long import is_grid
from mcbench.estimator.tables.matrix import Matrix
from mcbench.estimator.tables.table import Table
from mcbench.estimator.wording import counted, sized
from mcbench.formats.cells.column import Kind
from mcbench.formats.cells.readers import read_column
from mcbench.formats.limits import MAX_CELLS, check_cells
from mcbench.formats.opening import open_long
from mcbench.formats.sheets import as_text
from mcbench.formats.text.arrangement import has_usual_names
from mcbench.formats.text.long import Long
from mcbench.formats.text.pairs import Pairs, read_pairs
from mcbench.formats.text.wide import row_labels
from mcbench.formats.text.writing import Style, check_size, check_suffix, write_table
from mcbench.linalg.arrays import Array

MAX_WRITTEN_CELLS = MAX_CELLS // 5  # of a long table that is written out whole


@dataclass(frozen=True)
class Complete(Command):
    pairs: Path | None = None
    saved: Path | None = None
    intervals: Path | None = None
    level: float = 0.9
    rank_by: RankBy | None = None

    def run(self) -> None:
        self._check()
        if self.intervals:
            check_suffix(self.intervals)
        if self._is_array:
            self._complete_array()
        elif not (table := open_long(self.file, self.reading, bool(self.pairs) or self._is_of_items)):
            self._complete_wide(open_wide(self.file, self.reading))
        elif isinstance(table, Long) and self._has_holes_to_fill(table):
            self._complete_lines(table)
        else:
            self._complete_entries(self._read_long(table))

    @property
    def _is_of_items(self) -> bool:
        """Whether the options show that the columns are items, and not variables."""
        return bool(self.top or self.rank_by or any(self.features))

    def _may_be_wide(self, table: Long) -> bool:
        is_told = self.reading.layout or self.reading.columns or self.reading.duplicates or self._is_of_items
        return bool(table.layout.header) and not (is_told or has_usual_names(table.layout))

    def _has_holes_to_fill(self, table: Long) -> bool:
        if self.pairs or self.top or len(table.columns) < 3:
            return False
        return bool(self.out or self.intervals or self._may_be_wide(table)) and table.has_holes()

    def _complete_lines(self, table: Long) -> None:
        """A long table with holes comes back as its own lines."""
        labels: tuple[tuple[int, Kind], ...] = tuple((at + 1, "label") for at in range(table.layout.width))
        source = open_wide(self.file, replace(self.reading, header=table.form.has_header, kinds=labels))
        *ids, value = (source.columns[source.place_of(position)].cells for position in table.columns)
        if self._may_be_wide(table) and not is_grid(list(map(read_column, ids))):
            self._complete_wide(open_wide(self.file, self.reading))
            return
        given = self._read_long(table, may_be_log=False)
        source.columns[value.place] = column = read_column(value, "number")
        places = [own.places(as_text(cells.raw.cells).to_pylist()) for own, cells in zip(given.ids, ids, strict=True)]
        holes = column.holes & (np.min(places, axis=0) >= 0)
        source.columns[value.place] = column._replace(holes=holes)
        self._check_output(source)
        self._check_intervals(int(holes.sum()))
        labelled, result = self._fit_entries(given)[0][:2]
        cells = tuple(index[holes] for index in places)
        values = labelled.predict(cells)
        rounds = column.field.spelling == "integer" if self.typed is None else self.typed
        is_whole = rounds and not (given.data.values % 1).any()
        if result:
            self._tell([] if any(self.features) else wording.of_blind(result, cells))
            self._write_intervals(result, cells, np.rint(values) if is_whole else values, _ids(given.ids, cells))
        if self.out:
            self.say(f"Filled {counted(len(values), 'hole')}.")
            fills = {value.place: list(map(round, values.tolist())) if is_whole else values.tolist()}
            source.write(self.out, fills, {value.place: outputs.most_digits(labelled.values)})

    def _fit_entries(self, given: Given) -> tuple[Fit, Pairs | None]:
        described = self._describe(given.ids)
        pairs = self._read_pairs(given, described)
        with self._fitting() as setup:
            fit = fit_entries(given, setup, described, self.rank_by)
        self._tell(fit.cautions + fit.summary)
        if self.top:
            self._fit_lists(fit.labelled)
        self._save(fit.labelled)
        return fit, pairs

    def _save(self, labelled: Labelled) -> None:
        if self.saved:
            save(self.saved, labelled)
            if labelled.shape[0]:
                self.say(
                    "The saved model holds the rows' ids and values, which lists and pairs need. Guard it as the data."
                )

    def _complete_entries(self, given: Given, writes: bool = True) -> Estimate | None:
        self._check_entries(given, writes)
        (labelled, result, *_), pairs = self._fit_entries(given)
        if pairs:
            self._write_pairs(pairs, labelled)
            if result:
                sides = zip(pairs.indices, given.data.shape, strict=True)
                cells = tuple(np.where(index < size, index, -1) for index, size in sides)
                ids = [[pairs.grid.rows[at][column] for at in pairs.records] for column in pairs.columns]
                self._write_intervals(result, cells, labelled.predict(pairs.indices), ids)
        elif self.top:
            self._write_long(outputs.best_unseen(labelled, labelled.labels[0], self.top))
        elif writes and (self.out or self.intervals):
            check_cells(labelled.shape, "the result")
            if result:
                holes = result.holes
                self._tell([] if any(self.features) else wording.of_blind(result, holes))
                self._write_intervals(result, holes, result.filled(bool(self.typed))[holes], _ids(given.ids, holes))
            every = replace(given.counted(), shape=labelled.shape).dense(np.nan)
            self._write_long(outputs.every_cell(labelled, every, bool(self.typed)))
        return result

    def _check_entries(self, given: Given, writes: bool) -> None:
        if not len(data := given.data):
            raise InputError(f"{self.file} has no entries with a value")
        if self.intervals and given.is_log and self.rank_by != "rating":
            raise InputError(f"--intervals is for values, and {self.file} is a log of clicks")
        if self.top and len(data.shape) > 2:
            raise InputError("--top is for a matrix; for a tensor, give --pairs")
        if self.top:
            unseen = data.shape[1] - np.bincount(given.counted().indices[0], minlength=data.shape[0])
            self._check_rows(int(unseen.clip(max=self.top).sum()))
        elif writes and not self.pairs and (self.out or self.intervals):
            if (cells := math.prod(data.shape)) > MAX_WRITTEN_CELLS:
                raise InputError(
                    f"{sized(data.shape)} is more than the limit of {MAX_WRITTEN_CELLS:,} cells to write out; "
                    "give --pairs or --top, or only --save"
                )
            self._check_rows(cells)
            self._check_intervals(cells - len(data))

    def _check_intervals(self, count: int) -> None:
        if self.intervals:
            check_size(self.intervals, count + 1)

    def _complete_wide(self, source: WideFile) -> None:
        typed = self.typed is not False
        table = Table.of_items(source.columns) if self._is_of_items else Table.of(source.columns, self.setup.order)
        if not table.schema.places:
            raise InputError(f"{self.file} has no entries: no column holds numbers or categories")
        self._say_read(source, table)
        given = self._given(table, Ids(row_labels(table.columns)), source.has_header)
        if self.top and given.data.density == 1:
            raise InputError(f"as a wide table, {self.file} has no unseen cell; for clicks, name two ids in `columns`")
        if self._is_of_items:
            is_log = are_clicks(given.data) and bool(self.top)
            result = self._complete_entries(given._replace(is_log=is_log), writes=False)
        else:
            pairs = self._read_pairs(given)
            result = self._fit_table(table, source.row_name, given, typed and not pairs)
            if pairs:
                self._write_pairs(pairs, labelled_of(result, given, table))
        if result and not self.top and not (self.pairs and self._is_of_items):
            values = table.values(result.filled, result.blend, typed)
            self._write_table_intervals(result, table, values, given.ids)
            if not self.pairs:
                self._write_wide(source, table, result.blend, table.fills(values, typed))
                if self.out and not self._is_of_items and len(result.blend.variables.holes(result.array)[0]):
                    self.say(
                        "These are best guesses. For statistics, such as a regression, use --draws (docs/draws.md)."
                    )

    def _given(self, table: Table, rows: Ids, has_header: bool) -> Given:
        self._check_intervals(sum(int(column.holes.sum()) for column in table.at(table.schema.numeric)))
        return given_of(table, rows, has_header)

    def _fit_table(self, table: Table, row_name: summary.RowName, given: Given, typed: bool) -> Estimate:
        with self._fitting() as setup:
            result = table.fit(setup)
            lines = wording.of_estimate(result, summary.of_errors(column_errors(table, result)))
        self._tell(
            lines + summary.of_order_unused(table, result.blend) + summary.of_fit(table, result, row_name, typed)
        )
        if self.saved:
            labelled = labelled_of(result, given, table)
            self._save(labelled if self.pairs else labelled.without_rows())
        return result

    def _complete_array(self) -> None:
        array = self._read_array()
        is_picture, shape = array.raster.is_picture, array.values.shape
        wish = self.setup.order or ("picture" if is_picture else None)
        is_table = len(shape) == 2 and not is_picture and wish != "picture"
        if self.pairs or self._is_of_items or (self.saved and not is_table):
            raise InputError(
                "--pairs, --top, --rank-by and features are for tables, and --save for tables and .npy matrices"
            )
        count, kind = len(array.holes[0]), "an image" if is_picture else "an array"
        self.say(f"Read {kind} of {sized(shape)} with {counted(count, 'hole')}.")
        if array.unknown.all():
            raise InputError(f"{self.file} has no entries with a value")
        self._check_intervals(count)
        if not (count or self.saved or self.intervals):
            self.say("Nothing to fill: mark the holes with NaN, or give --mask.")
            values = np.zeros(0)
        elif is_table:
            values = self._fill_matrix(Matrix(array.with_nans(), self.reading, first=1))[array.holes]
        else:
            with self._fitting() as setup:
                result, cells, cautions = fit_array(array.values, array.unknown, array.holes, wish, setup, first=1)
            self._tell(cautions + wording.of_estimate(result) + wording.of_blind(result, cells))
            values = result.filled(bool(self.typed))[cells]
            self._write_intervals(result, cells, values, [map(str, index + 1) for index in array.holes])
        if self.out:
            array.write(self.out, values, bool(self.typed))

    def _fill_matrix(self, matrix: Matrix) -> Array:
        table = Table.of(matrix.columns, self.setup.order)
        given = self._given(table, Ids.counted(table.height), False)
        result = self._fit_table(table, matrix.row_name, given, False)
        filled = table.values(result.filled, result.blend, bool(self.typed))
        self._write_table_intervals(result, table, filled, given.ids)
        fills = table.fills(filled, None)
        self._tell(summary.of_holes_left(table.columns, fills))
        return matrix.filled(fills)

    def _read_pairs(self, given: Given, described: Sequence[Descriptions | None] = ()) -> Pairs | None:
        """Before the fit, so that a fault shows at once. The ids that only have features come last in the model."""
        if not self.pairs:
            return None
        labels = [own.labels for own in given.ids]
        for side, descriptions in enumerate(described):
            if descriptions:
                labels[side] = labels[side] + given.ids[side].unknown(descriptions.ids)
        pairs = read_pairs(self._file(self.pairs), labels, given.form)
        self._check_rows(len(pairs.records), self.pairs)
        self._check_intervals(len(pairs.records))
        return pairs

    def _write_table_intervals(self, result: Estimate, table: Table, values: Array, ids: Sequence[Ids]) -> None:
        if self.intervals:
            holes = np.nonzero(np.reshape([own.holes for own in table.at(table.schema.numeric)], (-1, len(values))).T)
            ends = np.array([end[holes] for end in table.intervals(result, self.level)])
            self._write_intervals(result, holes, values[holes], _ids(ids, holes), ends)

    def _write_intervals(
        self, result: Estimate, cells: Indices, values: Array, ids: Sequence[Iterable[str]], ends: Array | None = None
    ) -> None:
        """A value that was rounded stays inside its interval."""
        if self.intervals:
            low, high = result.intervals(cells, self.level) if ends is None else ends
            numbers = np.array([values, np.minimum(low, values), np.maximum(high, values)])
            digits = outputs.digits_of(result.blend)[cells[-1]]
            write_table(self.intervals, outputs.intervals(ids, numbers, digits), Style())


def _ids(ids: Sequence[Ids], cells: Indices) -> list[Iterable[str]]:
    return [map(own.labels.__getitem__, index) for own, index in zip(ids, cells, strict=True)]
