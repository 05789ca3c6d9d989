"""The main solvers against cvxpy, and against the optima of a separate implementation."""

import tracemalloc
from itertools import islice

import numpy as np
import pytest

from mcbench.core.observed import Observed
from mcbench.core.postprocess.base import unshrink
from mcbench.core.problems.base import MatrixProblem
from mcbench.datasets.base import LOADERS
from mcbench.datasets.sources.folders import find_folders
from mcbench.datasets.split import Split
from mcbench.runner.job.judge import Sample, judge_of
from mcbench.solvers.base import SOLVERS
from tests.problems import LOSS_NAMES, cvxpy_optimum, small_problem, solve

NAMES = ["soft-impute", "ais-impute", "certified-als"]
# lambda: optimum, rank and test RMSE after unshrinking.
REFERENCE = {
    30: (24697.3409, 2, 0.9196),
    24: (24132.4160, 3, 0.8971),
    20: (23503.3873, 4, 0.8861),
    17: (22840.24419, 9, 0.8797),
    10: (19506.27255, 52, 0.8986),
}


@pytest.mark.parametrize("loss", LOSS_NAMES)
@pytest.mark.parametrize("svd", ["exact", "power"])
@pytest.mark.parametrize("name", ["soft-impute", "ais-impute"])
def test_agrees_with_cvxpy(device, name, svd, loss):
    problem = small_problem(3, loss)
    outcome = solve(SOLVERS[name](svd=svd), problem.to(device), gap=1e-7, max_iter=20000)
    assert outcome.status == "converged"
    assert outcome.trace[-1]["objective"] == pytest.approx(cvxpy_optimum(problem), rel=2e-7)


@pytest.mark.parametrize("name", NAMES)
def test_reaches_the_reference_optima(name, data_dir, device, pytestconfig):
    on_stand_in = device.NAME == "cuda" and not pytestconfig.getoption("--gpu")
    if on_stand_in and name != "certified-als":
        pytest.skip("minutes on the stand-in")
    split = Split(train=0.5, valid=0.25, test=0.25)
    folders = find_folders(data_dir, data_dir)
    judge = judge_of(Sample(LOADERS["movielens"](variant="100k"), split, "zscore", 0, 0, folders)).on(device)
    problem = MatrixProblem(judge.train)
    assert problem.lambda_max == pytest.approx(41.157, abs=5e-4)
    model = problem.zero()
    for lam, (optimum, rank, rmse) in list(REFERENCE.items())[: 1 if on_stand_in else None]:
        outcome = solve(SOLVERS[name](), problem.at(lam), model, rel_change=1e-8)
        model = outcome.model
        assert outcome.trace[-1]["objective"] == pytest.approx(optimum, rel=1e-6)
        assert model.rank == rank
        scores = judge.scores(unshrink(problem, model), ("rmse_normalized",))
        assert scores["test_rmse_normalized"] == pytest.approx(rmse, abs=3e-4)


def test_ais_impute_is_algorithm_5_on_dense_arrays():
    problem = small_problem(0, shape=(30, 25), fraction=0.1, observed=0.3)
    observed, values = ~np.isnan(problem.data.dense(np.nan)), problem.data.dense()
    iterates = SOLVERS["ais-impute"](svd="exact", decay=0).iterate(problem, problem.zero(), np.random.default_rng(0))
    x = x_before = np.zeros((30, 25))
    c, objective, restarts = 1, np.square(values).sum() / 2, 0
    for model in islice(iterates, 60):
        y = x + (c - 1) / (c + 2) * (x - x_before)
        u, s, vt = np.linalg.svd(np.where(observed, values, y), full_matrices=False)
        s = np.maximum(s - problem.lam, 0)
        x_before, x = x, (u * s) @ vt
        before, objective = objective, np.square((x - values)[observed]).sum() / 2 + problem.lam * s.sum()
        c, restarts = (1, restarts + 1) if objective > before else (c + 1, restarts)
        np.testing.assert_allclose(model.dense(), x, atol=1e-8)
    assert restarts > 0


@pytest.mark.parametrize("name", NAMES)
def test_holds_no_dense_array(name):
    rng = np.random.default_rng(0)
    side = 6000
    cells = np.union1d(rng.choice(side * side, 30_000), np.arange(40)[:, None] * side + np.arange(40))
    problem = MatrixProblem(Observed.of((side, side), np.divmod(cells, side), np.ones(len(cells))), 20.0)
    solve(SOLVERS[name](), problem, max_iter=2)
    tracemalloc.start()
    outcome = solve(SOLVERS[name](), problem, max_iter=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert outcome.model.rank == 1
    assert peak < side * side * 8 / 5
