"""How far an objective is from the optimum, and which objectives may be compared at all."""

import numpy as np
import pandas as pd

from mcbench.errors import InputError
from mcbench.report.results.experiment import Results, split_by

SUBOPTIMALITIES = ("suboptimality", "relative_suboptimality")
SAME_LAMBDA = 1e-6  # Two machines find lambda_max, and so lambda, only to rounding.


def with_suboptimality(rows: pd.DataFrame) -> pd.DataFrame:
    """Add both suboptimalities, and for each a column `_floor` under which it is not known.

    `optimum` is a lower bound, so a suboptimality overstates the truth by at most the bound's uncertainty.
    Above twice that uncertainty it is right to within a factor of two. A distance from the best value found is exact.
    """
    size = rows["optimum"].abs()
    uncertainty = size * rows["optimum_gap"].fillna(0).clip(lower=np.finfo(float).eps)
    uncertainty = uncertainty.mask(rows["is_best_found"], 0)
    excess = (rows["objective"] - rows["optimum"]).clip(lower=uncertainty)
    return rows.assign(
        suboptimality=excess,
        suboptimality_floor=2 * uncertainty,
        relative_suboptimality=excess / size,
        relative_suboptimality_floor=2 * uncertainty / size,
    )


def time_to_suboptimality(results: Results, target: float) -> pd.Series:
    """For each race row of the summary, the seconds to its first iterate within `target` of the optimum.

    The time is inf if the race never got there, and NaN if the optimum is not known well enough to tell.
    A race without a trace has only its last iterate to show.
    """
    if not 0 < target < np.inf:
        raise InputError(f"the suboptimality must be a positive number, not {target}.")
    races = results.summary[results.summary["phase"] == "race"]
    iterates = with_suboptimality(pd.concat([results.traces, races], ignore_index=True))
    arrived = iterates[iterates["relative_suboptimality"] <= target]
    first = arrived.groupby(results.solve)["seconds"].min()
    seconds = pd.Series(first.reindex(pd.MultiIndex.from_frame(races[results.solve])).array, races.index)
    last = with_suboptimality(races)
    surely_short = last["relative_suboptimality"] - last["relative_suboptimality_floor"] / 2 > target
    return seconds.mask(seconds.isna() & surely_short, np.inf)


def split_by_objective(rows: pd.DataFrame) -> list[pd.DataFrame]:
    """Group the solvers of one sweep point that have one problem and, repeat by repeat, one lambda."""
    groups: list[tuple[str, pd.Series, list[pd.DataFrame]]] = []
    for key, own in split_by(rows, ["problem", "label"]):
        lambdas = own.groupby("repeat")["lambda"].first().fillna(0)
        for problem, theirs, members in groups:
            if problem == key["problem"] and not ((lambdas / theirs - 1).abs() > SAME_LAMBDA).any():
                members.append(own)
                break
        else:
            groups.append((key["problem"], lambdas, [own]))
    return [pd.concat(members) for _, _, members in groups]


def shortfall(results: Results, rows: pd.DataFrame, by_objective: bool) -> pd.Series:
    """What two races are compared by, such that lower is better: the objective, or else the first metric."""
    if by_objective:
        return rows["objective"]
    metric = results.metrics[0]
    return -rows[metric] if results.is_higher_better(metric) else rows[metric]


def progress_curves(results: Results) -> pd.DataFrame:
    """How each job came to its result in time: its race's iterates, or with no races its path's solves."""
    summary = results.summary
    if (summary["phase"] == "race").any():
        return results.traces[results.traces["phase"] == "race"]
    last = summary["path_seconds_so_far"].where(summary["selected"]).groupby([summary[key] for key in results.job])
    path = summary[summary["path_seconds_so_far"] <= last.transform("max")]
    return path.assign(seconds=path["path_seconds_so_far"])


def seconds_to_one_accuracy(results: Results, first: pd.DataFrame, second: pd.DataFrame) -> tuple[float, float]:
    """From the progress of two jobs on the same entries: the time of each to where the worse of them ends."""
    both = pd.concat([first.iloc[:1], second.iloc[:1]])
    by_objective = (both["phase"] == "race").all() and len(split_by_objective(both)) == 1
    curves = [shortfall(results, rows, by_objective) for rows in (first, second)]
    level = max(curve.iloc[-1] for curve in curves)
    return first["seconds"][curves[0] <= level].iloc[0], second["seconds"][curves[1] <= level].iloc[0]
