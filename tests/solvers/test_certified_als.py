from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from mcbench.core.losses import LOSSES
from mcbench.core.observed import Observed
from mcbench.core.problems.base import LatentProblem, MatrixProblem
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.core.problems.options import Parts
from mcbench.linalg.arrays import padded
from mcbench.linalg.device import CPU, on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.pattern import arrange
from mcbench.linalg.regressions import Regressions
from mcbench.linalg.threads import use_threads
from mcbench.solvers.als.certified_als import CertifiedAls
from mcbench.solvers.als.exchange import exchange
from mcbench.solvers.als.factors import Factors
from mcbench.solvers.als.values import newton_values
from mcbench.solvers.base import SOLVERS
from tests.problems import LOSS_NAMES, cvxpy_optimum, noisy_entries, small_problem, solve


def certified(problem, start=None):
    outcome = solve(CertifiedAls(), problem, start, gap=1e-8, max_iter=1000)
    assert outcome.status == "converged", outcome.message
    return outcome


def with_empty_lines():
    values = noisy_entries(1).dense(np.nan)
    values[[0, 5, -1]] = values[:, 3] = np.nan
    return MatrixProblem(Observed.from_dense(values), 1.0)


CASES = {
    **{loss: lambda loss=loss: small_problem(3, loss) for loss in LOSS_NAMES},
    "nearly separable signs": lambda: small_problem(3, "logistic", fraction=0.01),
    "empty rows and columns": with_empty_lines,
    "a single column": lambda: small_problem(2, shape=(12, 1)),
    "a single row": lambda: small_problem(2, shape=(1, 12)),
    "above lambda_max": lambda: small_problem(2, fraction=1.01),
}


@pytest.mark.parametrize("case", CASES)
def test_agrees_with_cvxpy(case, device):
    problem = CASES[case]()
    assert certified(problem.to(device)).trace[-1]["objective"] == pytest.approx(cvxpy_optimum(problem), rel=2e-7)


def test_finds_a_solution_of_full_rank():
    problem = small_problem(0, shape=(50, 40), observed=1.0, noise=3.0, fraction=0.02)
    u, s, vt = np.linalg.svd(problem.data.dense(), full_matrices=False)
    model = certified(problem).model
    assert model.rank == 40
    np.testing.assert_allclose(model.dense(), u * (s - problem.lam) @ vt, atol=1e-4)


@pytest.mark.parametrize("scale", [1e-30, 1e-6, 1e6, 1e30])
def test_the_scale_of_the_values_does_not_matter(scale):
    problem = small_problem(3)
    scaled = replace(problem, data=problem.data.with_values(scale * problem.data.values), lam=scale * problem.lam)
    assert certified(scaled).trace[-1]["objective"] / scale**2 == pytest.approx(cvxpy_optimum(problem), rel=2e-7)


def test_a_warm_start_of_too_high_a_rank_is_cut_down():
    problem = small_problem(3)
    start = certified(problem.at(problem.lam / 20)).model
    assert certified(problem, start).model.rank == certified(problem).model.rank < start.rank


def test_keeps_to_a_rank_cap():
    problem = small_problem(3, fraction=0.01)
    assert solve(CertifiedAls(), problem.at(problem.lam, 3), max_iter=20).model.rank == 3


@pytest.mark.parametrize("parts", [None, Parts(offsets=4, count_weight=0.5, row_pattern=0.6, column_pattern=0.6)])
@pytest.mark.parametrize("sweeps", [None, 6])
def test_the_objective_never_rises_under_a_rank_cap_that_binds(parts, sweeps):
    data = noisy_entries(0, (80, 60), rank=12)
    problem = FeaturedProblem(data, parts=parts) if parts else MatrixProblem(data)
    problem = problem.at(0.11 * problem.lambda_max, max_rank=3)
    iterates = CertifiedAls(sweeps=sweeps).iterate(problem, problem.zero(), np.random.default_rng(0))
    objectives = np.array([problem.objective(model.canonical()) for model in islice(iterates, 20)])
    assert (objectives[1:] <= objectives[:-1] * (1 + 1e-6)).all()


def test_one_seed_and_thread_count_give_one_result():
    problem = small_problem(0, shape=(700, 500), observed=0.4, fraction=0.04)

    def fourth(threads):
        with use_threads(threads):
            iterates = CertifiedAls().iterate(problem, problem.zero(), np.random.default_rng(0))
            return next(islice(iterates, 3, None)).dense()

    np.testing.assert_array_equal(fourth(2), fourth(2))
    np.testing.assert_allclose(fourth(2), fourth(1), atol=1e-2)


@pytest.mark.parametrize("observed", [0.3, 0.5])
def test_a_tiny_lambda_is_solved_at_least_as_well_as_by_ais_impute(observed):
    problem = small_problem(0, shape=(30, 20), rank=3, noise=0, observed=observed, fraction=1e-8)
    ours, theirs = (
        solve(solver, problem, gap=1e-9, max_iter=300) for solver in (CertifiedAls(), SOLVERS["ais-impute"]())
    )
    assert ours.trace[-1]["objective"] <= theirs.trace[-1]["objective"]


