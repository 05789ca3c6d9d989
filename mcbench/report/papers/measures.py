"""The numbers of an experiment that a paper's can be set against."""

import math
from typing import NamedTuple

import pandas as pd

from mcbench.report.papers.published import Place, Statistic
from mcbench.report.results.csv_file import canonical
from mcbench.report.results.experiment import Results
from mcbench.report.tables.columns import declared_columns


class Measure(NamedTuple):
    """A value over the repeats, or the reason why there is none."""

    value: float = math.nan
    lack: str = ""
    solver: str = ""
    at_least: float = 0  # what a solve that was cut short had come to


class Measures:
    def __init__(self, results: Results) -> None:
        summary = results.summary
        modes = summary["ranks"].str.split("x") if "ranks" in summary else summary["solver"].map(lambda _: [])
        # A mode that the problem leaves out has rank 0.
        ranks = {f"rank_{mode + 1}": pd.to_numeric(modes.map(lambda r, m=mode: [*r, 0, 0, 0][m])) for mode in range(3)}
        self._rows = summary.assign(**ranks, **declared_columns(results))
        self._races = results.manifest["config"].get("race", True)
        self._text: dict[str, pd.Series] = {}

    def at(self, place: Place, column: str, statistic: Statistic = "mean", beside: Place | None = None) -> Measure:
        """Over the repeats that it shares with the job `beside` it, so that both have met the same data."""
        if absent := place.keys() - set(self._rows):
            return Measure(lack=f"the results have no column {min(absent)}")
        rows = self._solves(place)
        if beside and beside.keys() <= set(self._rows) and len(others := self._solves(beside)):
            rows = rows[rows["repeat"].isin(others["repeat"])]
        return self._measure(rows, column, statistic)._replace(solver=place.get("solver", ""))

    def _solves(self, place: Place) -> pd.DataFrame:
        """Each job's final solve, unless `place` names a rank limit on its path."""
        rows = self._rows
        keep = rows["phase"] == "path" if "max_rank" in place else rows["final"]
        for key, value in place.items():
            if key not in self._text:
                self._text[key] = rows[key].map(canonical)
            keep = keep & (self._text[key] == value)
        return rows[keep]

    def _measure(self, rows: pd.DataFrame, column: str, statistic: Statistic) -> Measure:
        statuses = set(rows["status"])
        if rows.empty:
            return Measure(lack="no such job")
        if self._races and column in ("seconds", "iterations") and (rows["phase"] == "path").any():
            return Measure(lack="no race")  # and a warm start is no stand-in for one
        if unsolved := statuses & {"failed", "skipped"}:
            return Measure(lack=min(unsolved))
        if "diverged" in statuses:
            return Measure(math.nan)  # which agrees with nothing
        if column not in rows or not pd.api.types.is_numeric_dtype(rows[column]) or rows[column].isna().any():
            return Measure(lack="no such value")
        found = float(rows[column].agg(statistic))
        # A value from along the way is complete, however the solve ended.
        if "timeout" in statuses and "_at_" not in column:
            return Measure(lack="stopped by a time limit", at_least=found)
        return Measure(found)
