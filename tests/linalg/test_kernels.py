import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcbench.linalg import cpu, tall, threads
from mcbench.linalg.arrays import padded
from mcbench.linalg.cpu import scattered, tiles
from mcbench.linalg.derivatives import LOSSES
from mcbench.linalg.device import on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.pattern import Pattern
from mcbench.linalg.regressions import Regressions
from mcbench.linalg.tall import orthonormalize, thin_svd


def shuffled_pattern(rng, shape, share):
    cells = rng.permutation(np.flatnonzero(rng.random(shape) < share))
    return Pattern(shape, *(index.astype(np.int32) for index in np.unravel_index(cells, shape)))


@settings(deadline=None, max_examples=60)
@given(
    shape=st.tuples(st.integers(1, 90), st.integers(1, 90)),
    rank=st.integers(0, 37),
    share=st.sampled_from([0.0, 0.05, 0.5, 1.0]),
    dtype=st.sampled_from([np.float32, np.float64]),
    thread_count=st.sampled_from([1, 3]),
)
def test_kernels_equal_dense_arithmetic(device, shape, rank, share, dtype, thread_count):
    rng = np.random.default_rng(rank)
    pattern = shuffled_pattern(rng, shape, share)
    left, right = (rng.standard_normal((side, rank)).astype(dtype) for side in shape)
    values = rng.standard_normal(len(pattern)).astype(dtype)
    sparse = Sparse(pattern, values)
    fitted = (left @ right.T)[pattern.rows, pattern.columns]
    with pytest.MonkeyPatch.context() as patch, threads.use_threads(thread_count):
        patch.setattr(threads, "MIN_WORK", 50)
        placed, a, b = sparse.to(device), device.put(left), device.put(right)
        pairs = [
            (placed.pattern.entries(a, b), fitted),
            (placed @ b, sparse.dense() @ right),
            (placed.T @ a, sparse.dense().T @ left),
        ]
    for found, expected in pairs:
        assert found.dtype == dtype
        np.testing.assert_allclose(on_host(found), expected, atol=1e4 * np.finfo(dtype).eps)


@pytest.mark.parametrize("columns", [1, 5, 19])
@pytest.mark.parametrize("thread_count", [1, 3])
def test_the_normal_product_in_one_pass(columns, thread_count, monkeypatch):
    monkeypatch.setattr(threads, "MIN_WORK", 50)
    rng = np.random.default_rng(0)
    pattern = shuffled_pattern(rng, (3000, 20), 0.1)
    sparse, block = Sparse(pattern, rng.standard_normal(len(pattern))), rng.standard_normal((20, columns))
    with threads.use_threads(thread_count):
        assert scattered.pays(pattern.by_row, len(block))
        np.testing.assert_allclose(sparse.normal(block), sparse.dense().T @ sparse.dense() @ block, atol=1e-9)


def test_single_precision_factors_become_canonical_in_double(monkeypatch):
    monkeypatch.setattr(tall, "_COPIED", 100)
    rng = np.random.default_rng(0)
    left, right = (rng.standard_normal((side, 6)).astype(np.float32) for side in (200, 50))
    left[:, 1] = left[:, 0] + 1e-3 * left[:, 1]
    x = LowRank.from_factors(left, right).canonical()
    np.testing.assert_allclose(x.dense(), left.astype(float) @ right.T, atol=1e-11)
    np.testing.assert_allclose(x.u.T @ x.u, np.eye(6), atol=1e-12)


@pytest.mark.parametrize(("rank", "dtype"), [(1, np.float64), (70, np.float64), (130, np.float32), (530, np.float32)])
def test_long_rows_and_wide_factors(device, rank, dtype):
    rng = np.random.default_rng(0)
    pattern = shuffled_pattern(rng, (3, 900), 0.8)
    left, right = (rng.standard_normal((side, rank)).astype(dtype) for side in pattern.shape)
    sparse = Sparse(pattern, rng.standard_normal(len(pattern)))
    placed, a, b = sparse.to(device), device.put(left), device.put(right)
    np.testing.assert_allclose(on_host(placed @ b), sparse.dense() @ right, atol=1e-3)
    np.testing.assert_allclose(
        on_host(placed.pattern.entries(a, b)), (left @ right.T)[pattern.rows, pattern.columns], atol=1e-3
    )


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("is_sorted", [False, True])
def test_tiles_change_no_result(loss, is_sorted, monkeypatch):
    rng = np.random.default_rng(0)
    pattern = shuffled_pattern(rng, (7, 600), 0.6)
    order = np.argsort(pattern.columns) if is_sorted else slice(None)
    rows = Pattern(pattern.shape, pattern.rows[order], pattern.columns[order]).by_row
    start, fixed = (padded(rng.standard_normal((side, 8)), np.float64) for side in pattern.shape)
    values, base = np.sign(rng.standard_normal((2, len(pattern))))

    def results():
        moved = start.copy()
        gain = cpu.sweep(Regressions(rows, values, fixed, 2.0, loss, base), moved, 3, np.linspace(1.1, 1.8, 8), 2.0)
        return np.hstack([moved.ravel(), gain, cpu.product(rows, values, fixed).ravel()])

    whole = results()
    monkeypatch.setattr(tiles, "TILE_BYTES", 4500)
    assert tiles.pays(rows, fixed)
    np.testing.assert_allclose(results(), whole, rtol=1e-7)


def test_sparse_plus_low_rank_multiplies_as_its_dense_form():
    rng = np.random.default_rng(0)
    pattern = shuffled_pattern(rng, (30, 20), 0.3)
    values, u, v = (
        rng.standard_normal(len(pattern)),
        rng.standard_normal((30, 3)),
        rng.standard_normal((20, 3)),
    )
    operator = LowRank(u, np.array([3.0, -2.0, 1.0]), v) + np.float64(2) * Sparse(pattern, values)
    dense = u @ np.diag([3, -2, 1]) @ v.T
    dense[pattern.rows, pattern.columns] += 2 * values
    np.testing.assert_allclose(operator @ v, dense @ v)
    np.testing.assert_allclose(operator.T @ u, dense.T @ u)


def test_orthonormalize_drops_dependent_columns_and_keeps_small_ones():
    a, b, c = np.random.default_rng(0).standard_normal((3, 50))
    basis = orthonormalize(np.column_stack([a, 0 * a, b, a + b, 1e-12 * c]))
    np.testing.assert_allclose(basis.T @ basis, np.eye(3), atol=1e-14)
    np.testing.assert_allclose(basis @ (basis.T @ c), c)


@pytest.mark.parametrize("smallest", [0.5, 1e-6])
def test_thin_svd_and_canonical_form_equal_lapack(smallest):
    rng = np.random.default_rng(0)
    values = np.geomspace(1, smallest, 6)
    u, v = (np.linalg.qr(rng.standard_normal((side, 6)))[0] for side in (40, 6))
    block = (u * values) @ v.T
    np.testing.assert_allclose(thin_svd(block)[1], values, rtol=1e-8)
    right = rng.standard_normal((9, 6))
    model = LowRank.from_factors(block, right).canonical()
    np.testing.assert_allclose(model.s, np.linalg.svd(block @ right.T)[1][:6], rtol=1e-7)
    np.testing.assert_allclose(model.dense(), block @ right.T, atol=1e-12)


def test_a_model_refuses_indices_outside_its_shape():
    with pytest.raises(IndexError):
        LowRank.zero((3, 3)).predict((np.array([0]), np.array([3])))
