"""What sets each matrix method apart, against dense arrays, cvxpy or R."""

from dataclasses import replace
from itertools import islice, pairwise

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from mcbench.core.observed import Observed
from mcbench.core.penalties.base import PENALTIES
from mcbench.core.postprocess.refit import refit_core
from mcbench.core.problems.base import MatrixProblem
from mcbench.core.problems.constrained import ConstrainedProblem
from mcbench.datasets.base import LOADERS
from mcbench.datasets.sources.folders import find_folders
from mcbench.datasets.split import Split
from mcbench.linalg.lowrank import LowRank
from mcbench.runner.job.judge import Sample, judge_of
from mcbench.solvers.base import SOLVERS
from tests.problems import cvxpy_optimum, noisy_entries, small_problem, solve

SHAPE = (40, 30)


def iterates(name, problem, count, **options):
    return list(islice(SOLVERS[name](**options).iterate(problem, problem.zero(), np.random.default_rng(0)), count))


def iterations(name, problem, options=None, **stop):
    outcome = solve(SOLVERS[name](**options or {}), problem, max_iter=5000, **stop)
    assert outcome.status == "converged"
    return outcome.trace[-1]["iteration"]


def arrays(problem):
    """Which entries are seen, and their values with zeros for the others."""
    return ~np.isnan(problem.data.dense(np.nan)), problem.data.dense()


def with_spectrum(array, change):
    u, s, vt = np.linalg.svd(array, full_matrices=False)
    return (u * change(s)) @ vt


def fixed_rank(rank=2, **options):
    data = noisy_entries(0, **{"shape": SHAPE, "rank": rank} | options)
    return MatrixProblem(data, penalty=PENALTIES["none"]()).at(0.0, rank)


@pytest.fixture(scope="module")
def problem():
    return small_problem(0, shape=SHAPE, observed=0.3, fraction=0.15)


def test_hard_impute_starts_from_soft_impute_plus_and_shrinks_nothing(problem):
    problem = problem.at(2 * problem.lam)
    seen, values = arrays(problem)
    soft = solve(SOLVERS["soft-impute"](), problem, gap=1e-10).model
    components = np.einsum("ik,jk->ijk", soft.u, soft.v)
    x = components @ np.linalg.lstsq(components[seen], values[seen])[0]
    for model in iterates("hard-impute", replace(problem, penalty=PENALTIES["rank"]()), 5, soft_gap=1e-10):
        x = with_spectrum(np.where(seen, values, x), lambda s: s * (s > problem.lam))
        assert_allclose(model.dense(), x, atol=1e-4)  # The start is right to about the root of its gap.


def test_refit_core_is_the_regression_on_all_pairs_of_singular_vectors(problem):
    seen, values = arrays(problem)
    (x,) = iterates("soft-impute", problem.at(problem.lam, 3), 1)
    pairs = np.einsum("ik,jl->ijkl", x.u, x.v).reshape(*SHAPE, -1)
    expected = pairs @ np.linalg.lstsq(pairs[seen], values[seen])[0]
    assert_allclose(refit_core(problem, x).dense(), expected, atol=1e-5)


def test_generalized_soft_impute_gives_each_value_its_own_threshold(problem):
    seen, values = arrays(problem)
    weighted = replace(problem, penalty=PENALTIES["weighted"](weights=(0, 0.5, 2)))
    x, thresholds = np.zeros(SHAPE), problem.lam * np.array([0, 0.5] + [2] * 28)
    for model in iterates("generalized-soft-impute", weighted, 5):
        x = with_spectrum(np.where(seen, values, x), lambda s: np.maximum(s - thresholds, 0))
        assert_allclose(model.dense(), x, atol=1e-7)


