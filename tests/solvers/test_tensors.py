import tracemalloc
from itertools import islice

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from mcbench.config.settings import ProblemSpec
from mcbench.core.models.factored import Cp, Tucker
from mcbench.core.models.full import every_entry
from mcbench.core.observed import Observed
from mcbench.core.problems.factored import FactoredProblem
from mcbench.solvers.base import SOLVERS
from tests.problems import LOSS_NAMES, cvxpy_tensor_optimum, solve, tensor_entries


def posed(data, structure, fraction=0.3, rank=None, **spec):
    problem = ProblemSpec(structure=structure, **spec).pose(data)
    return problem.at(fraction * problem.lambda_max if problem.penalty.has_lambda else 0.0, rank)


def iterates(name, problem, count, **options):
    return list(islice(SOLVERS[name](**options).iterate(problem, problem.zero(), np.random.default_rng(0)), count))


def objective_after(name, problem, count, **options):
    return problem.objective(iterates(name, problem, count, **options)[-1].canonical())


@pytest.mark.parametrize(
    ("loss", "shape", "weights"),
    [*((loss, (5, 4, 3), [1, 1.2, 0.9]) for loss in LOSS_NAMES), ("square", (3, 2, 4, 2), [1, 0, 1, 1.1])],
)
def test_latent_solvers_reach_cvxpys_optimum(loss, shape, weights):
    problem = posed(tensor_entries(0, shape, signs=loss != "square"), "latent", loss=loss, mode_weights=weights)
    optimum = cvxpy_tensor_optimum(problem)
    exact = SOLVERS["ais-impute"](svd="exact")
    for solver in exact, *(SOLVERS[name]() for name in ("ais-impute", "apg", "admm-latent", "certified-als")):
        outcome = solve(solver, problem, gap=1e-5)
        assert outcome.trace[-1]["objective"] == pytest.approx(optimum, rel=1e-5), solver
        assert outcome.lower_bound <= optimum * (1 + 1e-7)


@pytest.mark.parametrize("spec", [{}, {"penalty": "exact-fit"}, {"loss": "logistic"}], ids=str)
def test_overlapped_solvers_approach_cvxpys_optimum(spec):
    data = tensor_entries(1, signs="loss" in spec)
    problem = posed(data, "overlapped", mode_weights=[1, 2, 0.5], **spec)
    optimum = cvxpy_tensor_optimum(problem)
    assert objective_after("admm-overlap", problem, 500) == pytest.approx(optimum, rel=1e-6)
    smoothed = {"falrtc": "smoothing"} | ({} if "penalty" in spec else {"pa-apg": "step"})
    for name, option in smoothed.items():
        levels = [1, 0.1, 0.01] if name == "pa-apg" else [0.1, 0.01, 0.001]
        excess = [objective_after(name, problem, 300, **{option: level}) / optimum - 1 for level in levels]
        assert excess[0] > 3 * excess[1] > 9 * excess[2] > -1e-7, name
        assert excess[2] < 2e-3, name


def test_restarts_take_pa_apg_to_the_same_limit_sooner():
    problem = posed(tensor_entries(1), "overlapped", fraction=0.02)
    limit = iterates("pa-apg", problem, 2000)[-1].array
    plain, restarted = (
        np.array([np.linalg.norm(x.array - limit) for x in iterates("pa-apg", problem, 150, restart=restart)])
        for restart in (False, True)
    )
    assert restarted[-1] < plain[-1] / 10


def test_tsvd_admm_minimises_the_nuclear_norm_of_the_block_circulant_matrix():
    problem = posed(data := tensor_entries(2, (4, 3, 4)), "tubal")
    slices = [cp.Variable((4, 3)) for _ in range(4)]
    circulant = cp.bmat([[slices[(row - column) % 4] for column in range(4)] for row in range(4)])
    fitted = cp.hstack([slices[k][i, j] for i, j, k in zip(*data.indices, strict=True)])
    objective = cp.sum_squares(fitted - data.values) / 2 + problem.lam * cp.normNuc(circulant) / 4
    optimum = cp.Problem(cp.Minimize(objective)).solve(solver=cp.CLARABEL)
    assert objective_after("tsvd-admm", problem, 300) == pytest.approx(optimum, rel=1e-6)


def test_frank_wolfe_on_the_ball_of_the_penalised_solution_meets_its_loss():
    penalised = posed(data := tensor_entries(3), "latent", mode_weights=[1, 1.5, 0])
    best = solve(SOLVERS["certified-als"](), penalised, gap=1e-8).model
    ball = posed(data, "latent-ball", mode_weights=[1, 1.5, 0]).at(penalised.lam / penalised.penalty_value(best))
    model = iterates("ffw", ball, 400)[-1].canonical()
    assert penalised.penalty_value(model) <= penalised.penalty_value(best) * (1 + 1e-9)
    assert ball.objective(model) == pytest.approx(ball.objective(best), rel=1e-2)


@pytest.mark.parametrize("penalty", ["capped-l1", "lsp", "tnn", "scad", "mcp"])
@pytest.mark.parametrize("weights", [[1, 1, 0], [1, 2, 0.5]], ids=str)
def test_tcnr_without_momentum_follows_gdpan(penalty, weights):
    data = tensor_entries(4, (40, 30, 4), rank=3, observed=0.4)
    problem = posed(data, "overlapped-surrogate", 0.3, penalty=penalty, mode_weights=weights)
    for sparse_svd, dense_svd in ("power", "power"), ("exact", "full"):
        sparse = iterates("tcnr", problem, 8, momentum=False, svd=sparse_svd, decay=0.7 * (dense_svd == "power"))
        dense = iterates("gdpan", problem, 8, svd=dense_svd, decay=0.7 * (dense_svd == "power"))
        assert any(sparse[-1].ranks)
        for ours, theirs in zip(sparse, dense, strict=True):
            assert_allclose(ours.dense(), theirs.dense(), atol=1e-7)


