"""`cavity-als` at scale, and in the estimator: the figures of docs/cavity-als.md that no config gives."""

import resource
import time

import click
import numpy as np
from measuring import judged

from mcbench.core.penalties.base import PENALTIES
from mcbench.core.problems.base import MatrixProblem
from mcbench.datasets.base import Loader
from mcbench.datasets.loaders.movielens import MovieLens
from mcbench.datasets.loaders.synthetic import Synthetic
from mcbench.datasets.loaders.synthetic_ratings import SyntheticRatings
from mcbench.datasets.split import Split
from mcbench.estimator.candidates.base import CANDIDATES
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, running
from mcbench.linalg.threads import available_threads, use_threads
from mcbench.solvers.base import SOLVERS
from mcbench.solving.solve import Solve
from mcbench.solving.stop import Stop


@click.group()
def main() -> None:
    """Times are by the clock, on all cores."""


def race(loader: Loader, split: Split, name: str, ranks: int | None, metric: str) -> None:
    judge, stop = judged(loader, split, "none"), Stop(rel_change=1e-4, max_iter=15)
    problem = MatrixProblem(judge.train)
    if name == "cavity-als":
        problem, stop = MatrixProblem(judge.train, penalty=PENALTIES["none"]()).at(0, ranks), Stop()
    else:
        problem = problem.at(problem.lambda_max / 1.5, ranks)
    with use_threads(available_threads()):
        Solve(SOLVERS[name](), problem, Stop(max_iter=1), np.random.default_rng(0)).run(problem.zero())
        outcome = Solve(SOLVERS[name](), problem, stop, np.random.default_rng(0)).run(problem.zero())
    last, score = outcome.trace[-1], judge.scores(outcome.model, (metric,))[f"test_{metric}"]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    done = f"{last['iteration']} iterations in {last['seconds']:.1f} s, rank {last['rank']}"
    print(f"{name}: {done}, {metric} {score:.4g}; the process has taken {peak:.2f} GB", flush=True)


@main.command()
def large() -> None:
    """Soft-Impute's Table 3 at 1e5 x 1e5 with 1e7 entries, against Soft-Impute as the paper runs it."""
    loader = Synthetic(size=100_000, rank=5, snr=10, entries=10_000_000)
    race(loader, Split(train=1), "cavity-als", None, "relative_mse")
    race(loader, Split(train=1), "soft-impute", 40, "relative_mse")


@main.command()
def ratings() -> None:
    """Ten million generated ratings in the shape of MovieLens-10M, at a width of up to 20."""
    loader = SyntheticRatings(size=(69_878, 10_677), entries=10_100_000)
    race(loader, Split(train=0.99, test=0.01), "cavity-als", 20, "rmse")


@main.command()
def intervals() -> None:
    """The share of noisy hidden entries that the estimator's 90% intervals hold, on the papers' generated problems."""
    for name, loader in {
        "Soft-Impute, Figure 2": Synthetic(size=100, rank=10, snr=1, fraction=0.5, valid_ratio=1),
        "Soft-Impute, Figure 4": Synthetic(size=100, rank=5, snr=10, fraction=0.2, valid_ratio=2),
        "Adaptive-Impute": Synthetic(size=(850, 500), factors="uniform", noise=15, fraction=0.1, valid_ratio=1),
        "AIS-Impute": Synthetic(size=500, noise=0.05, m_log_m=15, valid_ratio=1),
    }.items():
        data = judged(loader, Split(train=1)).dataset
        assert data.valid
        with running() as setup:
            low, high = estimate(data.train, Facts(), setup).intervals(data.valid.indices, 0.9)
        print(f"{name}: {np.mean((low <= data.valid.values) & (data.valid.values <= high)):.1%}", flush=True)


@main.command()
def cost() -> None:
    """The share of a fit's time that the candidate takes on real ratings."""
    tried, spent = CANDIDATES["cavity"], []

    def timed(*arguments):  # type: ignore[no-untyped-def]
        began, trial = time.perf_counter(), tried.attempt(*arguments)
        spent.append(time.perf_counter() - began)
        return trial

    CANDIDATES.entries["cavity"] = tried._replace(attempt=timed)
    for variant in "100k", "100k", "1m-ais":  # the first loads the kernels
        data = judged(MovieLens(variant=variant), Split(train=1)).dataset.train
        with running() as setup:
            began = time.perf_counter()
            parts = estimate(data, Facts(), setup).blend.parts
        whole = time.perf_counter() - began
        print(f"{variant}: {spent[-1] / whole:.1%} of {whole:.1f} s; {[part.describe() for part in parts]}", flush=True)


if __name__ == "__main__":
    main()
