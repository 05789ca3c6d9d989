"""One column of a table: each solver's average over the repeats, and who gets bold type."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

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
    best: bool
    is_bound: bool  # of solves that were stopped before they had ended
    is_apart: bool  # better than one in bold type, but not in its contest


def scores_in(jobs: pd.DataFrame, column: Column) -> dict[str, Score]:
    """By label. Only jobs that met the same entries are compared."""
    scores, sign = {}, -1 if column.is_higher_better else 1
    for _, sample in split_by(jobs, ["sample"]):
        has_rivals = sample["label"].nunique() > 1
        marked = _marked(sample, column) if has_rivals else set()
        averages = _averages(sample, column)
        worst_marked = (sign * averages[list(marked)]).max()
        for label, own in sample.groupby("label", sort=False):
            values = own[column.name].dropna()
            # A mean over the repeats that got there would flatter the solver.
            if values.empty or (column.kind == "arrival" and np.isfinite(values).sum() < own["seconds"].count()):
                continue
            sd = values.std() if np.isfinite(values).all() and not column.is_median else np.nan
            is_bound = column.name in BOUNDED and bool(own["status"].isin(AT_A_LIMIT).any())
            is_apart = label not in marked and not is_bound and bool(sign * averages[label] < worst_marked)
            scores[label] = Score(averages[label], sd, len(values), label in marked, is_bound, is_apart)
    return scores


def key_to(shown: Iterable[tuple[pd.DataFrame, Column, dict[str, Score]]]) -> list[str]:
    """What the marks stand for, from the jobs and scores of each column. `{}` stands for the name of bold type."""
    tests, remarks = [], []
    for jobs, column, scores in shown:
        samples = [own for _, own in split_by(jobs, ["sample"])]
        if any(score.best for score in scores.values()):
            tests.append(_test_of(column, max(own["repeat"].nunique() for own in samples)))
            if len(samples) > 1:
                remarks.append("Only solvers that met the same entries are compared.")
            groups = (group for own in samples if column.kind == "metric" for group in _one_solution(own))
            if any(group["label"].nunique() > 1 for group in groups):
                remarks.append("Solvers that reached the same convex optimum tie on accuracy.")
        if any(score.is_bound for score in scores.values()):
            remarks.append("≥: a limit stopped the solve, so it needs longer.")
        if any(score.is_apart for score in scores.values()):
            remarks.append(
                "In brackets: does not compete, since it lacks a repeat or a race, or is of another problem."
            )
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


def _averages(jobs: pd.DataFrame, column: Column) -> pd.Series:
    return jobs.groupby("label")[column.name].agg("median" if column.is_median else "mean")


def _marked(jobs: pd.DataFrame, column: Column) -> set[str]:
    if column.kind == "fact":
        return set()
    if column.kind == "effort":  # Stopping early, or starting warm, is no way to be the fastest.
        return _best(_always(jobs, (jobs["status"] == "converged") & (jobs["phase"] == "race")), column)
    if column.kind == "arrival":
        arrived = _always(jobs, np.isfinite(jobs[column.name]))
        races = [group for group in split_by_objective(jobs) if group["label"].nunique() > 1]
        return set().union(*(_best(arrived[arrived.index.isin(group.index)], column) for group in races))
    return _best(jobs, column, _one_solution(jobs) if column.kind == "metric" else ())


def _best(jobs: pd.DataFrame, column: Column, alike: Iterable[pd.DataFrame] = ()) -> set[str]:
    """Converged solves that are `alike` share their mean, which one that stopped short cannot beat."""
    own_costs = jobs[column.name].replace([np.inf, -np.inf], np.nan) * (-1 if column.is_higher_better else 1)
    costs = own_costs.copy()
    for group in alike:
        own, converged = costs[group.index], group["status"] == "converged"
        shared = own.where(converged).groupby(group["repeat"]).transform("mean")
        costs[group.index] = own.mask(converged | (own < shared), shared)

    def by_repeat(values: pd.Series) -> pd.DataFrame:
        table = jobs.assign(cost=values).pivot(index="repeat", columns="label", values="cost")
        table = table.loc[:, table.count() == table.count().max()]
        return table.median().to_frame().T if column.is_median else table

    tied = best_and_tied(by_repeat(costs), is_time=column.name.startswith("seconds"))
    # A shared mean is not the one shown, and no mean that is shown may be plain while a worse one is bold.
    means = by_repeat(own_costs).mean()
    return set(means.index[means <= means[list(tied)].max()])


def _always(jobs: pd.DataFrame, holds: pd.Series) -> pd.DataFrame:
    """The jobs of the solvers for which something holds in every repeat."""
    return jobs[holds.groupby(jobs["label"]).transform("all")]


def _one_solution(jobs: pd.DataFrame) -> list[pd.DataFrame]:
    """Groups of solves of one convex problem at one lambda, whose errors differ only by where they stopped."""
    is_capped = (jobs["rank"] >= jobs["max_rank"]) & ~(jobs["gap"] <= NEARLY_OPTIMAL)
    convex = jobs[jobs["problem"].str.contains(CONVEX) & ~is_capped & jobs["best_iteration"].isna()]
    return [group for _, own in convex.groupby("processed_by") for group in split_by_objective(own)]
