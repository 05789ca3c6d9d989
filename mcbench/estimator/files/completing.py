"""What `mcbench complete` does with its files."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Indices, Observed
from mcbench.datasets.side_features import Descriptions
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.files import outputs
from mcbench.estimator.files.arrays import is_array
from mcbench.estimator.files.tasks import Task
from mcbench.estimator.fitting import Fit, Setup, fit
from mcbench.estimator.labelled import Labelled, Table, counted_repeats, is_log
from mcbench.estimator.ratings import RankBy, fit_entries
from mcbench.estimator.saved import save
from mcbench.estimator.tables.blend import Blend
from mcbench.estimator.tables.categories import Category
from mcbench.estimator.tables.fitting import TableFit, fit_table
from mcbench.estimator.wording import counted, sized
from mcbench.formats.limits import MAX_CELLS, check_cells
from mcbench.formats.text.arrangement import arrangement_of
from mcbench.formats.text.clicks import open_log
from mcbench.formats.text.pairs import PLAIN_NAMES, Form, Pairs, read_pairs
from mcbench.formats.text.wide import Wide, read_wide
from mcbench.formats.text.writing import Style, check_suffix, write_table
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, Device
from mcbench.progress import Progress

MAX_WRITTEN_CELLS = MAX_CELLS // 5  # of a long table that is written out whole


@dataclass(frozen=True)
class Complete(Task):
    pairs: Path | None = None
    saved: Path | None = None
    intervals: Path | None = None
    level: float = 0.9
    rank_by: RankBy | None = None
    seed: int = 0
    device: Device = CPU

    def run(self) -> None:
        self._check()
        if self.intervals:
            check_suffix(self.intervals)
        if is_array(self.file.path):
            self._complete_array()
            return
        expects_long = bool(self.pairs) or self._is_of_items
        log = open_log(self.file, self.reading, expects_long)
        if log or arrangement_of(self.file, self.reading, expects_long) == "long":
            self._complete_entries(*self._read_long(self.file, self.reading, log))
        else:
            self._complete_wide(read_wide(self.file, self.reading, needs_numbers=self._is_of_items or not self.typed))

    @property
    def _is_of_items(self) -> bool:
        """Whether the options show that the columns are items, and not variables."""
        return bool(self.top or self.rank_by or any(self.features))

    def _complete_entries(self, data: Observed, blank: Labelled, wide: Wide | None = None) -> None:
        self._check_entries(data)
        described = self._describe(blank)
        pairs = self._read_pairs(blank, described)
        with self._fitting() as setup:
            fitted = fit_entries(
                data, blank, setup, described, self.rank_by, needs_values=bool(self.saved or not self.top)
            )
        labelled, values = fitted.labelled, fitted.values
        self._tell(fitted.cautions + fitted.summary)
        if self.saved:
            save(self.saved, labelled)
        if pairs:
            self._write_pairs(pairs, labelled)
            self._write_intervals(labelled.labels, pairs.indices, values, pairs)
        elif self.top:
            self._tell(
                ["The lists go by rating. For what each row is likely to pick, give --rank-by interest."]
                * (not labelled.interest)
            )
            self._write(outputs.best_unseen(labelled, np.arange(labelled.shape[0]), self.top), Style())
        elif self.out or self.intervals:
            check_cells(labelled.shape, "the result")
            given = replace(counted_repeats(data) if is_log(data) else data, shape=labelled.shape).dense(np.nan)
            holes = np.nonzero(np.isnan(given))
            self._tell(wording.of_blind(values, holes) if values and not any(described) else [])
            if wide and labelled.model:
                filled = labelled.model.fill(given, self.typed)[: len(wide.values), : len(wide.numeric)]
                self._write_wide(wide, filled, outputs.digits_of(Blend.of(labelled.model)), {})
            else:
                self._write(outputs.every_cell(labelled, given, self.typed), Style())
            self._write_intervals(labelled.labels, holes, values)

    def _check_entries(self, data: Observed) -> None:
        if not len(data):
            raise InputError(f"{self.file} has no entries with a value")
        if self.intervals and is_log(data) and self.rank_by != "rating":
            raise InputError(f"--intervals is for values, and {self.file} is a log of clicks")
        if self.top and len(data.shape) > 2:
            raise InputError("--top is for a matrix; for a tensor, give --pairs")
        is_written_whole = (self.out or self.intervals) and not (self.pairs or self.top)
        if is_written_whole and len(data) / data.density > MAX_WRITTEN_CELLS:
            raise InputError(
                f"{sized(data.shape)} is more than the limit of {MAX_WRITTEN_CELLS:,} cells to write out; "
                "give --pairs or --top, or only --save"
            )

    def _complete_wide(self, wide: Wide) -> None:
        form = Form(wide.grid.width, wide.numeric, PLAIN_NAMES, wide.header_place is not None)
        blank = Labelled(wide.labels(), "wide", form)
        if self.top and not np.isnan(wide.values).any():
            raise InputError(f"as a wide table, {self.file} has no unseen cell; for clicks, name two ids in `columns`")
        if self._is_of_items:
            self._tell(wording.of_wide(wide, [], False))
            self._complete_entries(Observed.from_dense(wide.values), blank, wide)
            return
        cells = {place: wide.words(place, self.reading.missing) for place in wide.kept if place not in wide.spared}
        found = {at: Category.found(wide.names[at], list(filter(None, own))) for at, own in cells.items()}
        categories = {place: category for place, category in found.items() if category}
        self._tell(wording.of_wide(wide, list(categories), self.typed))
        pairs = self._read_pairs(blank)
        table = np.column_stack([wide.values, *(each.codes(cells[place]) for place, each in categories.items())])
        result = self._fit_table(table, blank, categories, lambda row: f"line {wide.grid.lines[wide.records[row]]}")
        if not (self.typed or pairs):
            self._tell(wording.of_types(table, result.blend, [wide.names[at] for at in (*wide.numeric, *categories)]))
        if pairs:
            self._write_pairs(pairs, _labelled(result, blank, categories))
        else:
            filled, count = result.filled(self.typed), len(wide.numeric)
            words = self._words(categories, [cells[place] for place in categories], filled[:, count:])
            self._write_wide(wide, filled[:, :count], outputs.digits_of(result.blend, self.typed), words)

    def _complete_array(self) -> None:
        holed = self._read_array()
        values, is_table = holed.values, holed.values.ndim == 2 and not holed.is_picture
        if self.pairs or self._is_of_items or (self.saved and not is_table):
            raise InputError(
                "--pairs, --top, --rank-by and features are for tables, and --save for tables and .npy matrices"
            )
        holes, labels = np.nonzero(np.isnan(values)), [list(map(str, range(1, size + 1))) for size in values.shape]
        kind = "an image" if holed.is_picture else "an array"
        self.say(f"Read {kind} of {sized(values.shape)} with {counted(len(holes[0]), 'hole')}.")
        if not (len(holes[0]) or self.saved or self.intervals):
            self.say("Nothing to fill: mark the holes with NaN, or give --mask.")
        elif is_table:
            blank = Labelled(labels, "wide", Form(values.shape[1], list(range(values.shape[1])), PLAIN_NAMES, False))
            values = self._fit_table(values, blank, {}, lambda row: f"row {row + 1}").filled(self.typed)
        else:
            self._check_values(values)
            with self._fitting() as setup:
                result = fit(Observed.from_dense(values), False, setup)
            self._tell(wording.of_outliers(result, labels) + wording.of_fit(result) + wording.of_blind(result, holes))
            self._write_intervals(labels, holes, result)
            values = result.model.fill(values, self.typed)
        if self.out:
            holed.write(self.out, values)

    def _fit_table(
        self, table: Array, blank: Labelled, categories: Mapping[int, Category], row_name: Callable[[int], str]
    ) -> TableFit:
        """It also writes the model and the intervals."""
        self._check_values(table)
        with self._fitting() as setup:
            result = fit_table(table, [len(each.levels) for each in categories.values()], setup)
            values = result.filled(self.typed)[result.holes]
        self._tell(wording.cautions(result, row_name, blank.labels[1]) + wording.of_table_fit(result))
        if self.saved:
            save(self.saved, _labelled(result, blank, categories))
        if self.intervals:
            numbers = np.vstack([values, result.intervals(self.level, self.typed)])
            digits = outputs.digits_of(result.blend)[result.holes[1]]
            write_table(self.intervals, outputs.intervals(_ids(blank.labels, result.holes), numbers, digits), Style())
        return result

    def _check_values(self, array: Array) -> None:
        if np.isnan(array).all():
            raise InputError(f"{self.file} has no entries with a value")

    def _read_pairs(self, blank: Labelled, described: Sequence[Descriptions | None] = ()) -> Pairs | None:
        """Before the fit, so that a fault shows at once. The ids that only have features come last in the model."""
        for side, descriptions in enumerate(described):
            blank = blank.grown(side, blank.unknown(side, descriptions.ids)) if descriptions else blank
        form = replace(blank.form, columns=[]) if blank.layout == "wide" else blank.form
        return read_pairs(self._file(self.pairs), blank.labels, form) if self.pairs else None

    def _write_intervals(
        self, labels: list[list[str]], cells: Indices, result: Fit | None, pairs: Pairs | None = None
    ) -> None:
        if self.intervals and result:
            ids = [[pairs.grid.rows[at][column] for at in pairs.records] for column in pairs.columns] if pairs else None
            numbers = np.vstack([result.model.predict(cells), result.intervals(cells, self.level)])
            digits = np.full(numbers.shape[1], outputs.most_digits(result.model))
            write_table(self.intervals, outputs.intervals(ids or _ids(labels, cells), numbers, digits), Style())

    @contextmanager
    def _fitting(self) -> Iterator[Setup]:
        with Progress("Fitting", unit="steps") as progress:
            yield Setup(self.seed, progress.update, self.device)


def _ids(labels: list[list[str]], cells: Indices) -> list[list[str]]:
    return [[ids[place] for place in index.tolist()] for ids, index in zip(labels, cells, strict=True)]


def _labelled(result: TableFit, blank: Labelled, categories: Mapping[int, Category]) -> Labelled:
    blend, (rows, columns) = result.blend, blank.labels
    data, counts = Observed.from_dense(blend.variables.encoded(result.table)), blend.variables.levels
    levels = [
        f"{each.name}={level}"
        for each, count in zip(categories.values(), counts, strict=True)
        for level in each.levels[:count]
    ]
    holes = tuple(index[: None if blend.mixtures else 0] for index in result.holes)
    cells, values = holes[0] * data.shape[1] + holes[1], result.filled()[holes]
    return replace(
        blank,
        labels=[rows, columns + levels],
        model=blend.low_rank.with_rows(blend.low_rank.fold_in(data)),
        seen=None if blend.mixtures else np.array(data.indices),
        table=Table(blend, tuple(categories.values()), tuple(categories), cells, values),
    )
