"""Print how many times longer than certified-als each rival took in a result folder of the config `speed`."""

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


def main(folder: Path) -> None:
    results = load(folder)
    for case, traces in with_suboptimality(results.traces).groupby("case", sort=False):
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
    for _, row in results.summary[results.summary["status"] == "skipped"].iterrows():
        print(f"{row['case']}: {row['solver']} was skipped: {row['message']}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