def sweep_rows(device, problem, a, b, base, steps, relaxation=1.0, lam=None, centres=None):
    data, a, b = problem.data.to(device), *(device.put(padded(block.copy(), np.float64)) for block in (a, b))
    rows = data.pattern().by_row
    values, base = (arrange(array, rows.order) for array in (data.values, device.put(base)))
    ridge = problem.lam if lam is None else device.put(lam)
    regressions = Regressions(
        rows, values, b, ridge, problem.loss.name, base, None if centres is None else device.put(centres)
    )
    device.sweep(regressions, a, steps, np.resize(relaxation, a.shape[1]), np.inf)
    return on_host(a)


def test_a_sweep_with_enough_steps_solves_each_ridge_regression(device):
    problem, rng = small_problem(0, shape=(9, 700)), np.random.default_rng(0)
    a, b, base = rng.standard_normal((9, 5)), rng.standard_normal((700, 5)), rng.standard_normal(len(problem.data))
    moved = sweep_rows(device, problem, a, b, base, steps=5)[:, :5]
    rows, columns = problem.data.indices
    for row in range(9):
        design, target = b[columns[rows == row]], (problem.data.values - base)[rows == row]
        exact = np.linalg.solve(design.T @ design + problem.lam * np.eye(5), design.T @ target)
        np.testing.assert_allclose(moved[row], exact, atol=1e-9)


def test_a_sweep_draws_each_row_to_its_own_centre_with_its_own_ridge(device):
    data, rng = (problem := with_empty_lines()).data, np.random.default_rng(0)
    (m, n), (rows, columns) = data.shape, data.indices
    a, centres, b = (padded(rng.standard_normal((size, 4)), np.float64) for size in (m, m, n))
    lams = rng.uniform(0.1, 5, m)
    a = sweep_rows(device, problem, a, b, np.zeros(len(data)), 4, lam=lams, centres=centres)
    for row in range(m):
        design, target = b[columns[rows == row]], data.values[rows == row]
        ridge = lams[row] * np.eye(b.shape[1])
        exact = np.linalg.solve(design.T @ design + ridge, design.T @ target + ridge @ centres[row])
        np.testing.assert_allclose(a[row], exact, atol=1e-9)


@pytest.mark.cuda
@pytest.mark.parametrize("loss", LOSS_NAMES)
def test_a_sweep_on_the_gpu_is_the_cpus(cuda, loss):
    problem, rng = small_problem(0, loss, fraction=0.01, shape=(30, 12)), np.random.default_rng(0)
    given = problem, rng.standard_normal((30, 4)), rng.standard_normal((12, 4)), rng.standard_normal(len(problem.data))
    np.testing.assert_allclose(*(sweep_rows(device, *given, 2, [1.9, 1.2]) for device in (cuda, CPU)), atol=1e-9)


def test_newton_values_solve_a_stiff_diagonal_problem_at_once():
    left, right = np.array([100.0, 1, 0.5, 0.2]), np.array([30.0, 2, 1, 1])
    core, descent, lam = np.array([5.0, 3, 0.1, 0]), np.array([4.0, 0.5, 0.2, 1.5]), 1.0
    u, s, vt = newton_values(*map(np.diag, (core, descent, left, right)), lam)
    np.testing.assert_allclose((u * s) @ vt, np.diag(np.maximum(core + (descent - lam) / (left * right), 0)), atol=1e-9)
    assert list(s) == sorted(s, reverse=True)


@pytest.mark.parametrize("loss", LOSS_NAMES)
@pytest.mark.parametrize("steps", [1, 3])
def test_an_over_relaxed_sweep_lowers_every_row_from_any_start(device, loss, steps):
    problem, rng = small_problem(0, loss, fraction=0.01, shape=(200, 12)), np.random.default_rng(0)
    a, b = 4 * rng.standard_normal((200, 3)), rng.standard_normal((12, 3))
    rows = problem.data.indices[0]

    def objectives(a):
        losses = LOSSES[loss]().value((a @ b.T)[problem.data.indices], problem.data.values)
        return np.bincount(rows, losses, 200) + problem.lam / 2 * np.square(a).sum(axis=1)

    moved = sweep_rows(device, problem, a, b, np.zeros(len(rows)), steps, relaxation=[1.95, 1.1, 1.9])[:, :3]
    assert (objectives(moved) < objectives(a)).all()


@pytest.mark.parametrize("modes", [(0, 1), (0, 2), (1, 2)])
def test_an_exchange_keeps_the_fit_and_lowers_the_penalty(modes):
    shape, rng = (5, 6, 7), np.random.default_rng(0)
    weights = tuple(float(mode in modes) for mode in range(3))
    problem = LatentProblem(Observed.from_dense(np.zeros(shape)), 1.0, mode_weights=weights)
    parts = {
        mode: LowRank.from_factors(rng.standard_normal((shape[mode], 3)), rng.standard_normal((210 // shape[mode], 3)))
        for mode in modes
    }
    before = problem.join(parts).canonical()
    factors = {mode: Factors.of(before.parts[mode], 1.0, None, np.float64, rng) for mode in modes}
    exchange(problem.data, factors)
    after = problem.join({mode: part.model() for mode, part in factors.items()}).canonical()
    np.testing.assert_allclose(problem.fitted(after), problem.fitted(before), atol=1e-10)
    assert problem.penalty_value(after) < 0.99 * problem.penalty_value(before)