def test_nesterov_keeps_fistas_bound_which_soft_impute_breaks():
    problem = small_problem(0, shape=SHAPE, observed=0.3, fraction=0.003, noise=0)
    best = solve(SOLVERS["ais-impute"](), problem, rel_change=1e-9).model
    bounds = 2 * best.frobenius() ** 2 / (np.arange(1, 151) + 1) ** 2

    def keeps_it(name):
        excess = np.array([problem.objective(x) for x in iterates(name, problem, 150)]) - problem.objective(best)
        return (excess <= bounds).all()

    assert keeps_it("nesterov")
    assert not keeps_it("soft-impute")


def test_nesterov_without_acceleration_is_soft_impute(problem):
    plain = iterates("nesterov", problem, 5, accelerate=False)[-1]
    assert_allclose(plain.dense(), iterates("soft-impute", problem, 5)[-1].dense(), atol=1e-7)


def test_nesterov_keeps_a_first_step_that_is_too_short(problem):
    expected = with_spectrum(arrays(problem)[1] / 100, lambda s: np.maximum(s - problem.lam / 100, 0))
    assert_allclose(iterates("nesterov", problem, 1, lipschitz=100)[0].dense(), expected, atol=1e-9)


def test_mmmf_is_the_convex_solution_only_when_it_is_wide_enough():
    problem = small_problem(3)
    rank = solve(SOLVERS["soft-impute"](), problem, gap=1e-7).model.rank
    narrow, wide = (iterates("mmmf", problem.at(problem.lam, width), 300)[-1] for width in (rank - 1, rank + 2))
    optimum = cvxpy_optimum(problem)
    assert problem.objective(wide.canonical()) == pytest.approx(optimum, rel=1e-6)
    assert problem.objective(narrow.canonical()) > 1.001 * optimum


def test_optspace_trims_a_full_row_and_solves_each_core():
    values = noisy_entries(0, shape=SHAPE, observed=0.25).dense(np.nan)
    values[0] = 10
    problem = replace(fixed_rank(), data=Observed.from_dense(values))
    trimmed, whole = (iterates("optspace", problem, 4, trim=trim) for trim in (True, False))
    assert np.abs(trimmed[0].dense()[0]).max() < 1e-9 < 5 < whole[0].dense()[0].mean()
    # The row has about twice the entries that it may keep.
    assert iterates("optspace", problem, 1, trim="surplus")[0].dense()[0].mean() == pytest.approx(5, rel=0.3)
    seen, values = arrays(problem)
    for x in map(LowRank.canonical, whole):
        assert np.linalg.norm(x.u.T @ (seen * (values - x.dense())) @ x.v) < 2e-3 * np.linalg.norm(values)


@pytest.mark.parametrize("name", ["svt", "asvt"])
def test_svt_and_asvt_solve_equation_5(name):
    problem = ConstrainedProblem(noisy_entries(0, noise=0)).at(2.0)
    x = cp.Variable(problem.data.shape)
    objective = cp.Minimize(problem.lam * cp.normNuc(x) + cp.sum_squares(x) / 2)
    cp.Problem(objective, [x[problem.data.indices] == problem.data.values]).solve(solver=cp.CLARABEL)
    assert_allclose(solve(SOLVERS[name](step=1.5), problem, residual=1e-5).model.dense(), x.value, atol=2e-3)


def test_asvt_needs_fewer_iterations_than_svt():
    problem = ConstrainedProblem(noisy_entries(0, shape=SHAPE, observed=0.7, noise=0)).at(5 * 35.0)
    svt = iterations("svt", problem, residual=1e-6)
    assert iterations("asvt", problem, residual=1e-6) < svt
    assert iterations("asvt", problem, {"line_search": False}, residual=1e-6) < 0.7 * svt


def test_asvt_goes_on_to_rounding():
    rng = np.random.default_rng(0)
    truth = rng.standard_normal((400, 15)) @ rng.standard_normal((15, 300))
    problem = ConstrainedProblem(Observed.from_dense(np.where(rng.random(truth.shape) < 0.9, truth, np.nan)))
    error = iterates("asvt", problem.at(700.0), 65, line_search=False)[-1].dense() - truth
    assert np.linalg.norm(error) < 3e-14 * np.linalg.norm(truth)


