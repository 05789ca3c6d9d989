"""What certified-als costs on the real million, along a path, and on generated ratings in Netflix's shape.

Usage: python scripts/benchmarks/at_scale.py [million] [path] [COUNT...], where a count is of ratings, such as 1e8.
"""

import sys
import time

import numpy as np
from measuring import RATINGS, generated, real_million, solve

from mcbench.core.models.base import Model
from mcbench.core.problems.base import Problem
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.core.problems.options import Parts
from mcbench.linalg.threads import use_threads
from mcbench.runner.environment import peak_memory_mb
from mcbench.solving.stop import Stop

STOP = Stop(gap=1e-3)


def to_a_gap(title: str, problem: Problem, threads: int) -> None:
    began = time.perf_counter()
    with use_threads(threads):
        last = solve("certified-als", problem, STOP).trace[-1]
    print(
        f"{title}, {threads} threads: rank {last['rank']} and a gap of {last['gap']:.1e} in {last['seconds']:.3g} s,",
        f"or {time.perf_counter() - began:.3g} s with the certificates. Peak memory: {peak_memory_mb() / 1e3:.2f} GB",
        flush=True,
    )


def million() -> None:
    problem, parts = real_million(), Parts(offsets=8, count_weight=0.5, row_pattern=0.6, column_pattern=0.6)
    to_a_gap("The real million", problem.at(22), 1)
    to_a_gap("With offsets, weights and the pattern", FeaturedProblem(problem.data, 24, parts=parts), 1)


def path() -> None:
    problem = real_million().at(22)

    def along(lambdas: list[float]) -> float:
        model: Model = problem.zero()
        total = 0.0
        for lam in lambdas:
            outcome = solve("certified-als", problem.at(lam), STOP, model)
            model, total = outcome.model, total + outcome.trace[-1]["seconds"]
        return total

    lambdas = np.geomspace(0.95 * problem.lambda_max, problem.lam, 20).tolist()
    with use_threads(1):
        total, cold = np.median([(along(lambdas), along(lambdas[-1:])) for _ in range(3)], axis=0)
    print(f"A path of 20 lambdas down to 22: {total:.3g} s, or {total / cold:.2f} cold solves")


def ratings(count: int) -> None:
    """Lambda grows with the count, so that the rank stays near 130."""
    with use_threads(2):
        problem = generated(count).at(265 * (count / RATINGS) ** 0.4)
    to_a_gap(f"{count:,} generated ratings", problem, 2)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["million", "path", "1e8"]:
        if part in ("million", "path"):
            million() if part == "million" else path()
        else:
            ratings(int(float(part)))
