"""The usual table's content: for each sweep point and solver, mean and sd over the repeats."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mcbench.report.results.csv_file import PARTS
from mcbench.report.results.experiment import NO_RESULT, STARVED, Results, describe, split_by
from mcbench.report.results.suboptimality import time_to_suboptimality
from mcbench.report.tables.columns import column_specs, declared_columns
from mcbench.report.tables.marks import ARRIVAL, BOUNDED, Column, Score, key_to, scores_in, with_solutions
from mcbench.report.tables.table import Cell, Head, Table, cell_of, one_line

SUBOPTIMALITY = 1e-4

Record = dict[str, object]  # a line of a CSV file


@dataclass(frozen=True)
class Line:
    solver: str
    scores: dict[Column, Score]
    notes: list[str]
    message: str


@dataclass(frozen=True)
class Block:
    """The solvers of one sweep point."""

    experiment: str
    point: dict[str, str]
    data: str
    repeats: int
    lack: str  # what the run is short of
    columns: list[Column]
    rows: list[Line]
    key: list[str]  # what its marks stand for

    def table(self) -> Table:
        facts = [self.data, describe(self.point), f"{self.repeats} repeat{'s' * (self.repeats != 1)}", self.lack]
        title = one_line(f"{self.experiment}: " + "; ".join(filter(None, facts)))
        has_notes = any(row.notes for row in self.rows)
        names = ["solver", *(column.title for column in self.columns), *["notes"] * has_notes]
        rows = []
        for row in self.rows:
            scores = [cell_of(column, row.scores.get(column)) for column in self.columns]
            rows.append([Cell(row.solver), *scores, *[Cell(", ".join(row.notes))] * has_notes])
        messages = [f"{row.solver}: {row.message}" for row in self.rows if row.message]
        return Table(
            title, f"{self.experiment} {describe(self.point)}", list(map(Head, names)), rows, self.key, messages
        )

    def records(self) -> Iterator[Record]:
        for row in self.rows:
            record: Record = {"experiment": self.experiment, "data": self.data, **self.point, "solver": row.solver}
            record |= {
                "notes": ", ".join([*row.notes, "incomplete"] if self.lack else row.notes),
                "message": row.message,
            }
            for column, value in row.scores.items():
                name = column.name
                record |= {f"{name}_{'median' if column.is_median else 'mean'}": value.average, f"{name}_sd": value.sd}
                record |= {f"{name}_count": value.count, f"{name}_best": value.best}
                record |= {f"{name}_is_bound": value.is_bound} if name in BOUNDED else {}
            yield record


def score(results: Results, suboptimality: float) -> list[Block]:
    finals, specs = final_solves(results, suboptimality), column_specs(results)
    declared = [name for spec in specs for name in spec.names if name in finals]
    medians = {name for spec in specs if spec.average == "median" for name in spec.names}
    names = dict.fromkeys([*results.metrics, "rank", "seconds", _arrival(suboptimality), *declared])
    columns = [Column.of(results, name, name in medians) for name in names]
    blocks = []
    for point, at_point in split_by(finals, results.swept):
        jobs = with_solutions(at_point)
        repeats, scores = jobs["repeat"].nunique(), {column: scores_in(jobs, column) for column in columns}
        rows = []
        for label, own in jobs.groupby("label", sort=False):
            own_scores = {column: scores[column][label] for column in columns if label in scores[column]}
            rows.append(Line(label, own_scores, notes_on(own, repeats, columns), message_of(own)))
        shown = [column for column in columns if scores[column]]
        key = key_to((jobs, column, scores[column]) for column in shown)
        if jobs["is_best_found"].any():
            key.append("An objective of your own is measured from the best value that any race found.")
        blocks.append(Block(results.name, point, results.title(jobs["data"]), repeats, results.lack, shown, rows, key))
    return blocks


def final_solves(results: Results, suboptimality: float) -> pd.DataFrame:
    """With all that a table may show of them. One that has no result has no values."""
    declared, arrival = declared_columns(results), _arrival(suboptimality)
    finals = results.finals.assign(edge=_at_edge(results), processed_by=_postprocesses(results), **declared)
    finals[arrival] = time_to_suboptimality(results, suboptimality)
    metrics = [
        name for name in finals if name.startswith(PARTS) or name in results.manifest["config"].get("metrics", ())
    ]
    values = dict.fromkeys([*metrics, "objective", "gap", "rank", "seconds", "iterations", arrival, *declared])
    finals.loc[finals["status"].isin(NO_RESULT), list(values)] = np.nan
    # Or a rate of success would be that of the repeats that went well.
    finals.loc[
        finals["status"].isin(["diverged", "failed"]), [name for name in metrics if name.endswith("_success")]
    ] = 0
    return finals


def _arrival(suboptimality: float) -> str:
    return ARRIVAL + np.format_float_scientific(suboptimality, trim="-", exp_digits=1)


def _postprocesses(results: Results) -> pd.Series:
    entries = [entry for entry in results.manifest["config"].get("solvers") or [] if isinstance(entry, dict)]
    named = {entry.get("label"): entry.get("postprocess") for entry in entries}
    names = results.finals["solver"].map(lambda label: named.get(label) or "").astype(str)
    for key in results.swept:  # the manifest has only the first sweep point's
        names += results.finals[key] if key.endswith("postprocess") else ""
    return names


def _at_edge(results: Results) -> pd.Series:
    """Whether each final solve is at an end of its grid, be that its own or the one it was tuned with."""
    path = results.summary[results.summary["phase"] == "path"]
    last = path.groupby(results.job)["step"].transform("max")
    edges = path[path["selected"] & (last > 0) & ((path["step"] == 0) | (path["step"] == last))]

    finals = results.finals

    def among(rows: pd.DataFrame, keys: list[str]) -> pd.Series:
        own = finals.assign(solver=finals["chosen_by"].mask(finals["chosen_by"] == "", finals["solver"]))
        matched = own[keys].merge(rows[keys].drop_duplicates(), how="left", indicator=True)
        return (matched["_merge"] == "both").set_axis(finals.index)

    # Older folders do not say whose path chose.
    borrowed = among(edges.dropna(subset="lambda"), [*results.swept, "run", "repeat", "problem", "lambda"])
    return among(edges, results.job) | (borrowed & ~among(path, results.job))


def notes_on(own: pd.DataFrame, repeats: int, columns: Sequence[Column]) -> list[str]:
    """What a solver's averages in these columns hide."""
    counts = dict(own["status"][own["status"] != "converged"].value_counts(sort=False))
    counts["missing"] = repeats - len(own)
    counts["grid edge"] = own["edge"].sum()
    if any("seconds" in column.name for column in columns):
        counts["busy machine"] = (own["cpu_share"] < STARVED).sum()
    if any(column.kind == "effort" for column in columns):
        counts["no race"] = ((own["phase"] != "race") & ~own["status"].isin(NO_RESULT)).sum()
    for column in columns:
        if column.kind == "arrival":
            counts[f"short of {column.name.removeprefix(ARRIVAL)}"] = np.isinf(own[column.name]).sum()
    return [note if count == repeats else f"{note} {count}/{repeats}" for note, count in counts.items() if count]


def message_of(own: pd.DataFrame) -> str:
    return next(filter(None, own["message"][own["status"].isin(NO_RESULT)]), "")
