"""One table for a paper: solvers as rows, and experiments or the values of a key as columns."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from string import ascii_lowercase

import numpy as np
import pandas as pd

from mcbench.errors import InputError, suggest
from mcbench.report.results.csv_file import in_order
from mcbench.report.results.experiment import Results, describe, split_by
from mcbench.report.results.folders import unlike_machines
from mcbench.report.tables.joining import EXPERIMENT, full_key, joined
from mcbench.report.tables.marks import Column, Score, key_to, scores_in, with_solutions
from mcbench.report.tables.scores import Record, message_of, notes_on
from mcbench.report.tables.shown import TUNED, read_shown, tuned_cell
from mcbench.report.tables.significance import LEAST_PAIRS, Ratio, paired_ratio
from mcbench.report.tables.table import NOTHING, Cell, Head, Table, cell_of


@dataclass(frozen=True)
class Slice:
    """What is shown of the jobs at one value of the key."""

    value: str
    column: Column
    jobs: pd.DataFrame
    against: str | None

    @property
    def is_tuned(self) -> bool:
        return self.column.name.startswith(TUNED)

    @property
    def has_ratios(self) -> bool:
        return self.against is not None and not self.is_tuned and self.column.kind != "rate"

    @cached_property
    def by_label(self) -> dict[str, pd.DataFrame]:
        return dict(list(self.jobs.groupby("label", sort=False)))

    @cached_property
    def scores(self) -> dict[str, Score]:
        return {} if self.is_tuned else scores_in(self.jobs, self.column)

    @cached_property
    def ratios(self) -> dict[str, Ratio]:
        """Of each rival to the solver `against`, on the same entries."""
        ratios = {}
        scored = self.jobs[self.jobs["label"].isin(self.scores)]
        for _, jobs in split_by(scored, ["sample"]) if self.has_ratios else ():
            bases = jobs["label"][(jobs["variant"] == self.against) | (jobs["label"] == self.against)].unique()
            if len(bases) > 1:
                raise InputError(
                    f"--against {self.against}: several rows are that solver. Name one: {', '.join(bases)}"
                )
            values = jobs.pivot(index="repeat", columns="label", values=self.column.name)
            for label in values.columns.drop(bases) if len(bases) else ():
                ratio = paired_ratio(values[label], values[bases[0]], rivals=len(values.columns) - 1)
                above, below = self.scores[label].is_bound, self.scores[bases[0]].is_bound
                if ratio and not (above and below):  # a ratio of two bounds says nothing
                    ratios[label] = Ratio(ratio.value, bound="≥" if above else "≤") if above or below else ratio
        return ratios

    def cell(self, label: str) -> Cell:
        if self.is_tuned and label in self.by_label:
            return tuned_cell(self.by_label[label][self.column.name])
        return cell_of(self.column, self.scores.get(label))

    def notes(self, label: str) -> list[str]:
        if (own := self.by_label.get(label)) is None:
            return []
        repeats = self.jobs["repeat"][self.jobs["sample"].isin(own["sample"])].nunique()
        return notes_on(own, repeats, [self.column])


class Pivot:
    def __init__(
        self, experiments: Sequence[Results], by: str, show: Sequence[str], against: str | None, suboptimality: float
    ) -> None:
        self._experiments, self._by, self._against = experiments, full_key(experiments, by), against
        self._jobs = jobs = joined(experiments, self._by, suboptimality)
        if jobs.empty:
            raise InputError("no solves have finished.")
        if against is not None:
            _check_label(jobs, against)
        show = show or [name for results in experiments for name in results.metrics[:1]] or ["seconds"]
        self._shown = [read_shown(text, experiments, jobs) for text in dict.fromkeys(show)]
        values = list(jobs["column"].unique()) if self._by == EXPERIMENT else in_order(jobs["column"])
        at_value = {value: with_solutions(jobs[jobs["column"] == value]) for value in values}
        self._slices = [
            Slice(value, column, own.assign(**{column.name: shown}), against)
            for value, own in at_value.items()
            for column, shown in self._shown
        ]
        self._labels = _rows_in_order(jobs)

    def table(self) -> Table:
        notes = dict.fromkeys(note for label in self._labels for each in self._slices for note in each.notes(label))
        letters = {note: ascii_lowercase[at % 26] * (1 + at // 26) for at, note in enumerate(notes)}
        rows = [[Cell(label), *self._cells(label, letters)] for label in self._labels]
        remarks = [" ".join(f"[{letter}] {note}." for note, letter in letters.items())] if letters else []
        key = key_to((each.jobs, each.column, each.scores) for each in self._slices)
        messages = [f"{label}: {words}" for label, own in self._jobs.groupby("label") if (words := message_of(own))]
        titles = [column.title for column, _ in self._shown]
        name = " ".join([self._experiments[0].name, *titles, self._by, *["ratios"] * bool(self._against)])
        return Table(self._title(titles), name, list(self._heads()), rows, key, messages, remarks + self._remarks())

    def cautions(self) -> list[str]:
        """Why times from different runs may not compare."""
        is_timed = any("seconds" in column.name for column, _ in self._shown)
        return unlike_machines({str(results.folder): results for results in self._experiments}) if is_timed else []

    def records(self) -> Iterator[Record]:
        lacks = ["incomplete"] if any(results.lack for results in self._experiments) else []
        for each in self._slices:
            for label in each.by_label:
                record: Record = {"solver": label, self._by: each.value, "shown": each.column.title}
                record |= {"tuned": each.cell(label).text} if each.is_tuned else {}
                record |= asdict(each.scores[label]) if label in each.scores else {}
                if ratio := each.ratios.get(label):
                    record |= {f"ratio_{name}": value for name, value in ratio._asdict().items()}
                yield record | {"notes": ", ".join(each.notes(label) + lacks)}

    def _cells(self, label: str, letters: dict[str, str]) -> Iterator[Cell]:
        told = set[tuple[str, str]]()  # once for each value of the key
        for each in self._slices:
            notes = [note for note in each.notes(label) if (each.value, note) not in told]
            told |= {(each.value, note) for note in notes}
            yield each.cell(label)._replace(footnote=",".join(letters[note] for note in notes))
            if each.has_ratios:
                yield from _ratio_cells(each.ratios.get(label))

    def _heads(self) -> Iterator[Head]:
        yield Head("solver")
        for each in self._slices:
            yield (head := self._head(each))
            if each.has_ratios:
                yield Head(f"{head.text} ratio", head.above, "ratio")
                yield Head("p", head.above)

    def _head(self, each: Slice) -> Head:
        title = each.column.title
        if self._by == EXPERIMENT and len(self._slices) == len(self._shown):  # there is only one
            return Head(title, title, "median" if each.column.is_median else "mean") if each.has_ratios else Head(title)
        point = each.value if self._by == EXPERIMENT else describe({self._by: each.value})
        if len(self._shown) > 1 or each.has_ratios:
            return Head(f"{point}: {title}", point, title)
        if self._by in (EXPERIMENT, "case"):
            return Head(point)
        return Head(point, self._by.rpartition(".")[2], each.value)

    def _title(self, titles: list[str]) -> str:
        jobs, first = self._jobs, self._experiments[0]
        counts = jobs.groupby([EXPERIMENT, "column"])["repeat"].nunique()
        amount = " to ".join(map(str, dict.fromkeys([counts.min(), counts.max()])))
        repeats = "1 repeat" if amount == "1" else f"{amount} repeats"
        names = ", ".join(jobs[EXPERIMENT].unique())
        data = first.title(jobs["data"]) if len(self._experiments) == 1 or jobs["data"].nunique() == 1 else ""
        quick = [f"{results.name} is quick" for results in self._experiments if results.quick and "(quick)" not in data]
        lacks = [f"{results.name} is {results.lack}" for results in self._experiments if results.lack]
        return f"{names}: " + "; ".join(filter(None, [", ".join(titles), data, repeats, *quick, *lacks]))

    def _remarks(self) -> list[str]:
        remarks = []
        if any(each.column.kind == "rate" for each in self._slices):
            remarks.append("A rate counts the repeats that succeeded.")
        if any(each.is_tuned for each in self._slices):
            remarks.append("A tuned value is the one that most repeats chose, or their range if no two agree.")
        if any(each.has_ratios for each in self._slices):
            remarks.append(
                f"Ratio: over {self._against} on the same entries, as the geometric mean of the repeats, with its 95% "
                f"interval. That and p are from a paired t-test on the logarithms, which needs {LEAST_PAIRS} repeats, "
                "with Bonferroni's correction for the rivals in its column."
            )
        return remarks


def _check_label(jobs: pd.DataFrame, against: str) -> None:
    if against in {*jobs["variant"], *jobs["label"]}:
        return
    variants = sorted(set(jobs["variant"][jobs["solver"] == against]))
    hint = f"Name one of: {'; '.join(variants)}." if variants else suggest(against, set(jobs["variant"]))
    raise InputError(f"--against {against}: no row has that label. {hint}")


def _rows_in_order(jobs: pd.DataFrame) -> list[str]:
    """As they come; but the rows of one sweep point stand together, and so do a solver's variants."""
    points = pd.Series(map(str.removeprefix, jobs["label"], jobs["variant"]))
    places = [pd.factorize(names)[0] for names in (jobs["variant"], jobs["solver"], points)]
    return list(jobs["label"].iloc[np.lexsort(places)].unique())


def _ratio_cells(ratio: Ratio | None) -> tuple[Cell, Cell]:
    if ratio is None:
        return NOTHING, NOTHING
    digits = 4 if ratio.high < 1.1 * ratio.low else 3
    value, low, high = (f"{number:#.{digits}g}".removesuffix(".") for number in ratio[:3])
    if math.isnan(ratio.p):
        return Cell(f"{ratio.bound} {value}".strip(), True), NOTHING
    return Cell(f"{value} [{low}, {high}]", True), Cell("< 0.001" if ratio.p < 0.001 else f"{ratio.p:.3f}", True)
