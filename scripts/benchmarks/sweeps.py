"""What the runner costs on many small jobs, and what two workers give. Run it on an idle machine with two cores."""

import itertools
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from loopback_cluster import loopback_cluster
from measuring import seconds

TINY_JOBS = 10_000
TINY = f"""
dataset: {{loader: synthetic, size: 5, rank: 1, fraction: 0.9}}
split: {{train: 1}}
lambdas: {{values: 0.5}}
solvers: [{{name: soft-impute, ranks: 1}}]
stop: {{max_iter: 1}}
optimum: false
repeats: {TINY_JOBS}
"""
SWEEP_JOBS = 48
ROUNDS = 3
SWEEP = """
dataset: {loader: synthetic, size: 600, noise: 1, fraction: 0.2}
lambdas: {fractions: 0.25}
solvers: [soft-impute]
stop: {gap: 1e-12, max_iter: 40}
optimum: false
"""


def start(config: Path, out: str, *options: str) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-m", "mcbench", "run", str(config), "--out", out, "--threads", "1", *options]
    return subprocess.Popen(command, cwd=config.parent, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def finish(*processes: "subprocess.Popen[bytes]") -> None:
    if any([process.wait() for process in processes]):  # noqa: C419  (all must be waited for)
        raise RuntimeError("a run failed")


def overhead(folder: Path) -> None:
    (config := folder / "tiny.yaml").write_text(TINY)
    first, again = (seconds(lambda: finish(start(config, "out"))) for _ in range(2))
    files = (folder / "out/tiny/jobs").iterdir()
    inside = sum(json.loads(json.loads(file.read_text())[1])["seconds"] for file in files)
    each, working = 1e3 * first / TINY_JOBS, 1e3 * inside / TINY_JOBS
    print(f"{TINY_JOBS:,} tiny jobs: {each:.1f} ms each, of which {working:.1f} to make the data, solve and judge")
    print(f"the finished rerun: {again:.1f} s")


def workers(folder: Path) -> None:
    (config := folder / "sweep.yaml").write_text(SWEEP)
    half, whole = (["--set", f"repeats={count}"] for count in (SWEEP_JOBS // 2, SWEEP_JOBS))
    folders = map(str, itertools.count())

    def independent() -> None:
        finish(start(config, next(folders), *half), start(config, next(folders), *half, "--set", "seed=1"))

    def together(*options: str) -> None:
        finish(start(config, next(folders), *whole, *options))

    def on_dask() -> float:
        with loopback_cluster(folder, workers=2) as address:
            return seconds(lambda: together("--scheduler", address))

    # They take turns, so that a slow spell of the machine falls on all.
    rounds = [(seconds(independent), on_dask(), seconds(lambda: together("--jobs", "2"))) for _ in range(ROUNDS)]
    apart, dask, local = np.transpose(rounds)
    print(f"{SWEEP_JOBS} jobs take two independent processes {', '.join(f'{time:.1f} s' for time in apart)}")
    for name, times in ("--jobs 2", local), ("two Dask workers", dask):
        each = ", ".join(f"{share:.0%}" for share in apart / times)
        print(f"{name}: {apart.sum() / times.sum():.0%} of their rate ({each})")


if __name__ == "__main__":
    for part in overhead, workers:
        if len(sys.argv) == 1 or part.__name__ in sys.argv:
            with TemporaryDirectory() as scratch:
                part(Path(scratch))
