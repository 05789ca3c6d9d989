"""Load, split and solve generated ratings in Netflix's format, at a hundredth, a tenth and all of its size.

Usage: python scripts/benchmarks/scale.py FOLDER. The files take 2.3 GB there, and are kept for the next time.
"""

import subprocess
import sys
from functools import partial
from pathlib import Path

import yaml
from measuring import seconds

from mcbench.report.results.experiment import load

USERS, ENTRIES = 480_189, 100_480_507
# Each share of the users, with a lambda that gives a rank near 100.
LAMBDAS = {0.01: 21, 0.1: 62, 1.0: 195}


def measure(share: float, folder: Path) -> None:
    if not (folder / "netflix").exists():
        size = [f"--users={round(share * USERS)}", f"--entries={round(share * ENTRIES)}"]
        subprocess.check_call(
            [sys.executable, Path(__file__).parents[1] / "generate_ratings.py", "netflix", folder, *size]
        )
    config = {
        "dataset": {"loader": "netflix", "path": "netflix"},
        "split": {"train": 0.5, "test": 0.5},  # as in AIS-Impute's Table 7
        "normalize": "zscore",
        "lambdas": {"values": LAMBDAS[share]},
        "solvers": ["certified-als"],
        "stop": {"gap": 1e-3},
        "optimum": False,
    }
    (folder / "scale.yaml").write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "mcbench", "run", str(folder / "scale.yaml"), "--out", str(folder), "--force"]
    wall = seconds(partial(subprocess.check_call, command, stdout=subprocess.DEVNULL))
    results = load(folder / "scale")
    race, steps = results.summary.iloc[0], results.traces.tail(4)
    iteration = (steps["seconds"].diff() / steps["iteration"].diff()).median()
    print(f"{share * ENTRIES:,.0f} ratings: {race['status']}, rank {race['rank']:.0f}, gap {race['gap']:.1e};", end=" ")
    print(f"{wall:.0f} s in all, {race['seconds']:.1f} s to solve, {iteration:.2f} s for a late iteration,", end=" ")
    print(f"{race['peak_memory_mb']:,.0f} MB", flush=True)


if __name__ == "__main__":
    for each in LAMBDAS:
        measure(each, Path(sys.argv[1], f"{each:g}"))
