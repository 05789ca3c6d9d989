"""Time the kernels against a dense product and two processes, and AIS-Impute against Soft-Impute.

Run it on an idle machine with two cores or more. It takes about two minutes, and needs MovieLens-100K and `fork`.
"""

import multiprocessing
from collections.abc import Callable
from functools import partial
from itertools import islice

import numpy as np
from measuring import generated, medians, reference_split, seconds_within, solve

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array, padded
from mcbench.linalg.cpu import sweep
from mcbench.linalg.pattern import arrange
from mcbench.linalg.regressions import Regressions
from mcbench.linalg.threads import use_threads
from mcbench.solvers.base import SOLVERS
from mcbench.solving.stop import Stop


def factors(problem: MatrixProblem, rank: int, dtype: type) -> list[Array]:
    return [padded(np.random.default_rng(0).normal(0, 0.1, (size, rank)), dtype) for size in problem.data.shape]


def sweep_against_dense(problem: MatrixProblem, rank: int) -> None:
    pattern, (a, b) = problem.data.pattern(), factors(problem, rank, np.float32)
    values = problem.data.values.astype(np.float32)
    by_column, square = arrange(values, pattern.by_column.order), np.ones((1500, 1500), np.float32)

    def both_sides() -> None:
        sweep(Regressions(pattern.by_row, values, b, 60.0, "square"), a, 1, np.full(rank, 1.6), 0.0)
        sweep(Regressions(pattern.by_column, by_column, a, 60.0, "square"), b, 1, np.full(rank, 1.6), 0.0)

    ours, dense = medians(both_sides, lambda: square @ square)
    # Each side makes four multiply-adds for each entry and column: fit, gradient, diagonal and line search.
    rate, peak = 16 * len(values) * rank / ours / 1e9, 2 * len(square) ** 3 / dense / 1e9
    print(f"sweep, {len(values):,} entries, rank {rank}: {rate:.1f} GFLOP/s, {rate / peak:.0%} of dense's {peak:.0f}")


def threads_against_processes(title: str, task: Callable[[], object], rounds: int) -> None:
    def on_threads() -> None:
        with use_threads(2):
            task()
            task()

    def in_processes() -> None:
        workers = [multiprocessing.get_context("fork").Process(target=task) for _ in range(2)]
        for worker in workers:
            worker.start()
        for worker in workers:
            worker.join()

    threads, processes = medians(on_threads, in_processes, rounds=rounds)
    print(f"{title}: two threads give {processes / threads:.0%} of two one-thread processes")


def threading(problem: MatrixProblem) -> None:
    def iterations(name: str, count: int) -> None:
        list(islice(SOLVERS[name]().iterate(problem.at(100), problem.zero(), np.random.default_rng(0)), count))

    threads_against_processes("ais-impute, with its dense products", partial(iterations, "ais-impute", 4), 2)
    threads_against_processes("certified-als", partial(iterations, "certified-als", 4), 3)


def acceleration() -> None:
    problem = reference_split().at(17)
    optimum = solve("certified-als", problem, Stop(gap=1e-8)).lower_bound
    stop = Stop(suboptimality=1e-6)
    fast, slow = (solve(name, problem, stop, optimum=optimum) for name in ("ais-impute", "soft-impute"))
    ratio = seconds_within(slow, optimum, 1e-6) / seconds_within(fast, optimum, 1e-6)
    print(f"reference split, lambda 17, to 1e-6: ais-impute is {ratio:.1f}x soft-impute")


if __name__ == "__main__":
    with use_threads(1):
        acceleration()
        small = generated(2_000_000)
        for width in 64, 96, 128:
            sweep_against_dense(small, width)
        large = generated(10_000_000)
        sweep_against_dense(large, 80)
        threading(large)
