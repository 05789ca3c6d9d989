"""What `mcbench complete` does with its files."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Indices, Observed
from mcbench.datasets.side_features import Descriptions
from mcbench.errors import InputError
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate, estimate
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.files import outputs
from mcbench.estimator.files.command import Command
from mcbench.estimator.fitting import RankBy, fit_entries, labelled_of
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import Given
from mcbench.estimator.saved import save
from mcbench.estimator.variables.categories import Category
from mcbench.estimator.wording import Place, counted, sized
from mcbench.formats.limits import MAX_CELLS, check_cells
from mcbench.formats.opening import open_long
from mcbench.formats.text.columns import BARE, Form
from mcbench.formats.text.pairs import Pairs, read_pairs
from mcbench.formats.text.wide import Wide, read_wide
from mcbench.formats.text.writing import Style, check_suffix, write_table
from mcbench.linalg.arrays import Array
from mcbench.progress import Progress

MAX_WRITTEN_CELLS = MAX_CELLS // 5  # of a long table that is written out whole


@dataclass(frozen=True)
class Complete(Command):
    pairs: Path | None = None
    saved: Path | None = None
    intervals: Path | None = None
    level: float = 0.9
    rank_by: RankBy | None = None
    setup: Setup = field(default_factory=Setup)

    def run(self) -> None:
        self._check()
        if self.intervals:
            check_suffix(self.intervals)
        if self._is_array:
            self._complete_array()
        elif table := open_long(self.file, self.reading, bool(self.pairs) or self._is_of_items):
            self._complete_entries(self._read_long(table))
        else:
            self._complete_wide(read_wide(self.file, self.reading, needs_numbers=self._is_of_items or not self.typed))

    @property
    def _is_of_items(self) -> bool:
        """Whether the options show that the columns are items, and not variables."""
        return bool(self.top or self.rank_by or any(self.features))

    def _complete_entries(self, given: Given, wide: Wide | None = None) -> None:
        self._check_entries(given)
        described = self._describe(given.ids)
        pairs = self._read_pairs(given, described)
        with self._fitting() as setup:
            labelled, result, cautions, summary = fit_entries(given, setup, described, self.rank_by)
        self._tell(cautions + summary)
        if self.saved:
            save(self.saved, labelled)
        if pairs:
            self._write_pairs(pairs, labelled)
            if result:
                sides = zip(pairs.indices, given.data.shape, strict=True)
                cells = tuple(np.where(index < size, index, -1) for index, size in sides)
                ids = [[pairs.grid.rows[at][column] for at in pairs.records] for column in pairs.columns]
                self._write_intervals(result, cells, ids, labelled.predict(pairs.indices))
        elif self.top:
            if not labelled.interest and result:
                self.say("The lists go by rating. For what each row is likely to pick, give --rank-by interest.")
            self._write(outputs.best_unseen(labelled, np.arange(labelled.shape[0]), self.top), Style())
        elif wide and result:
            self._write_wide(wide, self._filled(result, given), outputs.digits_of(result.blend, self.typed), {})
        elif self.out or self.intervals:
            check_cells(labelled.shape, "the result")
            if result:
                self._filled(result, given)
            every = replace(given.counted(), shape=labelled.shape).dense(np.nan)
            self._write(outputs.every_cell(labelled, every, self.typed), Style())

    def _check_entries(self, given: Given) -> None:
        if not len(data := given.data):
            raise InputError(f"{self.file} has no entries with a value")
        if self.intervals and given.is_log and self.rank_by != "rating":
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
        form = Form(wide.grid.width, wide.numeric, BARE.names, wide.header_place is not None, True)
        ids = tuple(map(Ids, wide.labels()))
        if self.top and not np.isnan(wide.values).any():
            raise InputError(f"as a wide table, {self.file} has no unseen cell; for clicks, name two ids in `columns`")
        if self._is_of_items:
            self._tell(wording.of_wide(wide, [], False))
            self._complete_entries(Given(Observed.from_dense(wide.values), ids, form), wide)
            return
        cells = {place: wide.words(place, self.reading.missing) for place in wide.kept if place not in wide.spared}
        found = {at: Category.found(wide.names[at], list(filter(None, own))) for at, own in cells.items()}
        categories = {place: category for place, category in found.items() if category}
        self._tell(wording.of_wide(wide, list(categories), self.typed))
        table = np.column_stack([wide.values, *(each.codes(cells[place]) for place, each in categories.items())])
        given = Given(Observed.from_dense(table), ids, replace(form, columns=[*wide.numeric, *categories]))
        pairs = self._read_pairs(given)
        place = wording.by_names(lambda row: f"line {wide.grid.lines[wide.records[row]]}", ids[1].labels)
        result = self._estimate(given, True, place, list(categories.values()))
        filled, count = self._filled(result, given), len(wide.numeric)
        if pairs:
            self._write_pairs(pairs, labelled_of(result, given, list(categories.values())))
            return
        if not self.typed:
            self._tell(wording.of_types(table, result.blend, [wide.names[at] for at in given.form.columns]))
        words = self._words(categories, [cells[place] for place in categories], filled[:, count:])
        self._write_wide(wide, filled[:, :count], outputs.digits_of(result.blend, self.typed), words)

    def _complete_array(self) -> None:
        holed = self._read_array()
        values, is_table = holed.values, holed.values.ndim == 2 and not holed.is_picture
        if self.pairs or self._is_of_items or (self.saved and not is_table):
            raise InputError(
                "--pairs, --top, --rank-by and features are for tables, and --save for tables and .npy matrices"
            )
        holes, kind = np.isnan(values).sum(), "an image" if holed.is_picture else "an array"
        self.say(f"Read {kind} of {sized(values.shape)} with {counted(holes, 'hole')}.")
        if holes or self.saved or self.intervals:
            form = Form(values.shape[1], list(range(values.shape[1])), BARE.names, False, True)
            given = Given(Observed.from_dense(values), tuple(map(Ids.counted, values.shape)), form)
            values = self._filled(
                self._estimate(given, is_table, wording.by_ids([own.labels for own in given.ids])), given
            )
        else:
            self.say("Nothing to fill: mark the holes with NaN, or give --mask.")
        if self.out:
            holed.write(self.out, values)

    def _estimate(self, given: Given, is_table: bool, place: Place, categories: Sequence[Category] = ()) -> Estimate:
        if not len(given.data):
            raise InputError(f"{self.file} has no entries with a value")
        with self._fitting() as setup:
            result = estimate(given.data, Facts(is_table, tuple(len(each.levels) for each in categories)), setup)
            lines = wording.of_outliers(result.entries, result.blend, place) + wording.of_estimate(result)
        self._tell(lines)
        if self.saved:
            save(self.saved, labelled_of(result, given, categories))
        return result

    def _filled(self, result: Estimate, given: Given) -> Array:
        """It also writes the intervals."""
        filled, holes = result.filled(self.typed), result.holes
        if not any(self.features):
            self._tell(wording.of_blind(result, holes))
        ids = (map(own.labels.__getitem__, index) for own, index in zip(given.ids, holes, strict=True))
        self._write_intervals(result, holes, list(ids), filled[holes])
        return filled

    def _read_pairs(self, given: Given, described: Sequence[Descriptions | None] = ()) -> Pairs | None:
        """Before the fit, so that a fault shows at once. The ids that only have features come last in the model."""
        labels = [own.labels for own in given.ids]
        for side, descriptions in enumerate(described):
            if descriptions:
                labels[side] = labels[side] + given.ids[side].unknown(descriptions.ids)
        return read_pairs(self._file(self.pairs), labels, given.form) if self.pairs else None

    def _write_intervals(self, result: Estimate, cells: Indices, ids: Sequence[Iterable[str]], values: Array) -> None:
        """A value that was rounded stays inside its interval."""
        if self.intervals:
            low, high = result.intervals(cells, self.level)
            numbers = np.array([values, np.minimum(low, values), np.maximum(high, values)])
            digits = outputs.digits_of(result.blend)[cells[-1]]
            write_table(self.intervals, outputs.intervals(ids, numbers, digits), Style())

    @contextmanager
    def _fitting(self) -> Iterator[Setup]:
        with Progress("Fitting", unit="steps") as progress:
            yield self.setup._replace(watch=progress.update)
