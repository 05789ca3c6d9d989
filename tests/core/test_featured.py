"""Offsets, weights and features, against the model written out densely for cvxpy."""

from dataclasses import replace
from itertools import islice

import cvxpy as cp
import numpy as np
import pytest

from mcbench.core.losses import LOSSES
from mcbench.core.observed import Observed
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.core.problems.options import Parts
from mcbench.errors import InputError
from mcbench.linalg.operators import Sparse
from mcbench.solvers.base import SOLVERS
from tests.problems import LOSS_NAMES, cvxpy_loss, noisy_entries, solve

ALL = Parts(offsets=1.5, count_weight=0.5, row_pattern=0.6, column_pattern=0.4, row_features=0.5, column_features=0.7)
SHAPE = (8, 6)


def posed(seed=0, loss="square", parts=ALL, fraction=0.3):
    rng, data = np.random.default_rng(seed), noisy_entries(seed, SHAPE, signs=loss != "square")
    data = data.subset(data.indices[0] != 2)
    data = data.with_values(data.values + (loss == "square"))
    side_features = [Observed.from_dense(np.where(rng.random((n, 2)) < 0.8, rng.random((n, 2)), np.nan)) for n in SHAPE]
    side_features = tuple(Sparse(each.pattern(), each.values) for each in side_features)
    problem = FeaturedProblem(data, loss=LOSSES[loss](), parts=parts, side_features=side_features)
    return problem.at(fraction * problem.lambda_max)


def dense_side(seen, count_weight, pattern, side_features, weight):
    counts = seen.sum(axis=1)
    d = np.maximum(counts, 1)
    blocks = [np.diag((d / counts[counts > 0].mean()) ** (-count_weight / 2))]
    blocks += [pattern * seen / np.sqrt(d)[:, None]] if pattern else []
    return np.hstack(blocks + ([weight * side_features.dense()] if weight else []))


def by_cvxpy(problem):
    """The optimum, and the whole matrix."""
    parts, data = problem.parts, problem.data
    seen = ~np.isnan(data.dense(np.nan))
    f = dense_side(seen, parts.count_weight, parts.row_pattern, problem.side_features[0], parts.row_features)
    g = dense_side(seen.T, parts.count_weight, parts.column_pattern, problem.side_features[1], parts.column_features)
    # Both norms are least for weights in the row space, so square factors of F F' and G G' pose the same problem.
    f, g = np.linalg.cholesky(f @ f.T), np.linalg.cholesky(g @ g.T)
    z, a, b = cp.Variable(SHAPE), cp.Variable((SHAPE[0], 1)), cp.Variable((SHAPE[1], 1))
    x, penalty = f @ z @ g.T, problem.lam * cp.normNuc(z)
    if parts.offsets:
        x += problem.level + f @ a @ np.ones((1, SHAPE[1])) + np.ones((SHAPE[0], 1)) @ (g @ b).T
        penalty += parts.offsets / 2 * (cp.sum_squares(a) + cp.sum_squares(b))
    objective = cvxpy_loss(problem.loss.name, x[data.indices], data.values) + penalty
    cp.Problem(cp.Minimize(objective)).solve(solver=cp.CLARABEL)
    return float(objective.value), x.value


@pytest.mark.parametrize("loss", LOSS_NAMES)
@pytest.mark.parametrize("name", ["certified-als", "ais-impute"])
def test_agrees_with_cvxpy_with_every_part_on(name, loss):
    problem = posed(loss=loss)
    outcome, (optimum, _) = solve(SOLVERS[name](), problem, gap=1e-7, max_iter=5000), by_cvxpy(problem)
    assert outcome.status == "converged"
    assert outcome.trace[-1]["objective"] == pytest.approx(optimum, rel=2e-7)


@pytest.mark.parametrize("part", list(Parts.model_fields))
def test_each_part_alone_agrees_with_cvxpy(part):
    problem = posed(parts=Parts(**{part: getattr(ALL, part)}))
    outcome = solve(SOLVERS["certified-als"](), problem, gap=1e-7)
    assert outcome.status == "converged"
    assert outcome.trace[-1]["objective"] == pytest.approx(by_cvxpy(problem)[0], rel=2e-7)


@pytest.mark.parametrize("loss", LOSS_NAMES)
@pytest.mark.parametrize("seed", range(4))
def test_the_gap_is_never_below_the_true_suboptimality(seed, loss):
    problem, rng = posed(seed, loss, fraction=[0.1, 0.4, 0.8, 1.5][seed]), np.random.default_rng(seed)
    optimum, _ = by_cvxpy(problem)
    for name, step in ("certified-als", 1), ("ais-impute", 10):
        for model in islice(SOLVERS[name]().iterate(problem, problem.zero(), rng), 0, 8 * step, step):
            assert problem.lower_bound(model.canonical()) <= optimum * (1 + 1e-8)


@pytest.mark.parametrize("loss", LOSS_NAMES)
def test_certified_als_falls_at_every_iteration_and_needs_few(loss):
    data = noisy_entries(0, (150, 80), signs=loss != "square")
    parts = Parts(offsets=4, count_weight=0.5, row_pattern=0.6, column_pattern=0.6)
    problem = FeaturedProblem(data, loss=LOSSES[loss](), parts=parts)
    outcome = solve(SOLVERS["certified-als"](), problem.at(0.15 * problem.lambda_max), gap=1e-4, every_iteration=True)
    objectives = np.array([row["objective"] for row in outcome.trace])
    assert outcome.status == "converged"
    assert (np.diff(objectives) < 1e-6 * objectives[-1]).all()
    assert objectives[:9][-1] < objectives[-1] * (1 + 1e-4)


@pytest.mark.parametrize("shape", [(1, 25), (25, 1), (3, 7)])
def test_certified_als_converges_at_the_full_rank_of_a_thin_matrix(shape):
    data = Observed.from_dense(np.random.default_rng(0).standard_normal(shape))
    problem = FeaturedProblem(data, parts=Parts(offsets=8, row_pattern=3, column_pattern=0.6))
    outcome = solve(SOLVERS["certified-als"](), problem.at(0.02 * problem.lambda_max), gap=1e-6, max_iter=400)
    assert outcome.status == "converged"


def test_a_row_with_features_and_no_entries_gets_a_real_prediction():
    problem = posed()
    row = solve(SOLVERS["certified-als"](), problem, gap=1e-9).model.matrix.dense()[2]
    np.testing.assert_allclose(row, by_cvxpy(problem)[1][2], atol=1e-3)
    without = replace(problem, parts=ALL.model_copy(update={"row_features": 0}))
    assert np.abs(row - solve(SOLVERS["certified-als"](), without, gap=1e-9).model.matrix.dense()[2]).max() > 0.02


def test_lambda_max_is_where_the_rank_leaves_zero():
    ranks = [solve(SOLVERS["certified-als"](), posed(fraction=f), gap=1e-10).model.ranks for f in (1.01, 0.99)]
    assert ranks == [(0,), (1,)]


def test_features_that_the_data_lacks_are_refused():
    with pytest.raises(InputError, match=r"problem\.row_features needs data with features"):
        replace(posed(), side_features=(None, None)).check()
