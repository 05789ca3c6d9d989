import sys
import time

import numba
import numpy as np
import pytest

from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import SOLVERS, Rerun, Solver
from mcbench.solving.clock import Clock
from tests.problems import small_problem, solve


def scripted(script, needed=0):
    class Scripted(Solver):
        def iterate(self, problem, start, rng):
            return script(problem)

        def memory(self, problem):
            return needed

    return Scripted()


def constant(problem, value):
    return LowRank.from_factors(np.full((problem.data.shape[0], 1), value), np.ones((problem.data.shape[1], 1)))


def test_the_objective_does_not_trust_a_solvers_singular_values():
    problem = small_problem(0)
    model = constant(problem, 2.0)
    row = solve(scripted(lambda _: iter([model.join(model)])), problem).trace[-1]
    dense = 2 * model.dense()
    loss = np.square(dense[problem.data.indices] - problem.data.values).sum() / 2
    assert row["objective"] == pytest.approx(loss + problem.lam * np.linalg.norm(dense, "nuc"))
    assert row["rank"] == 1


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e20])
def test_divergence_keeps_the_trace_so_far(value):
    outcome = solve(scripted(lambda p: iter([constant(p, 1.0), constant(p, value)])), small_problem(0))
    assert outcome.status == "diverged"
    assert [row["iteration"] for row in outcome.trace] == [0, 1]


def test_each_ending_has_its_status():
    problem, solver = small_problem(0), SOLVERS["soft-impute"]()
    failed = solve(scripted(lambda _: iter([1 / 0])), problem)
    assert (failed.status, failed.message) == ("failed", "ZeroDivisionError: division by zero")
    assert solve(solver, problem, max_iter=2).status == "max_iter"
    assert solve(solver, problem, max_seconds=1e-9).status == "timeout"
    assert solve(scripted(lambda _: iter([])), problem).status == "max_iter"
    skipped = solve(scripted(None, needed=10**15), problem)
    assert skipped.status == "skipped"
    assert "1,000,000.0 GB" in skipped.message


def test_a_rerun_program_reports_its_own_budget_and_time():
    outcome = solve(scripted(lambda p: (Rerun(constant(p, n), n, n / 2) for n in (2, 8))), small_problem(0))
    assert [(row["iteration"], row["seconds"]) for row in outcome.trace] == [(0, 0), (2, 1), (8, 4)]


def test_compiling_is_off_the_clock():
    clock, began = Clock(), time.perf_counter()
    with clock.running():
        numba.njit(lambda x: np.sort(x).sum())(np.ones(3))
    assert 0 <= clock.seconds < (time.perf_counter() - began) / 2


@pytest.mark.parametrize(
    ("made", "cause"),
    [
        (lambda x: None, "yielded None, which is not a model"),
        (lambda x: x.dense().T, "an array of the shape (11, 14), and the data's is (14, 11)"),
        (lambda x: (x.u, x.v.T), "Yield (14, rank), (11, rank): write (left, right.T)"),
        (lambda x: (x.u,), "Yield (14, rank), (11, rank)"),
        (lambda x: {"u": x.u}, "a dict, which is not a model or an array. Yield a dense array, or a pair"),
        (lambda x: 1j * x.dense(), "Yield real numbers"),
        (lambda x: LowRank(x.u[:5], x.s, x.v), "the shape (5, 11), and the data's is (14, 11)"),
        (lambda x: x.T, "the shape (11, 14)"),
        (lambda x: LowRank(x.u, np.ones(2), x.v), "factors that do not fit together"),
        (lambda x: sys.exit(0), "SystemExit"),
    ],
)
def test_what_is_no_model_fails_with_its_cause(made, cause):
    outcome = solve(scripted(lambda problem: (made(constant(problem, 1.0)) for _ in range(3))), small_problem(0))
    assert outcome.status == "failed"
    assert cause in outcome.message
