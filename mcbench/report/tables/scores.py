"""A table's content: for each sweep point and solver, mean and sd over the repeats."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mcbench.report.results.experiment import NO_RESULT, Results, split_by
from mcbench.report.results.suboptimality import split_by_objective, time_to_suboptimality
from mcbench.report.tables.columns import declared_columns
from mcbench.report.tables.significance import best_and_tied

CONVEX = r", (?:nuclear|exact-fit)\b(?!.*surrogate)"  # in the summary's `problem`
NEARLY_OPTIMAL = 1e-2  # a duality gap at which a rank cap has not changed the problem


@dataclass(frozen=True)
class Score:
    mean: float
    sd: float
    count: int
    best: bool


@dataclass(frozen=True)
class Row:
    solver: str
    scores: dict[str, Score]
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
    columns: list[str]
    rows: list[Row]


def score(results: Results, suboptimality: float) -> list[Block]:
    target = np.format_float_scientific(suboptimality, trim="-", exp_digits=1)
    arrival = f"seconds_to_{target}"
    declared = declared_columns(results)
    finals = results.finals.assign(edge=_at_edge(results), postprocess=_postprocesses(results), **declared)
    finals[arrival] = time_to_suboptimality(results, suboptimality)
    columns = list(dict.fromkeys([*results.metrics, "rank", "seconds", arrival, *declared]))
    finals.loc[finals["status"].isin(NO_RESULT), columns] = np.nan

    blocks = []
    for point, jobs in split_by(finals, results.swept):
        repeats = jobs["repeat"].nunique()
        alike = _one_solution(jobs)
        best = {name: _best(jobs, name, alike, results.is_higher_better(name)) for name in results.metrics}
        # Stopping early, or starting warm, is no way to be the fastest.
        best["seconds"] = _best(_always(jobs, (jobs["status"] == "converged") & (jobs["phase"] == "race")), "seconds")
        arrived = _always(jobs, np.isfinite(jobs[arrival]))
        rivals = [group for group in split_by_objective(jobs) if group["label"].nunique() > 1]
        best[arrival] = set().union(*(_best(arrived[arrived.index.isin(g.index)], arrival) for g in rivals))
        if jobs["label"].nunique() == 1:
            best = {}

        rows = []
        for label, own in jobs.groupby("label", sort=False):
            notes = _notes(own, repeats)
            values = {name: own[name].dropna() for name in columns}
            # A mean over the repeats that got there would flatter the solver.
            if (short := np.isinf(values[arrival]).sum()) > 0:
                notes.append(_tally(f"short of {target}", short, repeats))
            if np.isfinite(values[arrival]).sum() < len(values["seconds"]):
                del values[arrival]
            scores = {
                name: Score(v.mean(), v.std() if np.isfinite(v).all() else np.nan, len(v), label in best.get(name, ()))
                for name, v in values.items()
                if len(v)
            }
            message = next(filter(None, own["message"][own["status"].isin(NO_RESULT)]), "")
            rows.append(Row(label, scores, notes, message))
        shown = [name for name in columns if any(name in row.scores for row in rows)]
        blocks.append(Block(results.name, point, results.title(jobs["data"]), repeats, results.lack, shown, rows))
    return blocks


def _always(jobs: pd.DataFrame, holds: pd.Series) -> pd.DataFrame:
    """The jobs of the solvers for which something holds in every repeat."""
    return jobs[holds.groupby(jobs["label"]).transform("all")]


def _best(jobs: pd.DataFrame, column: str, alike: Iterable[pd.DataFrame] = (), higher: bool = False) -> set[str]:
    """Converged solves that are `alike` share their mean, and one that stopped short cannot beat it."""
    costs = jobs[column].replace([np.inf, -np.inf], np.nan) * (-1 if higher else 1)
    for group in alike:
        own, converged = costs[group.index], group["status"] == "converged"
        shared = own.where(converged).groupby(group["repeat"]).transform("mean")
        costs[group.index] = own.mask(converged | (own < shared), shared)
    return best_and_tied(jobs.assign(cost=costs).pivot(index="repeat", columns="label", values="cost"))


def _one_solution(jobs: pd.DataFrame) -> list[pd.DataFrame]:
    """Groups of solves of one convex problem at one lambda, whose errors differ only by where they stopped."""
    is_capped = (jobs["rank"] >= jobs["max_rank"]) & ~(jobs["gap"] <= NEARLY_OPTIMAL)
    convex = jobs[jobs["problem"].str.contains(CONVEX) & ~is_capped]
    return [group for _, own in convex.groupby("postprocess") for group in split_by_objective(own)]


def _postprocesses(results: Results) -> pd.Series:
    entries = [entry for entry in results.manifest["config"].get("solvers") or [] if isinstance(entry, dict)]
    named = {entry.get("label"): entry.get("postprocess") for entry in entries}
    return results.finals["solver"].map(lambda label: named.get(label) or "")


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


def _notes(own: pd.DataFrame, repeats: int) -> list[str]:
    counts = dict(own["status"][own["status"] != "converged"].value_counts(sort=False))
    counts["missing"] = repeats - len(own)
    counts["grid edge"] = own["edge"].sum()
    counts["no race"] = ((own["phase"] != "race") & ~own["status"].isin(NO_RESULT)).sum()
    return [_tally(note, count, repeats) for note, count in counts.items() if count]


def _tally(note: str, count: int, repeats: int) -> str:
    return note if count == repeats else f"{note} {count}/{repeats}"
