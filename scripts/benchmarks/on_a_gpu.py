"""The GPU against the CPU, on generated ratings in Netflix's shape and on the real million. scripts/gpu.py calls it.

An argument scales the generated data down, for a small card.
"""

import math
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml
from measuring import RATINGS, USERS, generated, medians, real_million, seconds, seconds_within, solve

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.device import choose_device, find_gpu
from mcbench.linalg.threads import use_threads
from mcbench.solving.solve import Outcome
from mcbench.solving.stop import Stop

GPU = choose_device("cuda")
SHARE = float(sys.argv[1]) if len(sys.argv) > 1 else 1.0
OURS = "certified-als"


def ratings(entries: int, lam: float) -> MatrixProblem:
    return generated(round(SHARE * entries)).at(lam * SHARE**0.4)


def placed(problem: MatrixProblem) -> MatrixProblem:
    problem = problem.to(GPU)
    _ = problem.data.pattern().T
    return problem


def on_gpu(name: str, problem: MatrixProblem, stop: Stop) -> Outcome:
    """The second of two solves, since the first compiles CuPy's own kernels."""
    solve(name, problem, stop)
    return solve(name, problem, stop)


def against_cpu(name: str, problem: MatrixProblem, *threads: int) -> None:
    certified = on_gpu(OURS, there := placed(problem), Stop(gap=1e-4))
    last = certified.trace[-1]
    print(f"{len(problem.data):,} ratings, rank {last['rank']}: {OURS} takes {last['seconds']:.3g} s to a gap of 1e-4")
    optimum, stop = last["objective"], Stop(suboptimality=1e-6, every_iteration=True)
    solve(name, there, stop, optimum=optimum)
    own = seconds_within(solve(name, there, stop, optimum=optimum), optimum, 1e-6)
    for count in threads:
        with use_threads(count):
            theirs = seconds_within(solve(name, problem, stop, optimum=optimum), optimum, 1e-6)
        print(f"  {name} to 1e-6: {own:.3g} s, and {theirs:.3g} s on {count} threads: {theirs / own:.3g}x")


def all_of_netflix() -> None:
    import cupy

    GPU.release()
    problem = placed(ratings(RATINGS, 265))
    outcome = on_gpu(OURS, problem, Stop(gap=1e-4))
    last, bound = outcome.trace[-1], seconds(partial(problem.lower_bound, outcome.model))
    print(f"{len(problem.data):,} ratings, rank {last['rank']}: {last['seconds']:.3g} s to a gap of 1e-4,", end=" ")
    print(f"{bound:.3g} s for a certificate, {cupy.get_default_memory_pool().total_bytes() / 1e9:.1f} GB")

    def one_pass(rank: int) -> None:
        GPU.product(problem.data.pattern().by_row, values, blocks[rank])
        GPU.wait()

    values, rng = problem.data.values.astype(np.float32), np.random.default_rng(0)
    blocks = {rank: GPU.put(rng.standard_normal((problem.data.shape[1], rank), np.float32)) for rank in (128, 500)}
    narrow, wide = medians(*(partial(one_pass, rank) for rank in blocks))
    deep = solve(OURS, problem.at(problem.lam / 3, 500), Stop(max_iter=6)).trace[-1]
    print(f"At rank {deep['rank']}, six iterations take {deep['seconds']:.3g} s.", end=" ")
    print(f"A pass at rank 500 costs {wide / 500 / (narrow / 128):.2f}x that at 128, for each column")


def whole_command(folder: Path) -> None:
    size = [f"--users={round(SHARE * USERS)}", f"--entries={round(SHARE * RATINGS)}"]
    subprocess.check_call([sys.executable, Path(__file__).parents[1] / "generate_ratings.py", "netflix", folder, *size])
    lam = 265 * SHARE**0.4 * math.sqrt(0.9)
    config = {
        "dataset": {"loader": "netflix", "path": "netflix"},
        "split": {"train": 0.9, "valid": 0.1},
        "normalize": "zscore",
        "lambdas": {"values": {"from": 4 * lam, "to": lam, "num": 10}},
        "solvers": [OURS],
        "stop": {"gap": 1e-4, "max_iter": 50},
        "race": False,
    }
    (path := folder / "path.yaml").write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "mcbench", "run", str(path), "--out", str(folder), "--device", "cuda", "--force"]
    first, again = (seconds(partial(subprocess.run, command, check=True, capture_output=True)) for _ in range(2))
    print(f"A whole command with a path of 10 lambdas: {again:.0f} s from cached data, and {first:.0f} s at first")


def real_objectives() -> None:
    problem, stop = real_million(0.5), Stop(gap=1e-4)
    problem = problem.at(0.3 * problem.lambda_max)
    for name in OURS, "ais-impute", "soft-impute":
        with use_threads(2):
            here, there = (solve(name, each, stop).trace[-1] for each in (problem, placed(problem)))
        print(f"The real million, {name}: objective {there['objective']:.3f} at rank {there['rank']},", end=" ")
        print(f"and {here['objective']:.3f} at rank {here['rank']} on the CPU")


if __name__ == "__main__":
    print(find_gpu()[0])
    against_cpu(OURS, ratings(50_000_000, 195), 2, 16)
    against_cpu("ais-impute", ratings(10_000_000, 110), 2)
    all_of_netflix()
    GPU.release()
    with TemporaryDirectory() as scratch:
        whole_command(Path(scratch))
    real_objectives()
