from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from mcbench.core.postprocess.base import unshrink, unshrink_with_means
from mcbench.solvers.base import SOLVERS
from tests.problems import LOSS_NAMES, cvxpy_loss, small_problem, solve


@pytest.mark.parametrize("loss", LOSS_NAMES)
def test_unshrinking_finds_the_best_values_for_the_vectors(loss):
    problem = small_problem(0, loss, 0.6, shape=(40, 30), rank=3, noise=1.5)
    model = solve(SOLVERS["ais-impute"](), problem).model
    rows, columns = problem.data.indices
    fitted = (model.u[rows] * model.v[columns]) @ cp.Variable(model.rank)
    best = cp.Problem(cp.Minimize(cvxpy_loss(loss, fitted, problem.data.values))).solve(solver=cp.CLARABEL)
    assert model.rank > 1
    assert problem.misfit(problem.fitted(unshrink(problem, model))) == pytest.approx(best, rel=1e-7)


def test_rank_zero_stays_rank_zero():
    problem = small_problem(0)
    assert unshrink(problem, problem.zero()).rank == 0


@pytest.mark.parametrize("rank", [0, 3])
def test_unshrinking_with_means_is_least_squares_on_the_vectors_and_the_means(rank):
    problem = small_problem(0, shape=(40, 30), rank=3, noise=1.5)
    data = problem.data.subset(np.flatnonzero(problem.data.indices[0] > 0))
    problem = replace(problem, data=data.with_values(data.values + 3.6))
    model = solve(SOLVERS["ais-impute"](), problem).model.select(slice(rank))
    table = problem.data.dense(np.nan)
    row_means = np.r_[np.nanmean(table), np.nanmean(table[1:], axis=1)]  # the empty row takes the overall mean
    terms = [np.outer(u, v) for u, v in zip(model.u.T, model.v.T, strict=True)]
    terms = np.dstack(np.broadcast_arrays(*terms, 1.0, row_means[:, None], np.nanmean(table, axis=0)))
    weights = np.linalg.lstsq(terms[data.indices], problem.data.values)[0]
    np.testing.assert_allclose(unshrink_with_means(problem, model).dense(), terms @ weights, atol=1e-3)
