import numpy as np
import pytest

from mcbench.core.observed import Observed
from mcbench.linalg import threads
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Dense, Sparse
from mcbench.linalg.spectral import spectral_bound, spectral_norm
from mcbench.linalg.svd import Thresholder, power_svd, top_svd


def with_spectrum(values, shape, seed=0):
    rng = np.random.default_rng(seed)
    u, v = (np.linalg.qr(rng.standard_normal((side, len(values))))[0] for side in shape)
    return Dense((u * values) @ v.T), u, v


@pytest.mark.parametrize("values", [np.linspace(10, 1, 80), [5.0, 3.0], [0.0]], ids=["full", "rank-2", "zero"])
def test_top_svd_equals_lapack(values):
    operator, _, _ = with_spectrum(values, (120, 90))
    found = top_svd(operator, 6, np.random.default_rng(0))
    u, s, vt = np.linalg.svd(operator.array)
    np.testing.assert_allclose(found.dense(), (u[:, :6] * s[:6]) @ vt[:6], atol=1e-7)


@pytest.mark.parametrize("method", ["exact", "power"])
def test_thresholding_grows_from_nothing_to_every_survivor(method):
    values = np.concatenate([np.linspace(30, 10, 23), np.linspace(1, 0.1, 60)])
    operator, u, v = with_spectrum(values, (200, 150))
    threshold = Thresholder(method, np.random.default_rng(0))
    found = threshold(operator, lambda s: np.maximum(s - 5, 0), warm=np.zeros((150, 0)))
    assert found.rank == 23
    np.testing.assert_allclose(found.dense(), (u * np.maximum(values - 5, 0)) @ v.T, atol=1e-6)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("error", [0.0, 1e-4, 0.1])
def test_the_spectral_bound_holds_where_values_crowd_at_the_top(seed, error):
    """As at an optimum: ten values at 1, and the rest just below. Odd seeds hide one just above."""
    rng = np.random.default_rng(seed)
    crowd = np.linspace(1.0002 if seed % 2 else 0.9995, 0.3, 140)
    operator, u, v = with_spectrum(np.concatenate([np.ones(10), crowd]), (200, 160)[:: 1 - seed % 4 // 2 * 2], seed)
    u, v = (np.linalg.qr(side[:, :10] + error * rng.standard_normal((len(side), 10)) / 14)[0] for side in (u, v))
    exact = np.linalg.norm(operator.array, 2)
    assert exact - 1e-12 <= spectral_bound(operator, u, v, level=1.0) <= exact + 1e-5 + error
    assert spectral_norm(operator) == pytest.approx(exact, rel=1e-10)


@pytest.mark.parametrize("count", [1, 6, 20])
@pytest.mark.parametrize(
    "values",
    [np.linspace(10, 9, 90), np.geomspace(1, 1e-5, 20), np.r_[np.ones(12), np.linspace(0.5, 0, 70)], [5.0, 3.0], [0.0]],
    ids=["crowded", "steep", "repeated", "rank-2", "zero"],
)
def test_blocks_find_what_lapack_does(monkeypatch, values, count):
    monkeypatch.setattr("mcbench.linalg.svd.LONG_SIDE", 0)
    operator, _, _ = with_spectrum(values, (93, 120))
    found = top_svd(operator, count, np.random.default_rng(0))
    expected = np.linalg.svd(operator.array, compute_uv=False)[:count]
    np.testing.assert_allclose(np.pad(found.s, (0, count - found.rank)), expected, atol=1e-9)
    np.testing.assert_allclose(operator.array @ found.v, found.u * found.s, atol=1e-8)


@pytest.mark.parametrize(("share", "method"), [(0.05, "_by_propack"), (0.9, "_by_gram")])
def test_only_enough_entries_get_blocks(monkeypatch, share, method):
    monkeypatch.setattr("mcbench.linalg.svd.LONG_SIDE", 0)
    monkeypatch.setattr(f"mcbench.linalg.svd.{method}", lambda *arguments: method)
    rng = np.random.default_rng(0)
    data = Observed.from_dense(np.where(rng.random((200, 150)) < share, 1.0, np.nan))
    assert top_svd(LowRank.zero(data.shape) + Sparse(data.pattern(), data.values), 3, rng) == method


@pytest.mark.parametrize("top", [[], [1.3], [3.001, 2.999], [50, 20, 3.01, 1.5]])
def test_thresholding_is_exact_though_values_far_below_stay_rough(monkeypatch, top):
    monkeypatch.setattr("mcbench.linalg.svd.LONG_SIDE", 0)
    operator, _, _ = with_spectrum(np.r_[top, np.sqrt(np.linspace(1, 0, 390))], (400, 420))
    products, normal = [], type(operator).normal
    monkeypatch.setattr(type(operator), "normal", lambda self, block: products.append(1) or normal(self, block))
    rng, (u, s, vt) = np.random.default_rng(0), np.linalg.svd(operator.array, full_matrices=False)
    found = Thresholder("exact", rng)(operator, lambda values: (values - 3).clip(0), np.zeros((420, 0)))
    np.testing.assert_allclose(found.dense(), u * (s - 3).clip(0) @ vt, atol=1e-8)
    taken = len(products)
    top_svd(operator, 5, rng)
    assert taken < len(products) / 3


@pytest.mark.parametrize("shape", [(200, 30), (30, 200)])
@pytest.mark.parametrize("thread_count", [1, 3])
def test_sparse_plus_low_rank_against_its_array(monkeypatch, shape, thread_count):
    monkeypatch.setattr(threads, "MIN_WORK", 50)
    rng = np.random.default_rng(0)
    data = Observed.from_dense(np.where(rng.random(shape) < 0.4, rng.normal(size=shape), np.nan))
    x = LowRank(rng.normal(size=(shape[0], 3)), np.array([3, -2, 1.0]), rng.normal(size=(shape[1], 3)))
    operator = x + Sparse(data.pattern(), data.values)
    dense, start = x.dense() + data.dense(), np.linalg.qr(rng.normal(size=(shape[1], 9)))[0]
    with threads.use_threads(thread_count):
        np.testing.assert_allclose(operator.T @ (dense @ start), dense.T @ dense @ start, atol=1e-8)
        np.testing.assert_allclose(operator.normal(start), dense.T @ dense @ start, atol=1e-8)
        np.testing.assert_allclose(x.at(data.pattern(), data.values), data.values - x.dense()[data.indices])
        found = power_svd(operator, start, 1)
    basis = np.linalg.qr(dense @ np.linalg.qr(dense.T @ np.linalg.qr(dense @ start)[0])[0])[0]
    np.testing.assert_allclose(found.dense(), basis @ basis.T @ dense, atol=1e-7)
