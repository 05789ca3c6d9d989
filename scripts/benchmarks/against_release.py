"""This checkout against an earlier one, through their commands, and what a path and all of Netflix's size cost.

Usage: python scripts/benchmarks/against_release.py EARLIER_CHECKOUT [PART...]. scripts/speed.py calls it.
"""

import os
import resource
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import yaml
from measuring import RATINGS, generated, judged, netflix_shape, real_million, seconds, solve

from mcbench.datasets.loaders.movielens import MovieLens
from mcbench.datasets.sources.folders import find_folders
from mcbench.datasets.split import Split
from mcbench.linalg.threads import use_threads
from mcbench.solving.stop import Stop

CHECKOUTS = {"now": Path(__file__).parents[2], "before": Path(sys.argv[1]).absolute()}
ACCURATE = {"offsets": 8, "count_weight": 0.5, "row_pattern": 0.6, "column_pattern": 0.6}
MILLION = {"loader": "table", "path": "train.csv"}
THREADS = 2
TURNS = ("now", "before", "now")  # so that a slow spell of the machine falls on both sides


def now_and_before(turns: list[float]) -> tuple[float, float]:
    """Each side's seconds, from those of the `TURNS`."""
    now, before, again = turns
    return (now + again) / 2, before


def command(side: str, *arguments: str) -> float:
    """Its seconds by the wall clock."""
    line, place = [sys.executable, "-m", "mcbench", *arguments], os.environ | {"PYTHONPATH": str(CHECKOUTS[side])}
    return seconds(partial(subprocess.run, line, env=place, check=True, capture_output=True))


def traced(side: str, threads: int, lam: float, **config: Any) -> tuple[pd.DataFrame, float]:
    config |= {"split": {"train": 1}, "normalize": "zscore", "lambdas": {"values": lam}, "race": False}
    Path("one.yaml").write_text(yaml.safe_dump(config | {"solvers": ["certified-als"]}))
    wall = command(side, "run", "one.yaml", "--out", side, "--force", "--threads", str(threads))
    return pd.read_csv(next(Path(side, "one/traces").iterdir())), wall


def compared(ends: list[pd.Series]) -> str:
    """`ends` has the row of its trace at which each turn arrived."""
    now, before = now_and_before([end.seconds for end in ends])
    return (
        f"{now:.3g} s in {ends[0].iteration} iterations, "
        f"against {before:.3g} s in {ends[1].iteration}: {before / now:.2f}x"
    )


def prepare() -> None:
    """Write the real million's two parts, and let both sides compile their kernels."""
    data = judged(MovieLens(variant="1m-ais"), Split(train=0.9, test=0.1), "none").dataset
    assert data.test
    for name, part in ("train", data.train), ("test", data.test):
        frame = pd.DataFrame({"user": part.indices[0], "film": part.indices[1], "rating": part.values})
        frame.to_csv(f"{name}.csv", index=False)
    frame[["user", "film"]].to_csv("pairs.csv", index=False)
    frame.head(3000).to_csv("few.csv", index=False)
    for side in CHECKOUTS:
        command(side, "complete", "few.csv", "--pairs", "few.csv", "-o", "filled.csv")


def to_a_gap(title: str, lam: float, problem: dict[str, float]) -> None:
    runs = [traced(side, 1, lam, dataset=MILLION, problem=problem, stop={"gap": 1e-3}) for side in TURNS]
    ends = [trace.iloc[-1] for trace, _ in runs]
    wall, wall_before = now_and_before([wall for _, wall in runs])
    print(
        f"{title}, rank {ends[0]['rank']}, to a gap of 1e-3: {compared(ends)}.",
        f"The whole command: {wall:.3g} s against {wall_before:.3g} s",
    )


def plain() -> None:
    to_a_gap("The plain problem", 22, {})


def accurate() -> None:
    to_a_gap("The accurate model", 24, ACCURATE)


def complete() -> None:
    walls, errors = [], []
    for side in TURNS:
        walls.append(command(side, "complete", "train.csv", "--pairs", "pairs.csv", "-o", "filled.csv"))
        misses = pd.read_csv("filled.csv").iloc[:, -1] - pd.read_csv("test.csv")["rating"]
        errors.append(np.sqrt(np.mean(misses**2)))
    now, before = now_and_before(walls)
    print(f"complete: {now:.3g} s against {before:.3g} s: {before / now:.2f}x.", end=" ")
    print(f"Test RMSE {errors[0]:.4f} against {errors[1]:.4f}")


def fifty_million() -> None:
    dataset = {"loader": "synthetic-ratings", "size": list(netflix_shape(50_000_000)), "entries": 50_000_000}
    traces = [traced(side, THREADS, 195, dataset=dataset, stop={"rel_change": 2e-6})[0] for side in TURNS]
    lowest = min(trace.objective.min() for trace in traces)
    ends = [trace[trace.objective <= lowest * (1 + 1e-6)].iloc[0] for trace in traces]
    print(
        f"50 million, rank {ends[0]['rank']}, to 1e-6 over the lowest objective (of gap {traces[0].gap.min():.1e}):",
        compared(ends),
    )


def path() -> None:
    problem, stop = real_million().at(22), Stop(gap=1e-3)

    def along(lambdas: list[float]) -> float:
        model, total = problem.zero(), 0.0
        for lam in lambdas:
            outcome = solve("certified-als", problem.at(lam), stop, model)
            model, total = outcome.model, total + outcome.trace[-1]["seconds"]
        return total

    lambdas = np.geomspace(0.95 * problem.lambda_max, problem.lam, 20).tolist()
    with use_threads(1):
        total, cold = np.median([(along(lambdas), along(lambdas[-1:])) for _ in range(3)], axis=0)
    print(f"A path of 20 lambdas down to 22, each to a gap of 1e-3: {total:.3g} s, or {total / cold:.2f} cold solves")


def netflix() -> None:
    began = time.perf_counter()
    with use_threads(THREADS):
        problem = generated(RATINGS).at(265)
        made = time.perf_counter()
        last = solve("certified-als", problem, Stop(gap=1e-3)).trace[-1]
    print(
        f"100 million, rank {last['rank']}, to a gap of {last['gap']:.1e}: {time.perf_counter() - made:.0f} s with",
        f"the certificates, {last['seconds']:.0f} s without, and {made - began:.0f} s to generate;",
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9:.1f} GB",
    )


if __name__ == "__main__":
    chosen = sys.argv[2:] or ["plain", "accurate", "complete", "path", "fifty_million", "netflix"]
    with TemporaryDirectory() as scratch:
        os.environ["MCBENCH_DATA"] = str(find_folders(None, Path()).data.absolute())
        os.chdir(scratch)
        prepare()
        for name in chosen:
            globals()[name]()
            sys.stdout.flush()
