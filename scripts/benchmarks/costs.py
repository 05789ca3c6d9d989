"""What certified-als pays for a certificate, for a lambda path, and for offsets and features.

Run it on an idle machine. It takes about three minutes on two cores, and needs MovieLens-100K.
"""

import time
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from measuring import generated, reference_split, solve

from mcbench.core.featured import FeaturedProblem, Parts
from mcbench.core.models import Model
from mcbench.core.problems import MatrixProblem, Problem
from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import available_threads, use_threads
from mcbench.solvers.base import SOLVERS, Rerun
from mcbench.solving.solve import Outcome
from mcbench.solving.stop import Stop

NAME = "certified-als"
SEEDS = 3


def certifying(title: str, problem: MatrixProblem, gap: float) -> Outcome:
    spent, bound = [], MatrixProblem.lower_bound

    def timed(self: MatrixProblem, model: Model, fitted: Array | None = None) -> float:
        began = time.perf_counter()
        value = bound(self, model, fitted)
        spent.append(time.perf_counter() - began)
        return value

    with patch.object(MatrixProblem, "lower_bound", timed):
        outcome = solve(NAME, problem, Stop(gap=gap))
    last = outcome.trace[-1]
    print(f"{title}, rank {last['rank']}, to a gap of {gap:g}: {last['seconds']:.3g} s;", end=" ")
    print(f"its {len(spent)} certificates cost {sum(spent) / last['seconds']:.2f} of that")
    return outcome


def path(title: str, problem: MatrixProblem, gap: float) -> None:
    model, total = problem.zero(), 0.0
    for lam in np.geomspace(0.95 * problem.lambda_max, problem.lam, 20):
        outcome = solve(NAME, problem.at(float(lam)), Stop(gap=gap), model)
        model, total = outcome.model, total + outcome.trace[-1]["seconds"]
    cold = solve(NAME, problem, Stop(gap=gap)).trace[-1]
    print(
        f"{title}, rank {cold['rank']}: 20 lambdas to a gap of {gap:g} cost {total / cold['seconds']:.1f} cold solves"
    )


def arrival(problem: Problem, target: float, seed: int) -> float:
    """The solver's seconds until its objective is under the target."""
    spent, began = 0.0, time.perf_counter()
    for model in SOLVERS[NAME]().iterate(problem, problem.zero(), np.random.default_rng(seed)):
        spent += time.perf_counter() - began
        assert not isinstance(model, Rerun)
        if problem.objective(model := model.canonical(), problem.fitted(model)) <= target:
            break
        began = time.perf_counter()
    return spent


def features(plain: MatrixProblem, solved: Outcome, lam: float) -> None:
    parts = Parts(offsets=6, count_weight=0.5, row_pattern=0.6, column_pattern=0.6)
    featured = replace(FeaturedProblem(plain.data, lam), parts=parts)
    last = solve(NAME, featured, Stop(rel_change=1e-6)).trace[-1]
    # Neither bound is tight enough yet to count from, so each counts from its own last objective.
    targets = (featured, last["objective"] * (1 + 1e-4)), (plain, solved.trace[-1]["objective"] * (1 + 1e-4))
    # One iteration more or less is a fifth of the time, so several seeds take turns.
    own, base = np.transpose([[arrival(problem, target, seed) for problem, target in targets] for seed in range(SEEDS)])
    print(f"offsets, weights and pattern, rank {last['rank']}, to 1e-4: {own.round(1)} s,", end=" ")
    print(f"{own.sum() / base.sum():.1f}x the plain problem's {base.round(1)} s")


if __name__ == "__main__":
    with use_threads(1):
        small = reference_split().at(10)
        solve(NAME, small, Stop(gap=1e-8))  # loads the kernels
        certifying("reference split", small, 1e-4)
        path("reference split", small, 1e-4)
    with use_threads(available_threads()):
        path("1 million", generated(1_000_000).at(28), 1e-3)
        large = generated(10_000_000).at(110)
        features(large, certifying("10 million", large, 1e-3), 76.5)  # the lambda that gives about the same rank
