"""Kill a run, or the process that does its jobs, at random moments, and check that nothing is lost or doubled.

Usage: python scripts/benchmarks/kill_runs.py [KILLS]. The default of 100 takes about three minutes. It needs `fork`.
"""

import io
import multiprocessing
import random
import sys
import time
from contextlib import redirect_stderr, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import psutil

from mcbench.config.experiment import load_experiment
from mcbench.report.results.experiment import load
from mcbench.runner.job import checkpoint
from mcbench.runner.run import Run

CONFIG = """
dataset: {loader: synthetic, size: 40, rank: 2, noise: 0.5, fraction: 0.4, valid_ratio: 0.5}
lambdas: {fractions: [0.6, 0.3, 0.15, 0.05]}
solvers: [ais-impute, certified-als]
repeats: 20
"""
UNSTEADY = ["seconds", "path_seconds", "peak_memory_mb", "jobs", "file"]


def run(config: Path, out: Path) -> None:
    with redirect_stderr(io.StringIO()):
        Run(load_experiment(config), out, None, threads=1).execute()


def kill_once(config: Path, out: Path, rng: random.Random) -> tuple[bool, bool]:
    """Whether the kill met a living process, and whether the run had ended by then."""
    caller = multiprocessing.get_context("fork").Process(target=run, args=(config, out))
    caller.start()
    time.sleep(rng.uniform(0, 1.5))
    has_hit = False
    with suppress(psutil.Error, IndexError):
        if caller.is_alive() and rng.random() < 0.3:
            psutil.Process(caller.pid).children()[0].kill()
            has_hit = True
            time.sleep(rng.uniform(0, 0.3))
    has_hit |= caller.is_alive()
    caller.kill()
    caller.join()
    if caller.exitcode not in (0, -9):
        raise RuntimeError("a run failed by itself")
    return has_hit, caller.exitcode == 0


def compare(config: Path, out: Path, undisturbed: Path) -> None:
    run(config, out)
    for table in "summary", "traces":
        frames = (getattr(load(folder / "kills"), table) for folder in (out, undisturbed))
        pd.testing.assert_frame_equal(
            *(frame.drop(columns=UNSTEADY, errors="ignore") for frame in frames), check_exact=True
        )


def main(wanted: int, folder: Path) -> None:
    (config := folder / "kills.yaml").write_text(CONFIG)
    checkpoint.LEAST_SECONDS = 0  # so that these short paths resume as long ones do
    run(config, folder / "undisturbed")
    rng, kills, runs = random.Random(0), 0, 0
    while kills < wanted:
        out = folder / str(runs)
        jobs = {path: path.read_bytes() for path in out.glob("kills/jobs/*.json")}
        has_hit, has_ended = kill_once(config, out, rng)
        kills += has_hit
        if any(path.read_bytes() != content for path, content in jobs.items() if b"failed" not in content):
            raise RuntimeError("a finished job was done again")
        if has_ended or kills == wanted:
            compare(config, out, folder / "undisturbed")
            runs += 1
    print(f"{kills} kills over {runs} runs: every summary and trace equals the undisturbed run's")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 100, Path(scratch))
