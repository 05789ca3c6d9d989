import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

from mcbench.core.models.base import Latent
from mcbench.core.models.factored import Cp, Tucker
from mcbench.core.models.full import Full
from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset
from mcbench.linalg.lowrank import LowRank
from mcbench.runner.job.judge import Judge

SHAPE = (12, 14, 3)


def cp_of(rng):
    return Cp(tuple(rng.random((side, 2)) for side in SHAPE))


def sampled(truth, rng):
    seen = rng.random(SHAPE) < 0.3
    return seen, Dataset(Observed.from_dense(np.where(seen, truth.dense(), np.nan)), truth=truth)


def test_errors_on_unobserved_cells_equal_dense_ones():
    rng = np.random.default_rng(0)
    truth = Tucker(cp_of(rng).factors, rng.random((2, 2, 2)))
    parts = {
        mode: LowRank.from_factors(rng.random((side, 2)), rng.random((504 // side, 2)))
        for mode, side in enumerate(SHAPE)
    }
    for known in truth, Full(truth.dense()):
        seen, data = sampled(known, rng)
        for model in Latent(SHAPE, parts), cp_of(rng), Full(rng.random(SHAPE)):
            error = (data.train.values.mean() + data.train.values.std() * model.dense() - truth.dense())[~seen]
            scores = Judge(data, "zscore").scores(model, ("relative_error", "mae"))
            assert scores["test_mae"] == pytest.approx(np.abs(error).mean())
            assert scores["test_relative_error"] == pytest.approx(
                np.linalg.norm(error) / np.linalg.norm(truth.dense()[~seen])
            )


def test_a_tiny_error_keeps_its_digits():
    truth = cp_of(rng := np.random.default_rng(0))
    near = Cp(((1 + 1e-10) * truth.factors[0], *truth.factors[1:]))
    scores = Judge(sampled(truth, rng)[1], "none").scores(near, ("relative_error",))
    assert scores["test_relative_error"] == pytest.approx(1e-10, rel=1e-3)


def test_psnr_and_ssim_are_scikit_images():
    rng = np.random.default_rng(0)
    image = rng.random(SHAPE)
    guess, (seen, data) = np.clip(rng.normal(image, 0.1), 0, 1), sampled(Full(image), rng)
    scores = Judge(data, "center").scores(Full(guess - data.train.values.mean()), ("psnr", "ssim"))
    assert scores["test_psnr"] == pytest.approx(peak_signal_noise_ratio(image[~seen], guess[~seen], data_range=1))
    options = {"data_range": 1, "gaussian_weights": True, "use_sample_covariance": False}
    assert scores["ssim"] == pytest.approx(structural_similarity(image, guess, channel_axis=2, **options))