def test_tcnr_with_restarts_on_dense_arrays():
    problem = posed(data := tensor_entries(4, (20, 15), observed=0.4), "matrix", 0.2)
    x = x_before = np.zeros(data.shape)
    t, objective, restarts = 1, np.inf, 0
    for model in iterates("tcnr", problem, 30, restart=True, svd="exact", decay=0):
        y = x + (t - 1) / (t + 2) * (x - x_before)
        y[data.indices] = data.values
        u, s, vt = np.linalg.svd(y, full_matrices=False)
        x_before, x = x, (u * (s := np.maximum(s - problem.lam, 0))) @ vt
        before, objective = objective, np.sum((x[data.indices] - data.values) ** 2) / 2 + problem.lam * s.sum()
        t, restarts = (1, restarts + 1) if objective > before else (t + 1, restarts)
        assert_allclose(model.dense(), x, atol=1e-7)
    assert restarts


@pytest.mark.parametrize("penalty", ["capped-l1", "lsp", {"name": "tnn", "theta": 2}, "scad", "mcp"], ids=str)
def test_tcnr_finds_a_weak_component_of_a_matrix_without_bias(penalty):
    """The first settles long before lambda has fallen to the second, and that must not pass for convergence."""
    rng = np.random.default_rng(0)
    u, v = (np.linalg.qr(rng.standard_normal((side, 2)))[0] for side in (30, 20))
    truth = (u * [3000, 30]) @ v.T
    data = Observed.from_dense(np.where(rng.random(truth.shape) < 0.9, truth, np.nan))
    model = solve(
        SOLVERS["tcnr"](), posed(data, "matrix", penalty=penalty).at(1.0), rel_change=1e-4, residual=1e-7
    ).model
    assert model.s == pytest.approx([3000, 30], abs=0.1)


def own_model(name, rng, shape=(9, 8, 7, 3)):
    factors = tuple(rng.standard_normal((side, 2)) for side in shape)
    if name == "tmac-tt":
        middle = [rng.standard_normal((2, side, 2)) for side in shape[1:3]]
        return np.einsum("ia,ajb,bkc,lc->ijkl", factors[0], *middle, factors[3])
    return (Cp(factors) if "cp" in name else Tucker(factors, rng.standard_normal((2,) * 4))).dense()


@pytest.mark.parametrize(
    "name", ["geomcg", "tucker-rp", "tmac", "tmac-tt", "cp-wopt", "tensorly-cp", "tensorly-tucker"]
)
def test_a_factor_method_recovers_its_own_model(name):
    truth = own_model(name, rng := np.random.default_rng(0))
    data = Observed.from_dense(np.where(rng.random(truth.shape) < 0.5, truth, np.nan))
    outcome = solve(SOLVERS[name](), FactoredProblem(data, max_rank=2), residual=1e-7)
    assert np.linalg.norm(every_entry(outcome.model, truth.shape) - truth) < 1e-5 * np.linalg.norm(truth)


def test_ket_augmentation_makes_a_kronecker_product_of_rank_one():
    rng = np.random.default_rng(0)
    truth = np.kron(np.kron(1 + rng.random((3, 5)), 1 + rng.random((2, 2))), 1 + rng.random((2, 2)))[..., None] * [1, 2]
    data = Observed.from_dense(np.where(rng.random(truth.shape) < 0.6, truth, np.nan))
    assert_allclose(iterates("tmac-tt", FactoredProblem(data, max_rank=1), 150, reshape="ket")[-1].array, truth, 1e-6)


def test_tensorly_in_pieces_equals_one_long_call():
    from tensorly.decomposition import parafac, tucker

    problem = FactoredProblem(data := tensor_entries(5, (6, 5, 4)), max_rank=2)
    options = {"mask": 1.0 * (data.dense() != 0), "n_iter_max": 15, "tol": 0}
    for name, whole in (
        ("cp", parafac(data.dense(), 2, **options)),
        ("tucker", tucker(data.dense(), [2] * 3, **options)),
    ):
        last = iterates(f"tensorly-{name}", problem, 3)[-1]
        assert last.iterations == 15
        assert_allclose(last.model.dense(), whole.to_tensor(), atol=1e-9)


@pytest.mark.parametrize("name", [name for name, kind in SOLVERS.entries.items() if ".tensor" in kind.__module__])
def test_a_solver_stays_sparse_or_declares_its_memory(name):
    solver, rng, shape = SOLVERS[name](), np.random.default_rng(0), (150, 140, 60)
    cells = np.unravel_index(np.sort(rng.choice(np.prod(shape), 5000, replace=False)), shape)
    data = Observed.of(shape, cells, rng.standard_normal(5000))
    spec = {"penalty": "none"} if solver.needs_rank else {}
    problem, array = posed(data, solver.solves.structures[0], 0.95, 2, **spec), 8 * np.prod(shape)
    if solver.dense:
        assert solver.memory(problem) >= 3 * array
        return
    iterates(name, problem, 1)  # loads the kernels
    tracemalloc.start()
    iterates(name, problem, 3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < array


@pytest.mark.parametrize("name", ["geomcg", "tucker-rp"])
def test_a_random_start_recovers_a_tucker_tensor(name):
    truth = own_model(name, rng := np.random.default_rng(0))
    data = Observed.from_dense(np.where(rng.random(truth.shape) < 0.7, truth, np.nan))
    outcome = solve(SOLVERS[name](init="random"), FactoredProblem(data, max_rank=2), residual=1e-7)
    assert_allclose(outcome.model.dense(), truth, atol=1e-4)
