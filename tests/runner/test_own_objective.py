"""An objective that a user declares."""

from pathlib import Path

import numpy as np
import pytest

from mcbench.report.results.experiment import load
from mcbench.report.results.suboptimality import with_suboptimality

PARTS = """
import numpy as np
from mcbench.core.objective import Objective, objective
from mcbench.solvers.base import Scope, Solver, solver

@objective("lopsided")
class Lopsided(Objective):
    ridge: float = 1
    def value(self, problem, model):
        return (self.ridge + problem.lam) * np.square(model.u).sum() + 5

@objective("on-a-path")
class OnAPath(Lopsided):
    has_lambda = True

@solver("shrinking", solves=Scope())
class Shrinking(Solver):
    needs_rank = True
    ridge: float = 1
    rate: float = 0.5
    def iterate(self, problem, start, rng):
        left, right = (np.ones((size, 1)) for size in problem.data.shape)
        while True:
            left, right = self.rate * left, right / self.rate
            yield left, self.ridge * right
"""
SOLVERS = (
    "[{name: 'own.py:Shrinking', ranks: 1}, {name: 'own.py:Shrinking', ranks: 1, label: slow, rate: 0.9, stop: "
    "{max_iter: 3}}]"
)


@pytest.fixture
def run(project):
    Path("own.py").write_text(PARTS)

    def run(*changes):
        changes = f"solvers={SOLVERS}", "problem.objective=own.py:Lopsided", "repeats=1", *changes
        return project.run(*(f"--set={change}" for change in changes))

    return run


def test_it_is_taken_of_the_factors_as_yielded_and_ends_the_solve(project, run):
    run("solvers.0.stop.rel_change=1e-3")
    own = project.traces().query("solver == 'shrinking' and iteration > 0")
    np.testing.assert_allclose(own.objective, 20 * 0.25**own.iteration + 5)
    # Iteration k gains 60 / 4^k, which is under a thousandth of 5 from the seventh on.
    assert project.summary()[["problem", "status", "iterations"]].iloc[0].tolist() == [
        "lopsided(ridge=1)",
        "converged",
        8,
    ]


def test_distances_are_from_the_best_value_that_any_solver_found(project, run):
    Path("own.py").write_text(PARTS.replace("+ 5", "+ 5 + 99 * (not model.rank)"))
    run("solvers.0.stop.max_iter=6")
    slow = with_suboptimality(load(Path("results/tiny")).traces).query("solver == 'slow' and iteration > 0")
    np.testing.assert_allclose(slow.suboptimality, 20 * (0.81**slow.iteration - 0.25**6))
    project.invoke("plot", "results", "--bare", "--format", "svg")
    assert "best value that any" in Path("results/tiny/figures/suboptimality-time.txt").read_text()


def test_it_follows_a_tuned_option_and_may_have_a_lambda(project, run):
    run("solvers.0.tune.ridge=[1, 2]")
    race = project.summary().query("phase == 'race'").iloc[0]
    assert (race.settings, race.problem) == ("ridge=2.0", "lopsided(ridge=2.0)")
    run("problem.objective=own.py:OnAPath", "lambdas={values: [3, 2]}")
    first = project.traces().query("solver == 'shrinking' and phase == 'path' and iteration == 1")
    assert dict(zip(first["lambda"], first.objective, strict=True)) == {3: 4 * 5 + 5, 2: 3 * 5 + 5}


def test_nothing_certifies_it_even_for_a_convex_solver(project, run):
    run("solvers=[ais-impute]", "lambdas={values: 1}", "stop.max_iter=3")
    assert project.summary()[["gap", "optimum"]].isna().all(axis=None)


def test_one_that_returns_no_number_is_told_so(run):
    Path("own.py").write_text(PARTS.replace(".sum() + 5", ""))
    assert "the objective lopsided must return one number" in run().stderr