@pytest.mark.parametrize("signs", ["svd", "search"])
@pytest.mark.parametrize("clip", [False, True])
def test_adaptive_impute_is_algorithms_1_and_2_on_dense_arrays(signs, clip):
    data = noisy_entries(0, shape=SHAPE)
    problem = replace(fixed_rank(), data=data.with_values(data.values.clip(-1.5, 1.5)))
    seen, m = arrays(problem)
    p = seen.mean()
    (squares, v), (_, u) = (np.linalg.eigh(g - (1 - p) * np.diag(np.diag(g))) for g in (m.T @ m, m @ m.T))
    s = np.sqrt(squares[-2:] - squares[:-2].mean()) / p
    starts = [(u[:, -2:] * s * (a, b)) @ v[:, -2:].T for a in (1, -1) for b in (1, -1)]
    z = min(starts, key=lambda start: np.linalg.norm((start - m)[seen]))
    for model in iterates("adaptive-impute", problem, 6, signs=signs, clip=clip):
        assert_allclose(model.dense(), z, atol=1e-7)
        filled = np.where(seen, m, z.clip(-1.5, 1.5) if clip else z)
        z = with_spectrum(filled, lambda s: np.r_[np.sqrt(s[:2] ** 2 - np.mean(s[2:] ** 2)), np.zeros(28)])


def test_adaptive_imputes_regression_leaves_a_residual_orthogonal_to_each_component():
    problem = fixed_rank()
    seen, values = arrays(problem)
    (x,) = iterates("adaptive-impute", problem, 1, signs="regression")
    assert_allclose(np.diag(x.u.T @ (seen * (values - x.dense())) @ x.v), 0, atol=1e-8)


def test_softimpute_als_agrees_with_r(data_dir):
    """softImpute 1.4-3 with rank.max = 15, lambda = 17, type = "als" and thresh = 1e-11 gave these numbers."""
    split, folders = Split(train=0.5, valid=0.25, test=0.25), find_folders(data_dir, data_dir)
    judge = judge_of(Sample(LOADERS["movielens"](variant="100k"), split, "zscore", 0, 0, folders))
    outcome = solve(SOLVERS["softimpute-als"](), MatrixProblem(judge.train).at(17.0, 15), rel_change=1e-11)
    assert outcome.trace[-1]["objective"] == pytest.approx(22840.244257, rel=1e-8)
    assert_allclose(outcome.model.s, [126.866, 76.773, 32.518, 9.349, 5.846, 4.172, 2.694, 1.803, 0.373], atol=0.02)
    scores = judge.scores(outcome.model, ("rmse_normalized",))
    assert scores["test_rmse_normalized"] == pytest.approx(0.903677, abs=1e-5)


def test_apg_is_fista_on_dense_arrays_and_its_line_search_saves_iterations(problem):
    seen, values = arrays(problem)
    for structured in False, True:
        x = x_before = np.zeros(SHAPE)
        t = t_before = 1
        for model in iterates("apg", problem, 8, line_search=False, decay=0, structured=structured):
            y = x + (t_before - 1) / t * (x - x_before)
            x_before, x = x, with_spectrum(np.where(seen, values, y), lambda s: np.maximum(s - problem.lam, 0))
            t_before, t = t, (1 + np.sqrt(1 + 4 * t * t)) / 2
            assert_allclose(model.dense(), x, atol=1e-7)
    assert iterations("apg", problem, gap=1e-4) < iterations("apg", problem, {"line_search": False}, gap=1e-4)


