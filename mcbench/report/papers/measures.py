"""The numbers of an experiment that a paper's can be set against."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from mcbench.report.papers.published import Place, Statistic
from mcbench.report.papers.tolerance import REAL_SHARE, is_time
from mcbench.report.results.csv_file import canonical
from mcbench.report.results.experiment import Results, is_cut_short, shared_a_machine
from mcbench.report.results.suboptimality import progress_curves, seconds_to_one_accuracy
from mcbench.report.tables.columns import declared_columns

# A column of two jobs: the time of each to the accuracy at which the worse of them ends.
ONE_ACCURACY = "seconds_to_one_accuracy"
LEAST_REPEATS = 3
CERTIFIED = 1e-2  # a duality gap that shows a solve to be near its end


class Basis(NamedTuple):
    """What a measurement rests on, where that limits what may be said of it."""

    repeats: float = math.inf
    cut_short: frozenset[str] = frozenset()  # solvers
    is_shared: bool = False  # a time from a machine that had other work
    is_uneven: bool = False  # a ratio of times at two accuracies

    @classmethod
    def joined(cls, bases: Iterable["Basis"]) -> "Basis":
        repeats, cut_short, is_shared, is_uneven = zip(cls(), *bases, strict=True)
        return cls(min(repeats), frozenset().union(*cut_short), any(is_shared), any(is_uneven))

    @property
    def is_provisional(self) -> bool:
        return self.repeats < LEAST_REPEATS or self.is_shared or self.is_uneven

    def __str__(self) -> str:
        limits = {
            f"some with only {'one repeat' if self.repeats == 1 else 'two repeats'}": self.repeats < LEAST_REPEATS,
            "times from a shared machine": self.is_shared,
            "times to unequal accuracies": self.is_uneven,
            f"cut short: {', '.join(sorted(self.cut_short))}": self.cut_short,
        }
        return "; ".join(words for words, applies in limits.items() if applies)


class Measure(NamedTuple):
    """A value over the repeats, or the reason why there is none."""

    value: float = math.nan
    lack: str = ""
    solver: str = ""
    at_least: float = 0  # what a solve that was cut short had come to
    basis: Basis = Basis()


class Measures:
    def __init__(self, results: Results) -> None:
        self._results, summary = results, results.summary
        # Each fold of a data set is a repeat, though it is swept.
        self._folds = summary["dataset.fold"].nunique() if "dataset.fold" in results.swept else 1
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
            if column == ONE_ACCURACY:
                rivals = others.set_index("repeat", drop=False)
                times = [self._to_one_accuracy(row, rivals.loc[row["repeat"]]) for _, row in rows.iterrows()]
                rows = rows.assign(**{column: np.array(times, float)})
        basis = self._basis(rows, column)
        return self._measure(rows, column, statistic)._replace(solver=place.get("solver", ""), basis=basis)

    def end_alike(self, place: Place, beside: Place) -> bool:
        """Whether two jobs end at about one error, so that their whole times compare."""
        metric = next(iter(self._results.metrics), "")
        first, second = self.at(place, metric, beside=beside), self.at(beside, metric, beside=place)
        return math.isclose(first.value, second.value, rel_tol=REAL_SHARE)

    @cached_property
    def _traces(self) -> dict[tuple[object, ...], pd.DataFrame]:
        return dict(iter(progress_curves(self._results).groupby(self._results.job, sort=False)))

    def _to_one_accuracy(self, *solves: pd.Series) -> float:
        own, rival = (self._traces.get(tuple(solve[self._results.job])) for solve in solves)
        return math.nan if own is None or rival is None else seconds_to_one_accuracy(self._results, own, rival)[0]

    def _basis(self, rows: pd.DataFrame, column: str) -> Basis:
        # Two slow steps are the first chance of `rel_change`, and say little of where the solve would have gone.
        at_once = (rows["status"] == "converged") & (rows["iterations"] <= 2) & ~(rows["gap"] <= CERTIFIED)
        cut_short = frozenset() if "_at_" in column else frozenset(rows["solver"][is_cut_short(rows) | at_once])
        is_shared = is_time(column) and shared_a_machine(rows)
        return Basis(len(rows) * self._folds, cut_short, is_shared)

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
        if self._races and column in ("seconds", "iterations", ONE_ACCURACY) and (rows["phase"] == "path").any():
            return Measure(lack="no race")  # and a warm start is no stand-in for one
        if unsolved := statuses & {"failed", "skipped"}:
            return Measure(lack=min(unsolved))
        if "diverged" in statuses:
            return Measure(math.nan)  # which agrees with nothing
        if column not in rows or not pd.api.types.is_numeric_dtype(rows[column]) or rows[column].isna().any():
            return Measure(lack="no such value")
        found = float(rows[column].agg(statistic))
        # A value from along the way is complete, however the solve ended.
        if "timeout" in statuses and "_at_" not in column and column != ONE_ACCURACY:
            return Measure(lack="stopped by a time limit", at_least=found)
        return Measure(found)
