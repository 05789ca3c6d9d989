"""A table's content: for each sweep point and solver, mean and sd over the repeats."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mcbench.report.results.experiment import AT_A_LIMIT, NO_RESULT, STARVED, TIMES, Results, split_by
from mcbench.report.results.suboptimality import split_by_objective, time_to_suboptimality
from mcbench.report.tables.columns import column_specs, declared_columns
from mcbench.report.tables.significance import LEAST_PAIRS, best_and_tied

CONVEX = r", (?:nuclear|exact-fit)\b(?!.*surrogate)"  # in the summary's `problem`
NEARLY_OPTIMAL = 1e-2  # a duality gap at which a rank cap has not changed the problem


@dataclass(frozen=True)
class Score:
    average: float
    sd: float  # NaN beside a median
    count: int
    best: bool
    is_bound: bool  # a time of solves that were stopped before they had ended


@dataclass(frozen=True)
class Line:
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
    medians: set[str]  # the columns that are not means
    rows: list[Line]
    key: list[str]  # what its marks stand for


def score(results: Results, suboptimality: float) -> list[Block]:
    target = np.format_float_scientific(suboptimality, trim="-", exp_digits=1)
    arrival = f"seconds_to_{target}"
    declared = declared_columns(results)
    finals = results.finals.assign(edge=_at_edge(results), postprocess=_postprocesses(results), **declared)
    finals[arrival] = time_to_suboptimality(results, suboptimality)
    columns = list(dict.fromkeys([*results.metrics, "rank", "seconds", arrival, *declared]))
    finals.loc[finals["status"].isin(NO_RESULT), columns] = np.nan

    medians = {name for spec in column_specs(results) if spec.average == "median" for name in spec.names}

    blocks = []
    for point, jobs in split_by(finals, results.swept):
        repeats, best = jobs["repeat"].nunique(), defaultdict[str, set[str]](set)
        samples = [own for _, own in split_by(jobs, ["sample"])]
        for own in samples:
            for name, labels in _marks(results, own, arrival, medians).items():
                best[name] |= labels

        rows = []
        for label, own in jobs.groupby("label", sort=False):
            notes = _notes(own, repeats)
            values = {name: own[name].dropna() for name in columns}
            # A mean over the repeats that got there would flatter the solver.
            if (short := np.isinf(values[arrival]).sum()) > 0:
                notes.append(_tally(f"short of {target}", short, repeats))
            if np.isfinite(values[arrival]).sum() < len(values["seconds"]):
                del values[arrival]
            is_cut = bool(own["status"].isin(AT_A_LIMIT).any())
            scores = {
                name: Score(*_averaged(v, name in medians), len(v), label in best[name], is_cut and name in TIMES)
                for name, v in values.items()
                if len(v)
            }
            message = next(filter(None, own["message"][own["status"].isin(NO_RESULT)]), "")
            rows.append(Line(label, scores, notes, message))
        shown = [name for name in columns if any(name in row.scores for row in rows)]
        title, key = results.title(jobs["data"]), _key(rows, samples, medians)
        blocks.append(Block(results.name, point, title, repeats, results.lack, shown, medians, rows, key))
    return blocks


def _averaged(values: pd.Series, is_median: bool) -> tuple[float, float]:
    if is_median:
        return values.median(), np.nan
    return values.mean(), values.std() if np.isfinite(values).all() else np.nan


def _marks(results: Results, jobs: pd.DataFrame, arrival: str, medians: set[str]) -> dict[str, set[str]]:
    """For each column, the labels that get a mark among jobs that met the same entries."""
    if jobs["label"].nunique() == 1:
        return {}

    def best(rows: pd.DataFrame, name: str, alike: Iterable[pd.DataFrame] = ()) -> set[str]:
        is_time = name not in results.metrics
        costs = _costs(rows, name, alike, not is_time and results.is_higher_better(name))
        return best_and_tied(costs.median().to_frame().T if name in medians else costs, by_ratio=is_time)

    alike = _one_solution(jobs)
    marks = {name: best(jobs, name, alike) for name in results.metrics}
    # Stopping early, or starting warm, is no way to be the fastest.
    marks["seconds"] = best(_always(jobs, (jobs["status"] == "converged") & (jobs["phase"] == "race")), "seconds")
    arrived = _always(jobs, np.isfinite(jobs[arrival]))
    rivals = [group for group in split_by_objective(jobs) if group["label"].nunique() > 1]
    return marks | {arrival: set().union(*(best(arrived[arrived.index.isin(g.index)], arrival) for g in rivals))}


def _key(rows: list[Line], samples: list[pd.DataFrame], medians: set[str]) -> list[str]:
    """`{}` stands for the mark's name."""
    marked = {name for row in rows for name, value in row.scores.items() if value.best}
    sentences = []
    if marked - medians and max(jobs["repeat"].nunique() for jobs in samples) >= LEAST_PAIRS:
        sentences.append("{}: the best mean, and those that a paired t-test at 95% cannot tell from it.")
    elif marked - medians:
        sentences.append(f"{{}}: the best mean. No test was run, since that needs {LEAST_PAIRS} repeats.")
    if marked & medians:
        sentences.append("{} in a column of medians: the best, with no test.")
    if marked and len(samples) > 1:
        sentences.append("Only solvers that met the same entries are compared.")
    if marked and any(group["label"].nunique() > 1 for jobs in samples for group in _one_solution(jobs)):
        sentences.append("Solvers that reached the same convex optimum tie on accuracy.")
    if any(value.is_bound for row in rows for value in row.scores.values()):
        sentences.append("≥: a limit stopped the solve, so it needs longer.")
    return sentences


def _always(jobs: pd.DataFrame, holds: pd.Series) -> pd.DataFrame:
    """The jobs of the solvers for which something holds in every repeat."""
    return jobs[holds.groupby(jobs["label"]).transform("all")]


def _costs(jobs: pd.DataFrame, column: str, alike: Iterable[pd.DataFrame], higher: bool) -> pd.DataFrame:
    """By repeat and label. Converged solves that are `alike` share their mean, which one stopped short cannot beat."""
    costs = jobs[column].replace([np.inf, -np.inf], np.nan) * (-1 if higher else 1)
    for group in alike:
        own, converged = costs[group.index], group["status"] == "converged"
        shared = own.where(converged).groupby(group["repeat"]).transform("mean")
        costs[group.index] = own.mask(converged | (own < shared), shared)
    return jobs.assign(cost=costs).pivot(index="repeat", columns="label", values="cost")


def _one_solution(jobs: pd.DataFrame) -> list[pd.DataFrame]:
    """Groups of solves of one convex problem at one lambda, whose errors differ only by where they stopped."""
    is_capped = (jobs["rank"] >= jobs["max_rank"]) & ~(jobs["gap"] <= NEARLY_OPTIMAL)
    convex = jobs[jobs["problem"].str.contains(CONVEX) & ~is_capped & jobs["best_iteration"].isna()]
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
    counts["busy machine"] = (own["cpu_share"] < STARVED).sum()
    counts["no race"] = ((own["phase"] != "race") & ~own["status"].isin(NO_RESULT)).sum()
    return [_tally(note, count, repeats) for note, count in counts.items() if count]


def _tally(note: str, count: int, repeats: int) -> str:
    return note if count == repeats else f"{note} {count}/{repeats}"
