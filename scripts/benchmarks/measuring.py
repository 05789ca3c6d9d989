"""What the benchmarks share: their data, and ways to time."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from mcbench.core.models.base import Model
from mcbench.core.problems.base import MatrixProblem, Problem
from mcbench.datasets.base import Loader
from mcbench.datasets.loaders.movielens import MovieLens
from mcbench.datasets.loaders.synthetic_ratings import SyntheticRatings
from mcbench.datasets.normalize import Normalization
from mcbench.datasets.sources.folders import find_folders
from mcbench.datasets.split import Split
from mcbench.runner.job.judge import Judge, Sample, forget_data, judge_of
from mcbench.solvers.base import SOLVERS
from mcbench.solving.solve import Outcome, Solve
from mcbench.solving.stop import Stop

# Netflix's shape.
USERS, FILMS, RATINGS = 480_189, 17_770, 100_480_507


def judged(loader: Loader, split: Split, normalize: Normalization = "zscore") -> Judge:
    return judge_of(Sample(loader, split, normalize, 0, 0, find_folders(None, Path())))


def _posed(loader: Loader, split: Split) -> MatrixProblem:
    data = judged(loader, split).train
    forget_data()
    _ = data.pattern().T
    return MatrixProblem(data)


def reference_split() -> MatrixProblem:
    return _posed(MovieLens(), Split(train=0.5, valid=0.25, test=0.25))


def real_million(train: float = 0.9) -> MatrixProblem:
    return _posed(MovieLens(variant="1m-ais"), Split(train=train, test=1 - train))


def netflix_shape(entries: int) -> tuple[int, int]:
    """With rows in proportion to the entries."""
    return round(USERS * entries / RATINGS), FILMS


def generated(entries: int) -> MatrixProblem:
    return _posed(SyntheticRatings(size=netflix_shape(entries), entries=entries), Split(train=1))


def seconds(task: Callable[[], object]) -> float:
    began = time.perf_counter()
    task()
    return time.perf_counter() - began


def medians(*tasks: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each task's median time. They take turns, so that a slow spell of the machine falls on all."""
    times = [[seconds(task) for task in tasks] for _ in range(rounds + 1)]
    return [float(median) for median in np.median(times[1:], axis=0)]


def solve(name: str, problem: Problem, stop: Stop, start: Model | None = None, optimum: float | None = None) -> Outcome:
    run = Solve(SOLVERS[name](), problem, stop, np.random.default_rng(0), optimum=optimum)
    outcome = run.run(problem.zero() if start is None else start)
    if outcome.status not in ("converged", "max_iter"):
        raise RuntimeError(f"{name}: {outcome.status} {outcome.message}")
    return outcome


def seconds_within(outcome: Outcome, optimum: float, suboptimality: float) -> float:
    arrived = (row["seconds"] for row in outcome.trace if row["objective"] <= optimum * (1 + suboptimality))
    return float(next(arrived, np.inf))
