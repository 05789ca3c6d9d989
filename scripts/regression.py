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
from mcbench.report.check import faults, misses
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
]


def regress(name: str, update: bool = False) -> list[str]:
    """The misses of one config's quick run. Time limits are lifted, so that a slow machine gets the same."""
    config = shipped_configs()[name]
    solvers = load_experiment(config, quick=True).points[0].config.solvers
    unlimited = [f"solvers.{entry.label}.stop.max_seconds=null" for entry in solvers if entry.stop.max_seconds]
    with TemporaryDirectory() as out, redirect_stderr(io.StringIO()):
        run = Run(load_experiment(config, unlimited, quick=True), Path(out), None, threads=1)
        run.execute()
        results = load(run.store.folder)
    baseline = ROOT / default_path(results)
    if not update:
        return misses(results, read_baseline(baseline))
    if not faults(results):
        write_baseline(results, baseline)
    return faults(results)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CONFIG", help=f"default: {', '.join(CONFIGS)}")
    parser.add_argument("--update", action="store_true", help="write the baselines in results/reference/")
    arguments = parser.parse_args()
    names, failed = arguments.names or CONFIGS, False
    if unknown := set(names) - set(shipped_configs()):
        parser.error(f"no shipped config is named {unknown.pop()}")
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for name, found in zip(names, pool.map(partial(regress, update=arguments.update), names), strict=True):
            print(*(f"MISS {name}: {miss}\n" for miss in found), f"{name}: {'failed' if found else 'ok'}", sep="")
            failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        sys.exit(f"Error: {error}")
