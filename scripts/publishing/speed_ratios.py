"""Print how many times longer than certified-als each rival took in these result folders.

A rival on the same problem is timed to a suboptimality, and one with a model of its own to its best score.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from mcbench.report.results.experiment import load
from mcbench.report.results.suboptimality import with_suboptimality

OURS = "certified-als"


def seconds_to(trace: pd.DataFrame, target: float, interpolate: bool) -> float:
    """A rival is given the time at which its curve crosses the target, since its budgets are far apart."""
    seconds, excess = trace["seconds"].to_numpy(), trace["relative_suboptimality"].to_numpy()
    if not (excess <= target).any():
        return np.inf
    at = int(np.argmax(excess <= target))
    if not (interpolate and at):
        return float(seconds[at])
    return float(np.interp(np.log(target), np.log(excess[[at, at - 1]]), seconds[[at, at - 1]]))


def to_their_best(races: pd.DataFrame) -> None:
    """Errors count to the rival's best along the way. Lists count to where it ends."""
    is_error = "test_rmse" in races
    column, sign = ("test_rmse", -1) if is_error else ("test_ndcg@10", 1)
    for case, traces in races.groupby("case", sort=False):
        ours, rivals = (traces[(traces["method"] == OURS) == is_ours].groupby("solver") for is_ours in (True, False))
        for label, own in ours:
            print(f"{case}: {label} ends at {own[column].iloc[-1]:.4f} after {own['seconds'].iloc[-1]:.3g} s")
            for rival, trace in rivals:
                goal = trace.iloc[trace[column].argmin() if is_error else -1]
                time = own["seconds"][sign * own[column] >= sign * goal[column]].min()
                told = "never reached" if np.isnan(time) else f"reached in {time:.3g} s, {goal['seconds'] / time:.3g}x"
                print(f"  {rival} has {goal[column]:.4f} after {goal['seconds']:.3g} s: {told}")


def to_the_optimum(races: pd.DataFrame) -> None:
    for case, traces in with_suboptimality(races).groupby("case", sort=False):
        ours = traces[traces["solver"] == OURS]
        print(f"{case}: rank {ours['rank'].iloc[-1]:.0f}")
        for rival, trace in traces[traces["solver"] != OURS].groupby("solver", sort=False):
            last = trace.iloc[-1]
            usual = 1e-4 if case == "10 million" else 1e-6
            target = max(last["relative_suboptimality"], usual) if rival == "cmfrec" else usual
            own, theirs = seconds_to(ours, target, False), seconds_to(trace, target, True)
            if np.isinf(theirs):
                told = f"only at {last['relative_suboptimality']:.1e} after {last['seconds']:.3g} s"
            else:
                told = f"{theirs:.3g} s, {theirs / own:.3g}x"
            print(f"  to {target:.1e}: {OURS} {own:.3g} s; {rival} {told}")


if __name__ == "__main__":
    for results in (load(Path(folder)) for folder in sys.argv[1:]):
        (to_the_optimum if results.name == "speed" else to_their_best)(results.traces.query("phase == 'race'"))
        for _, row in results.summary[results.summary["status"] == "skipped"].iterrows():
            print(f"{row['case']}: {row['solver']} was skipped: {row['message']}")
