import numpy as np
import pytest

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset
from mcbench.linalg.lowrank import LowRank
from mcbench.runner.job.judge import Judge

NAMES = ("rmse", "rmse_normalized", "mae", "nmae", "relative_error", "sign_accuracy", "rank", "nuclear_norm")


def random_model(rng, shape, rank):
    return LowRank.from_factors(*(rng.standard_normal((side, rank)) for side in shape)).canonical()


def test_every_metric_equals_its_dense_formula():
    rng = np.random.default_rng(0)
    truth, model = random_model(rng, (30, 20), 3), random_model(rng, (30, 20), 2)
    noisy = truth.dense() + rng.normal(size=(30, 20))
    lots = rng.integers(3, size=(30, 20))
    train, valid = (Observed.from_dense(np.where(lots == lot, noisy, np.nan)) for lot in (0, 1))
    scores = Judge(Dataset(train, valid, truth=truth), "zscore").scores(model, NAMES)
    predicted = model.dense() * train.values.std() + train.values.mean()
    expected = {"nuclear_norm": np.linalg.norm(model.dense(), "nuc")}
    for lot, (part, reference) in enumerate([("train", noisy), ("valid", noisy), ("test", truth.dense())]):
        x, y = predicted[lots == lot], reference[lots == lot]
        expected |= {
            f"{part}_rmse": np.sqrt(np.mean((x - y) ** 2)),
            f"{part}_rmse_normalized": np.sqrt(np.mean((x - y) ** 2)) / train.values.std(),
            f"{part}_mae": np.mean(np.abs(x - y)),
            f"{part}_nmae": np.mean(np.abs(x - y)) / np.ptp(train.values),
            f"{part}_relative_error": np.linalg.norm(x - y) / np.linalg.norm(y),
            f"{part}_sign_accuracy": np.mean(np.sign(x) == np.sign(y)),
        }
    assert scores == pytest.approx(expected)


def test_a_tiny_error_on_ten_billion_unobserved_entries_comes_from_the_factors():
    truth = random_model(np.random.default_rng(0), (100_000, 100_000), 3)
    indices = (np.arange(1000), np.arange(1000))
    train = Observed.of(truth.shape, indices, truth.predict(indices))
    scores = Judge(Dataset(train, truth=truth), "none").scores((1 + 1e-10) * truth, ("relative_error",))
    assert scores["test_relative_error"] == pytest.approx(1e-10, rel=1e-3)
    judge = Judge(Dataset(train, truth=truth), "none")
    assert [judge.scores((1 + error) * truth, ("success",))["test_success"] for error in (9e-7, 2e-6)] == [1, 0]
