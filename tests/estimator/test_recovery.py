"""Data that is truly of low rank comes back exactly, through the candidate `cavity`."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import mcbench
from mcbench.core.observed import Observed
from mcbench.datasets.loaders.synthetic import Synthetic
from mcbench.estimator.selection.holdout import hold_out


def error(filled, truth):
    return np.linalg.norm(filled - truth) / np.linalg.norm(truth)


def block_of_holes():
    rng = np.random.default_rng(0)
    truth = rng.normal(size=(30, 3)) @ rng.normal(size=(3, 50))
    holed = truth.copy()
    holed[15:, ::2] = np.nan
    return truth, holed


def test_a_block_of_holes():
    truth, holed = block_of_holes()
    assert error(mcbench.complete(holed), truth) < 1e-8


def test_the_hold_out_copies_a_block_whose_columns_are_apart():
    data = Observed.from_dense(block_of_holes()[1])
    (held,) = hold_out(data, 1, np.random.default_rng(0), True, 30)
    assert np.bincount(data.indices[0][held]).max() == 25


def test_a_positive_cp_tensor_whose_least_values_are_holes():
    rng = np.random.default_rng(1)
    truth = np.einsum("ir,jr,kr->ijk", *[rng.random((side, 2)) for side in (12, 10, 8)])
    holes = (rng.random(truth.shape) < 0.7) | (truth < 3 * truth.min())
    assert error(mcbench.complete(np.where(holes, np.nan, truth)), truth) < 1e-8


def test_a_sparse_matrix_at_an_oversampling_of_one_and_a_half():
    data = Synthetic(size=100, rank=3, oversampling=1.5, sampling="covered").load(None, np.random.default_rng(0))
    assert error(mcbench.complete(sparse.coo_array((data.train.values, data.train.indices))), data.truth.dense()) < 1e-6


def test_new_rows_fold_in_after_saving(tmp_path):
    rng = np.random.default_rng(0)
    truth = 5 + rng.normal(size=(60, 2)) @ rng.normal(size=(2, 40))
    cells = pd.DataFrame(np.argwhere(truth < np.inf), columns=["user", "item"]).assign(rating=truth.ravel())
    seen, is_new = rng.random(len(cells)) < 0.4, cells["user"] >= 50
    mcbench.fit(cells[seen & ~is_new]).save(tmp_path / "model")
    model = mcbench.load(tmp_path / "model").fold_in(cells[seen & is_new])
    assert error(model.predict(cells[is_new]), cells["rating"][is_new]) < 1e-6


def test_intervals_cover_and_are_wider_in_short_rows():
    rng = np.random.default_rng(0)
    noisy = rng.normal(size=(160, 3)) @ rng.normal(size=(3, 140)) + rng.normal(0, 0.1, (160, 140))
    holes = rng.random(noisy.shape) > np.repeat([0.04, 0.3], 80)[:, None]
    low, high = mcbench.intervals(np.where(holes, np.nan, noisy))
    assert ((low <= noisy) & (noisy <= high))[holes].mean() == pytest.approx(0.9, abs=0.04)
    assert (high - low)[:80][holes[:80]].mean() > 1.5 * (high - low)[80:][holes[80:]].mean()
