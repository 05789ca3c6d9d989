"""What the protocol of docs/programs.md costs: the Octave template's solve on MovieLens-100K, by three clocks.

The template is given a stopwatch of its own, which runs only inside its method. It takes half a minute.
"""

import argparse
import time
from contextlib import chdir
from itertools import islice
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from mcbench.cli import main as mcbench
from mcbench.config.experiment import load_experiment
from mcbench.datasets.sources.folders import find_folders
from mcbench.runner.job.judge import Sample, judge_of
from mcbench.solvers.programs.process import end_programs

ITERATIONS, ROUNDS = 20, 5
# The stopwatch is read before a model is handed over, and starts again once the next order has come.
STOPWATCH = {
    "  rng(problem.seed);": "  own = 0; began = tic; rng(problem.seed);",
    "    if ~report(U, V)": "    own = own + toc(began);\n    if ~report(U, V)",
    "      return\n    end\n": "      save -ascii -double own.txt own\n      return\n    end\n    began = tic;\n",
}


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    folders = find_folders(None, Path.cwd())
    with TemporaryDirectory() as folder, chdir(folder):
        mcbench(["new-solver", "timed", "--language", "octave"], standalone_mode=False)
        source = Path("timed.m").read_text()
        for plain, timed in STOPWATCH.items():
            assert source.count(plain) == 1
            source = source.replace(plain, timed)
        Path("timed.m").write_text(source)
        data = ["dataset={loader: movielens, variant: 100k}", "split={train: 0.8, valid: 0.1, test: 0.1}"]
        config = load_experiment(Path("timed.yaml"), data).points[0].config
        entry, judge = config.solvers[0], judge_of(Sample(config.dataset, config.split, "center", 0, 0, folders))
        for rank in 2, 10:
            problem = judge.problem(entry.problem).at(0.0, rank)
            began = time.perf_counter()
            entry.solver.rehearse(problem)
            start_up, times = time.perf_counter() - began, []
            for _ in range(ROUNDS):
                began = time.perf_counter()
                *_, last = islice(entry.solver.iterate(problem, problem.zero(), np.random.default_rng(0)), ITERATIONS)
                wall = time.perf_counter() - began
                next(entry.solver.iterate(problem, problem.zero(), np.random.default_rng(0)))  # which ends that solve
                own = float(Path("own.txt").read_text())
                times.append((own, last.seconds / own - 1, wall / own - 1))
            own, clocked, in_all = map(median, zip(*times, strict=True))
            print(
                f"rank {rank}: {ITERATIONS} iterations take {own:.2f} s by Octave's stopwatch. The protocol adds "
                f"{clocked:.1%} on the clock, and {in_all:.1%} in all. Starting and warming up took {start_up:.2f} s."
            )
            end_programs()


if __name__ == "__main__":
    main()