def test_apg_with_restarts_and_a_longer_step_on_dense_arrays(problem):
    seen, values = arrays(problem)
    x = x_before = np.zeros(SHAPE)
    t, t_before, objective, restarts = 1, 1, np.inf, 0
    for model in iterates("apg", problem, 25, line_search=False, decay=0, restart=True, step=1.2):
        y = x + (t_before - 1) / t * (x - x_before)
        x_before, x = x, with_spectrum(y + 1.2 * seen * (values - y), lambda s: np.maximum(s - 1.2 * problem.lam, 0))
        before, objective = objective, np.sum(seen * (values - x) ** 2) / 2 + problem.lam * np.linalg.norm(x, "nuc")
        t_before, t = (1, 1) if objective > before else (t, (1 + np.sqrt(1 + 4 * t * t)) / 2)
        restarts += objective > before
        assert_allclose(model.dense(), x, atol=1e-6)
    assert restarts


def test_an_active_subspace_step_gains_more_than_the_proximal_step_that_spans_it(problem):
    assert iterations("active-subspace", problem, gap=1e-5) < iterations("soft-impute", problem, gap=1e-5) / 2


def test_boost_adds_one_atom_at_a_time_and_its_local_search_does_the_rest(problem):
    polished, plain = (iterates("boost", problem, 8, local_steps=steps) for steps in (20, 0))
    assert [x.rank for x in polished[:3]] == [1, 2, 3]
    assert problem.duality_gap(polished[-1]) < problem.duality_gap(plain[-1]) / 10


def test_trust_region_finishes_superlinearly(problem):
    """Of the gradient's norm on the manifold, taken from dense arrays."""
    seen, values = arrays(problem)
    (start,) = iterates("soft-impute", problem.at(problem.lam, 2), 1)
    norms = []
    for x in SOLVERS["trust-region"](tolerance=1e-13).at_fixed_rank(problem, start):
        subgradient = seen * (x.dense() - values) + problem.lam * x.u @ x.v.T
        norms.append(np.hypot(np.linalg.norm(subgradient @ x.v), np.linalg.norm(x.u.T @ subgradient)))
    rates = [after / before for before, after in pairwise(norms) if before > 1e-7]
    assert rates[-1] < rates[-2] < rates[-3]
    assert rates[-1] < 1e-2


def test_ssgd_with_every_column_sampled_is_subgradient_descent(problem):
    seen, values = arrays(problem)
    x = np.zeros(SHAPE)
    for sweep, model in enumerate(iterates("ssgd", problem, 4, width=30, step=0.5, half_life=2)):
        subgradient = seen * (x - values) + problem.lam * with_spectrum(x, lambda s: s > 1e-10)
        x = x - 0.5 / (1 + sweep / 2) * subgradient
        assert_allclose(model.dense(), x, atol=1e-7)


def test_lmafit_gains_from_over_relaxation():
    problem = fixed_rank(shape=(100, 80), observed=0.3, noise=0)
    plain = iterations("lmafit", problem, {"over_relax": False}, residual=1e-6)
    assert iterations("lmafit", problem, residual=1e-6) < plain / 2


def test_lmafit_from_the_identity_first_projects_on_the_first_columns():
    values = arrays(problem := fixed_rank())[1]
    expected = values[:, :2] @ np.linalg.lstsq(values[:, :2], values)[0]
    assert_allclose(iterates("lmafit", problem, 1, init="identity")[0].dense(), expected, atol=1e-9)


def test_altmin_solves_a_ridge_regression_for_each_row(problem):
    seen, values = arrays(problem)
    before, after = iterates("altmin", problem.at(problem.lam, 3), 2, cg_tolerance=1e-12)

    def ridge(fixed, seen, values):
        grams = np.einsum("ij,jk,jl->ikl", seen, fixed, fixed) + problem.lam * np.eye(3)
        return np.linalg.solve(grams, (values @ fixed)[..., None])[..., 0]

    a = ridge(before.v, seen, values)
    assert_allclose(after.dense(), a @ ridge(a, seen.T, values.T).T, atol=1e-7)
