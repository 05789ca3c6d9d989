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
    Above twice that uncertainty it is right to within a factor of two.
    """
    size = rows["optimum"].abs()
    uncertainty = size * rows["optimum_gap"].fillna(0).clip(lower=np.finfo(float).eps)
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
