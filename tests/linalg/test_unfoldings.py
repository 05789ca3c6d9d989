from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mcbench.core.models.base import Latent
from mcbench.linalg.gram import threshold_all
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.unfoldings import inner_product, unfolded_sum


def flat(tensor, mode):
    return np.moveaxis(tensor, mode, 0).reshape(tensor.shape[mode], -1)


@settings(max_examples=40)
@given(st.lists(st.integers(1, 7), min_size=2, max_size=4, unique=True).map(tuple), st.integers(0, 3))
def test_fold_free_products_equal_dense_ones_for_every_pair_of_modes(shape, rank):
    rng = np.random.default_rng(0)
    parts, tensors = {}, {}
    for mode, side in enumerate(shape):
        u, v = rng.standard_normal((side, rank)), rng.standard_normal((*shape[:mode], *shape[mode + 1 :], rank))
        s = rng.random(rank)
        parts[mode] = LowRank(u, s, v.reshape(np.prod(shape) // side, rank))
        tensors[mode] = np.moveaxis(v @ (u * s).T, -1, mode)
    for own, mode in product(parts, repeat=2):
        operator, expected = unfolded_sum({own: parts[own]}, shape, mode), flat(tensors[own], mode)
        left, right = (rng.standard_normal((side, 3)) for side in expected.shape)
        assert_allclose(operator @ right, expected @ right, atol=1e-12)
        assert_allclose(operator.T @ left, expected.T @ left, atol=1e-12)
        assert_allclose(operator.dense(), expected, atol=1e-12)
    assert_allclose(inner_product(parts, parts, shape), np.square(sum(tensors.values())).sum())
    assert_allclose(Latent(shape, parts).dense(), sum(tensors.values()), atol=1e-12)


def test_thresholding_through_the_gram_matrix_equals_an_svds():
    for shape in (6, 30), (30, 6):
        matrix = np.random.default_rng(0).standard_normal(shape)
        u, s, vt = np.linalg.svd(matrix, full_matrices=False)
        expected = (u * np.maximum(s - 5, 0)) @ vt
        assert_allclose(threshold_all(matrix, lambda s: np.maximum(s - 5, 0)).dense(), expected, atol=1e-12)
