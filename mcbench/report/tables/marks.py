"""One column of a table: each solver's average over the repeats, and who gets bold type."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from mcbench.linalg.arrays import Array
from mcbench.report.results.experiment import AT_A_LIMIT, TIMES, Results, split_by
from mcbench.report.results.suboptimality import split_by_objective
from mcbench.report.tables.significance import LEAST_PAIRS, MARGIN, TIME_MARGIN, best_and_tied

CONVEX = r", (?:nuclear|exact-fit)\b(?!.*surrogate)"  # in the summary's `problem`
NEARLY_OPTIMAL = 1e-2  # a duality gap at which a rank cap has not changed the problem
BOUNDED = (*TIMES, "iterations")  # only bounds, for a solve that ended at a limit
ARRIVAL = "seconds_to_"  # and a suboptimality


@dataclass(frozen=True)
class Column:
    name: str
    # An effort is that of a whole race, and an arrival the time to a suboptimality. A fact is no contest.
    kind: Literal["metric", "rate", "effort", "arrival", "fact"]
    is_median: bool = False
    is_higher_better: bool = False

    @classmethod
    def of(cls, results: Results, name: str, is_median: bool = False) -> "Column":
        if name in results.metrics:
            return cls(name, "metric", is_median, results.is_higher_better(name))
        if name in ("seconds", "iterations"):
            return cls(name, "effort", is_median)
        return cls(name, "arrival" if name.startswith(ARRIVAL) else "fact", is_median)

    @property
    def title(self) -> str:
        return ("median " if self.is_median else "") + self.name.replace("_", " ")


@dataclass(frozen=True)
class Score:
    average: float
    sd: float  # NaN beside a median
    count: int
    is_bound: bool  # of solves that were stopped before they had ended
    best: bool = False
    is_apart: bool = False  # better than one in bold type, but not in its contest


def with_solutions(jobs: pd.DataFrame) -> pd.DataFrame:
    """`solution` is the same for solves of one convex problem at one lambda, which differ only in where they stopped.

    It is NaN for a solver that shares its problem with no other.
    """
    is_capped = (jobs["rank"] >= jobs["max_rank"]) & ~(jobs["gap"] <= NEARLY_OPTIMAL)
    convex = jobs[jobs["problem"].str.contains(CONVEX) & ~is_capped & jobs["best_iteration"].isna()]
    groups = [group for _, own in split_by(convex, ["sample", "processed_by"]) for group in split_by_objective(own)]
    solution = pd.Series(np.nan, jobs.index)
    for number, group in enumerate(groups):
        if group["label"].nunique() > 1:
            solution[group.index] = number
    return jobs.assign(solution=solution)


def scores_in(jobs: pd.DataFrame, column: Column) -> dict[str, Score]:
    """By label, of jobs `with_solutions`. Only those that met the same entries are compared."""
    if jobs[column.name].isna().all():
        return {}
    scores, sign = {}, -1 if column.is_higher_better else 1
    for _, sample in split_by(jobs, ["sample"]):
        marked = _marked(sample, column) if sample["label"].nunique() > 1 else set()
        found = {label: _score(sample, rows, column) for label, rows in sample.groupby("label").indices.items()}
        worst_marked = max((sign * score.average for label in marked if (score := found[label])), default=-np.inf)
        for label, score in found.items():
            if score is not None:
                is_apart = label not in marked and not score.is_bound and sign * score.average < worst_marked
                scores[label] = replace(score, best=label in marked, is_apart=is_apart)
    return scores


def _score(jobs: pd.DataFrame, rows: Array, column: Column) -> Score | None:
    values = jobs[column.name].to_numpy(float)[rows]
    values = values[~np.isnan(values)]
    if not len(values):
        return None
    # A mean over the repeats that got there would flatter the solver.
    if column.kind == "arrival" and np.isfinite(values).sum() < jobs["seconds"].iloc[rows].count():
        return None
    has_sd = len(values) > 1 and np.isfinite(values).all() and not column.is_median
    average = np.median(values) if column.is_median else values.mean()
    is_bound = column.name in BOUNDED and bool(jobs["status"].iloc[rows].isin(AT_A_LIMIT).any())
    return Score(float(average), float(values.std(ddof=1)) if has_sd else np.nan, len(values), is_bound)


def key_to(shown: Iterable[tuple[pd.DataFrame, Column, dict[str, Score]]]) -> list[str]:
    """What the marks stand for, from the jobs and scores of each column. `{}` stands for the name of bold type."""
    tests, remarks = [], []
    for jobs, column, scores in shown:
        if any(score.best for score in scores.values()):
            tests.append(_test_of(column, jobs["repeat"].nunique()))
            if jobs["sample"].nunique() > 1:
                remarks.append("Only solvers that met the same entries are compared.")
            if column.kind == "metric" and jobs["solution"].notna().any():
                remarks.append(f"Solvers that reached the same convex optimum tie on accuracy, if within {MARGIN:.0%}.")
        if any(score.is_bound for score in scores.values()):
            remarks.append("≥: a limit stopped the solve, so it needs longer.")
        if any(score.is_apart for score in scores.values()):
            remarks.append("In brackets: does not compete, as it lacks a repeat or a race, or is of another problem.")
    return list(dict.fromkeys([*tests, *remarks]))


def _test_of(column: Column, repeats: int) -> str:
    if column.is_median:
        return "{} in a column of medians: the best, with no test."
    if repeats < LEAST_PAIRS:
        return f"{{}}: the best mean. No test was run, since that needs {LEAST_PAIRS} repeats."
    return (
        f"{{}}: the best mean, and those within {MARGIN:.0%} of it (a time: {TIME_MARGIN:.0%}) "
        "that a paired t-test at 95% cannot tell from it."
    )


def _marked(jobs: pd.DataFrame, column: Column) -> set[str]:
    if column.kind == "fact":
        return set()
    if column.kind == "effort":  # Stopping early, or starting warm, is no way to be the fastest.
        return _best(_always(jobs, (jobs["status"] == "converged") & (jobs["phase"] == "race")), column)
    if column.kind == "arrival":
        arrived = _always(jobs, np.isfinite(jobs[column.name]))
        races = [group for group in split_by_objective(jobs) if group["label"].nunique() > 1]
        return set().union(*(_best(arrived[arrived.index.isin(group.index)], column) for group in races))
    return _best(jobs, column)


def _best(jobs: pd.DataFrame, column: Column) -> set[str]:
    def by_repeat(values: pd.Series) -> pd.DataFrame:
        table = values.set_axis(pd.MultiIndex.from_frame(jobs[["repeat", "label"]])).unstack()
        table = table.loc[:, table.count() == table.count().max()]
        return table.median().to_frame().T if column.is_median else table

    costs = jobs[column.name].replace([np.inf, -np.inf], np.nan) * (-1 if column.is_higher_better else 1)
    if column.kind != "metric" or jobs["solution"].isna().all():
        return best_and_tied(by_repeat(costs), is_time=column.name.startswith("seconds"))
    # Converged solves of one solution share their mean, which one that stopped short cannot beat.
    converged = (jobs["status"] == "converged") & jobs["solution"].notna()
    shared = costs.where(converged).groupby([jobs["solution"], jobs["repeat"]]).transform("mean")
    tied = best_and_tied(by_repeat(costs.mask(converged | (costs < shared), shared)))
    # But a reader sees their own means. Those too must be near the best, and leave no better one plain.
    means = by_repeat(costs).mean()
    limit = min(means[list(tied)].max(), means.min() + MARGIN * abs(means.min()))
    return set(means.index[means <= limit])


def _always(jobs: pd.DataFrame, holds: pd.Series) -> pd.DataFrame:
    """The jobs of the solvers for which something holds in every repeat."""
    return jobs[holds.groupby(jobs["label"]).transform("all")]
