"""What `mcbench complete` does with its files."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Indices, Observed
from mcbench.datasets.side_features import Descriptions
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate, estimate
from mcbench.estimator.facts import Facts
from mcbench.estimator.files import outputs
from mcbench.estimator.files.command import Command
from mcbench.estimator.files.wide import ParquetTable, TextTable, open_wide
from mcbench.estimator.fitting import fit_entries, labelled_of
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import Given, RankBy, are_clicks
from mcbench.estimator.saved import save
from mcbench.estimator.tables import finding
from mcbench.estimator.tables.schema import Column, Matrix, Schema, Tabular, blind_rows
from mcbench.estimator.wording import counted, sized
from mcbench.formats.limits import MAX_CELLS, check_cells
from mcbench.formats.opening import open_long
from mcbench.formats.text.columns import BARE, Form
from mcbench.formats.text.pairs import Pairs, read_pairs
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
        elif table := open_long(self.file, self.reading, bool(self.pairs) or self._is_of_items):
            self._complete_entries(self._read_long(table))
        else:
            self._complete_wide(open_wide(self.file, self.reading))

    @property
    def _is_of_items(self) -> bool:
        """Whether the options show that the columns are items, and not variables."""
        return bool(self.top or self.rank_by or any(self.features))

    def _complete_entries(self, given: Given, writes: bool = True) -> Estimate | None:
        self._check_entries(given, writes)
        described = self._describe(given.ids)
        pairs = self._read_pairs(given, described)
        with self._fitting() as setup:
            labelled, result, cautions, summary = fit_entries(given, setup, described, self.rank_by)
        self._tell(cautions + summary)
        if self.top:
            self._fit_lists(labelled)
        if self.saved:
            save(self.saved, labelled)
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
                self._filled(result, given.ids)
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

    def _complete_wide(self, table: TextTable | ParquetTable) -> None:
        columns, schema, typed = table.columns, Schema.of(table.columns), self.typed is not False
        if self._is_of_items:  # An item with no value may still have features.
            numeric = [at for at, own in enumerate(columns) if own.numbers is not None and own.role in (None, "value")]
            schema = Schema(numeric, {}, schema.notations)
        if not schema.places:
            raise InputError(f"{self.file} has no entries: no column holds numbers or categories")
        self._say_read(table, schema)
        given, result = self._given(columns, schema, Ids(table.row_labels()), table.has_header), None
        if self.top and given.data.density == 1:
            raise InputError(f"as a wide table, {self.file} has no unseen cell; for clicks, name two ids in `columns`")
        if self._is_of_items:
            is_log = are_clicks(given.data) and bool(self.top)
            result = self._complete_entries(given._replace(is_log=is_log), writes=False)
        else:
            pairs = self._read_pairs(given)
            result = self._fit_table(table, schema, given, typed and not pairs)
            if pairs:
                self._write_pairs(pairs, labelled_of(result, given, schema))
        if result and not self.top and not (self.pairs and self._is_of_items):
            filled = result.filled(typed)
            holes = np.nonzero(np.array([columns[at].holes for at in schema.numeric]).reshape(-1, len(filled)).T)
            self._write_intervals(result, holes, filled[holes], _ids(given.ids, holes))
            if not self.pairs:
                self._write_wide(table, schema, result.blend, schema.fills(columns, filled, result.blend, typed))

    def _given(self, columns: Sequence[Column], schema: Schema, rows: Ids, has_header: bool) -> Given:
        self._check_intervals(sum(int(columns[at].holes.sum()) for at in schema.numeric))
        ids = rows, Ids([columns[at].name for at in schema.numeric])
        form = Form(len(columns), schema.places, BARE.names, has_header, is_wide=True)
        return Given(Observed.from_dense(schema.table(columns)), ids, form)

    def _fit_table(self, table: Tabular, schema: Schema, given: Given, typed: bool) -> Estimate:
        with self._fitting() as setup:
            result = schema.fit(table, setup)
            lines = wording.of_estimate(result)
        self._tell(lines + schema.cautions(table, result.entries, result.blend, blind_rows(result), typed))
        if self.saved:
            save(self.saved, labelled_of(result, given, schema))
        return result

    def _complete_array(self) -> None:
        holed = self._read_array()
        wish = self.setup.order or ("picture" if holed.is_picture else None)
        values, is_table = holed.values, holed.values.ndim == 2 and not holed.is_picture and wish != "picture"
        if self.pairs or self._is_of_items or (self.saved and not is_table):
            raise InputError(
                "--pairs, --top, --rank-by and features are for tables, and --save for tables and .npy matrices"
            )
        holes, kind = np.isnan(values).sum(), "an image" if holed.is_picture else "an array"
        self.say(f"Read {kind} of {sized(values.shape)} with {counted(holes, 'hole')}.")
        if holes == values.size:
            raise InputError(f"{self.file} has no entries with a value")
        self._check_intervals(holes)
        if not (holes or self.saved or self.intervals):
            self.say("Nothing to fill: mark the holes with NaN, or give --mask.")
        elif is_table:
            schema = Schema.of((matrix := Matrix(values, first=1)).columns)
            given = self._given(matrix.columns, schema, Ids.counted(len(values)), False)
            result = self._fit_table(matrix, schema, given, False)
            filled = result.filled(bool(self.typed))
            self._write_intervals(result, result.holes, filled[result.holes], _ids(given.ids, result.holes))
            values = matrix.filled(fills := schema.fills(matrix.columns, filled, result.blend, False))
            self._tell(schema.left(matrix.columns, fills))
        else:
            ids = tuple(map(Ids.counted, values.shape))
            with self._fitting() as setup:
                data = Observed.from_dense(values)
                order = finding.of_entries(data, list(map(range, data.shape)), wish)
                result = estimate(data, Facts(order=order), setup)
            place = wording.by_ids([own.labels for own in ids])
            self._tell(wording.of_outliers(result.entries, result.blend, place) + wording.of_estimate(result))
            values = self._filled(result, ids)
        if self.out:
            holed.write(self.out, values)

    def _filled(self, result: Estimate, ids: Sequence[Ids]) -> Array:
        """It also writes the intervals."""
        filled, holes = result.filled(bool(self.typed)), result.holes
        if not any(self.features):
            self._tell(wording.of_blind(result, holes))
        self._write_intervals(result, holes, filled[holes], _ids(ids, holes))
        return filled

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

    def _write_intervals(self, result: Estimate, cells: Indices, values: Array, ids: Sequence[Iterable[str]]) -> None:
        """A value that was rounded stays inside its interval."""
        if self.intervals:
            low, high = result.intervals(cells, self.level)
            numbers = np.array([values, np.minimum(low, values), np.maximum(high, values)])
            digits = outputs.digits_of(result.blend)[cells[-1]]
            write_table(self.intervals, outputs.intervals(ids, numbers, digits), Style())


def _ids(ids: Sequence[Ids], cells: Indices) -> list[Iterable[str]]:
    return [map(own.labels.__getitem__, index) for own, index in zip(ids, cells, strict=True)]
