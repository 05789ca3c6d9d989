from itertools import islice

import cvxpy as cp
import numpy as np
import pytest

from mcbench.core.observed import Observed
from mcbench.core.problems.one_class import OneClassProblem
from mcbench.core.ranking import Hits
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.als.certified_als import CertifiedAls
from mcbench.solvers.lists.ease import Ease
from tests.problems import noisy_entries, solve


def clicks(weight, fraction=0.2, shape=(14, 11)):
    values = noisy_entries(0, shape, observed=1).dense()
    problem = OneClassProblem(Observed.from_dense(np.where(values > 0.5, 1.0, np.nan)), zero_weight=weight)
    return problem.at(fraction * problem.lambda_max)


@pytest.mark.parametrize("weight", [0.02, 0.3, 0.9])
def test_the_optimum_is_cvxpys_and_no_bound_passes_it(device, weight):
    problem = clicks(weight)
    ones, x = problem.data.dense(), cp.Variable(problem.data.shape)
    loss = cp.sum(cp.multiply(np.where(ones, 1, weight), cp.square(x - ones))) / 2
    optimum = cp.Problem(cp.Minimize(loss + problem.lam * cp.normNuc(x))).solve(solver=cp.CLARABEL)
    problem = problem.to(device)
    outcome = solve(CertifiedAls(), problem, gap=1e-8)
    assert outcome.status == "converged", outcome.message
    assert outcome.trace[-1]["objective"] == pytest.approx(optimum, rel=2e-7)
    for model in problem.zero(), *islice(CertifiedAls().iterate(problem, problem.zero(), np.random.default_rng(0)), 5):
        assert problem.lower_bound(model.canonical()) <= optimum * (1 + 1e-7)


def test_the_measures_of_lists_by_hand():
    scores = LowRank.from_factors(np.ones((3, 1)), np.array([[5.0], [4], [3], [2], [1]]))
    seen = Observed.of((3, 5), (np.array([0, 2, 2, 2, 2]), np.array([0, 0, 1, 2, 3])), np.ones(5))
    held = Observed.of((3, 5), (np.array([0, 0, 2]), np.array([2, 4, 4])), np.ones(3))
    hits = Hits.of(scores, [seen], held, 10)
    # Row 0 is offered 1, 2, 3, 4; row 1 has nothing to find; row 2 is offered 4 alone.
    assert (hits.precision(2), hits.recall(2)) == (0.5, 0.75)
    assert hits.ndcg(10) == pytest.approx(((1 / np.log2(3) + 1 / np.log2(5)) / (1 + 1 / np.log2(3)) + 1) / 2)


def test_ease_regresses_each_column_on_the_others():
    problem = clicks(0.3)
    ones, others = problem.data.dense(), np.delete(problem.data.dense(), 4, axis=1)
    weights = np.linalg.solve(others.T @ others + 2 * np.eye(10), others.T @ ones[:, 4])
    np.testing.assert_allclose(
        next(Ease(ridge=2).iterate(problem, None, None)).array[:, 4], others @ weights, atol=1e-12
    )
