"""Run quick configs of each paper, and check their errors, objectives and ranks."""

import argparse
import io
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from mcbench.config.experiment import load_experiment, shipped_configs
from mcbench.errors import InputError
from mcbench.report.baseline import default_path, read_baseline, write_baseline
from mcbench.report.check import differences, faults, largest_difference, misses
from mcbench.report.results.experiment import load
from mcbench.runner.run import Run

ROOT = Path(__file__).parents[1]
# The slowest first, so that two workers end together.
CONFIGS = [
    "movielens100k",
    "soft-impute-errors",
    "tcnr-small-mode",
    "adaptive-movielens",
    "ais-tensor-synthetic-authors",
    "tcnr-cube-authors",
    "movielens1m-ais",
    "asvt-distances",
    "beyond-the-papers",
    "recovery",
]


def regress(name: str, update: bool = False, threads: int = 1) -> tuple[list[str], str]:
    """The misses of one config's quick run, and how far it has moved.

    Time limits are lifted, so that a slow machine gets the same.
    """
    config = shipped_configs()[name]
    solvers = load_experiment(config, quick=True).points[0].config.solvers
    unlimited = [f"solvers.{entry.label}.stop.max_seconds=null" for entry in solvers if entry.stop.max_seconds]
    with TemporaryDirectory() as out, redirect_stderr(io.StringIO()):
        run = Run(load_experiment(config, unlimited, quick=True), Path(out), None, threads)
        run.execute()
        results = load(run.store.folder)
    path = ROOT / default_path(results)
    if update:
        if not faults(results):
            write_baseline(results, path)
        return faults(results), "written"
    baseline = read_baseline(path)
    counts = max(differences(results, baseline, ["iterations"]), default=(0, ""))[0]
    return misses(results, baseline), f"{largest_difference(results, baseline)}; iterations move by {counts:.0%}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CONFIG", help=f"default: {', '.join(CONFIGS)}")
    parser.add_argument("--update", action="store_true", help="write the baselines in results/reference/")
    parser.add_argument("--threads", type=int, default=1, help="for each job; the baselines are from one")
    arguments = parser.parse_args()
    names, failed = arguments.names or CONFIGS, False
    if unknown := set(names) - set(shipped_configs()):
        parser.error(f"no shipped config is named {unknown.pop()}")
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        outcomes = pool.map(partial(regress, update=arguments.update, threads=arguments.threads), names)
        for name, (found, moved) in zip(names, outcomes, strict=True):
            print(
                *(f"MISS {name}: {miss}\n" for miss in found), f"{name}: {'failed' if found else 'ok'}; {moved}", sep=""
            )
            failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        sys.exit(f"Error: {error}")
