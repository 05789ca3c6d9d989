from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcbench.linalg import pattern
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import SOLVERS
from tests.problems import LOSS_NAMES, cvxpy_optimum, small_problem, solve


@pytest.mark.parametrize("loss", LOSS_NAMES)
@settings(deadline=None, max_examples=8)
@given(seed=st.integers(0, 1000), fraction=st.floats(0.03, 1.2), columns=st.integers(2, 10))
def test_the_gap_is_never_below_the_true_suboptimality(device, loss, seed, fraction, columns):
    problem = small_problem(seed, loss, fraction, shape=(9, columns), observed=0.8)
    optimum = cvxpy_optimum(problem)
    rng = np.random.default_rng(seed)
    models = list(islice(SOLVERS["ais-impute"]().iterate(problem, problem.zero(), rng), 0, 120, 7))
    models += [problem.zero(), LowRank.from_factors(rng.normal(size=(9, 3)), rng.normal(size=(columns, 3)))]
    problem = problem.to(device)
    for model in (model.to(device) for model in models):
        objective = problem.objective(model.canonical())
        assert problem.duality_gap(model) >= (objective - optimum) / objective - 1e-12


@pytest.mark.parametrize("loss", LOSS_NAMES)
def test_the_bound_holds_where_the_norm_comes_from_lanczos(device, loss):
    every = 5 if device.NAME == "cpu" else 40
    problem = small_problem(0, loss, 0.35, shape=(150, 120), rank=6, observed=0.2, noise=1.5)
    best = solve(SOLVERS["ais-impute"](svd="exact"), problem, gap=1e-10).trace[-1]
    assert best["gap"] <= 1e-10
    iterates = SOLVERS["ais-impute"]().iterate(problem, problem.zero(), np.random.default_rng(0))
    on_device = problem.to(device)
    for model in islice(iterates, 0, 200, every):
        assert on_device.lower_bound(model.to(device).canonical()) <= best["objective"] * (1 + 1e-13)


def test_a_stall_at_too_low_a_rank_is_not_certified():
    problem = small_problem(0, shape=(150, 120), rank=6, observed=0.2)
    best = solve(SOLVERS["ais-impute"](), problem, gap=1e-9).trace[-1]
    stalled = solve(SOLVERS["ais-impute"](), problem.at(problem.lam, best["rank"] - 1), rel_change=1e-13)
    objective = problem.objective(stalled.model)
    assert problem.duality_gap(stalled.model) >= (objective - best["objective"]) / objective > 1e-5


@pytest.mark.parametrize("loss", LOSS_NAMES)
def test_lambda_max_is_where_the_solution_becomes_zero(loss):
    problem = small_problem(1, loss, fraction=1)
    assert cvxpy_optimum(problem) == pytest.approx(problem.objective(problem.zero()), rel=1e-7)
    below = problem.at(0.95 * problem.lam)
    assert cvxpy_optimum(below) < (1 - 1e-5) * below.objective(below.zero())


@pytest.mark.parametrize("loss", LOSS_NAMES)
def test_a_solve_in_bands_ends_as_a_whole_one(loss, monkeypatch):
    problem = small_problem(0, loss, 0.35, shape=(400, 60), rank=4, observed=0.4, noise=1.0)
    whole = solve(SOLVERS["certified-als"](), problem, gap=1e-6)
    near = solve(SOLVERS["certified-als"](), problem, max_iter=2)
    monkeypatch.setattr(pattern, "BAND", 1000)
    monkeypatch.setattr(pattern, "BAND_DEPTH", 1)
    assert len(list(problem.data.pattern().bands())) > 5
    assert problem.objective(near.model) == pytest.approx(near.trace[-1]["objective"], rel=1e-13)
    assert problem.duality_gap(near.model) == pytest.approx(near.trace[-1]["gap"], rel=1e-3)
    banded = solve(SOLVERS["certified-als"](), problem, gap=1e-6)
    assert banded.status == "converged"
    np.testing.assert_allclose(banded.model.dense(), whole.model.dense(), atol=1e-3)
