"""Speed and memory of the tensor solvers: `python scripts/benchmarks/tensors.py latent|memory`.

Each part is one run of the harness on one thread. It exits with 1 if a target is missed.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

TWO_MODES = [1, 1, 0]
MOST_MB = 4000


def run(config: dict[str, Any]) -> pd.DataFrame:
    """The races, from a process of their own, so that its peak memory is theirs."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "benchmark.yaml")
        path.write_text(yaml.safe_dump({"optimum": False, **config}))
        command = [sys.executable, "-m", "mcbench", "run", str(path), "--out", folder, "--threads", "1"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        summary = pd.read_csv(Path(folder, "benchmark", "summary.csv"))
        traces = pd.concat(map(pd.read_csv, Path(folder, "benchmark", "traces").glob("*.csv")))
    # A gap can lag behind the objective, so this is the kinder measure for a solver that certifies late.
    near = traces[traces["objective"] <= (1 + 1e-4) * traces["objective"].min()]
    return summary.set_index("solver").assign(seconds_to_best=near.groupby("solver")["seconds"].min())


def is_faster(races: pd.DataFrame, fast: str, target: float, errors: str) -> bool:
    """Whether `fast` converged, and beat every other solver by the target."""
    races = races.assign(ratio=races["seconds"] / races.loc[fast, "seconds"])
    shown = ["status", "iterations", "seconds", "ratio", "seconds_to_best", "objective", "gap", "ranks", errors]
    print(races[shown].to_string())
    print("seconds_to_best is the time to within 1e-4 of the lowest objective.")
    print(f"A ratio is a lower bound where the status is not converged. The target is {target}.")
    return bool(races.loc[fast, "status"] == "converged" and (races["ratio"].drop(fast) >= target).all())


def latent(seconds: float) -> bool:
    """AIS-Impute's Table 10 at m = 2000, at about the smallest lambda that keeps the true ranks, to a gap of 1e-4."""
    sampling = {"relative_noise": 0.05, "m_log_m": 45, "valid_ratio": 0.5}
    config = {
        "dataset": {"loader": "synthetic-tucker", "size": 2000, "depth": 3, **sampling},
        "problem": {"structure": "latent", "mode_weights": TWO_MODES},
        "lambdas": {"fractions": 0.008},
        "solvers": ["certified-als", "ais-impute"],
        "postprocess": "unshrink",
        "metrics": ["relative_error"],
        "stop": {"gap": 1e-4, "max_seconds": seconds},
    }
    return is_faster(run(config), "certified-als", 3, "test_relative_error")


def memory(seconds: float) -> bool:
    """A generated tensor of YouTube's shape and count, divided as the papers divide that."""
    solvers = [
        {"name": "certified-als"},
        {"name": "ais-impute"},
        {"name": "tcnr", "problem": {"structure": "overlapped", "penalty": "capped-l1"}},
    ]
    config = {
        "dataset": {"loader": "synthetic-tucker", "size": 15088, "depth": 5, "entries": 27_257_790, "noise": 0.1},
        "split": {"train": 0.5, "valid": 0.25, "test": 0.25},
        "problem": {"structure": "latent", "mode_weights": TWO_MODES},
        "lambdas": {"fractions": 0.05},
        "stop": {"gap": 1e-3, "rel_change": 1e-4, "max_seconds": seconds},
    }
    races = pd.concat(run({**config, "solvers": [solver]}) for solver in solvers)
    print(races[["status", "iterations", "seconds", "gap", "ranks", "test_rmse", "peak_memory_mb"]].to_string())
    print(f"The target is {MOST_MB} MB.")
    return bool(races["status"].isin(["converged", "timeout"]).all() and (races["peak_memory_mb"] < MOST_MB).all())


if __name__ == "__main__":
    parts = {part.__name__: part for part in (latent, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seconds", type=float, default=600, help="the time limit of each solve")
    arguments = parser.parse_args()
    sys.exit(0 if parts[arguments.part](arguments.seconds) else 1)
