import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcbench.datasets.loaders.synthetic import Synthetic
from mcbench.datasets.loaders.synthetic_ratings import SyntheticRatings
from mcbench.datasets.sampling import sample_cells


def cells(*parts):
    return {cell for part in parts for cell in zip(*(index.tolist() for index in part.indices), strict=True)}


def test_synthetic_is_its_truth_plus_noise(load, title):
    data = load("synthetic", size=500, rank=5, noise=0.05, m_log_m=15, valid_ratio=0.5)
    assert (len(data.train), len(data.valid), data.test) == (46_610, 23_305, None)
    assert len(cells(data.train, data.valid)) == 46_610 + 23_305
    truth = data.truth.dense()
    assert np.linalg.matrix_rank(truth) == 5
    assert np.std(data.train.values - truth[data.train.indices]) == pytest.approx(0.05, rel=0.02)
    assert "generated" in title("synthetic")


def test_synthetic_never_forms_the_matrix(load):
    data = load("synthetic", size=1_000_000, rank=1, entries=5000)
    assert len(cells(data.train)) == 5000
    assert data.train.indices[0].max() > 990_000


@pytest.mark.parametrize("name", ["synthetic", "synthetic-ratings"])
def test_the_seed_decides(load, listed, name):
    first, again, other = (listed(load(name, seed=s, size=[20, 30], entries=99).train) for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("count", [5, 15])
def test_cells_are_uniform(count):
    rng, hits = np.random.default_rng(0), np.zeros((4, 6))
    for _ in range(2000):
        hits[sample_cells((4, 6), count, rng)] += 1
    assert hits.sum() == 2000 * count
    np.testing.assert_allclose(hits / 2000, count / 24, atol=0.04)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fraction": 0.1, "entries": 5}, "only one of"),
        ({"size": 10, "fraction": 0.8, "valid_ratio": 0.5}, "120 entries"),
        ({"size": [3, 9]}, "shorter side"),
    ],
)
def test_impossible_options(options, message):
    with pytest.raises(ValueError, match=message):
        Synthetic(**options)


@given(st.integers(1, 40), st.integers(1, 40), st.floats(0, 1))
def test_ratings_have_the_exact_count_in_any_shape(m, n, share):
    count = max(1, round(share * m * n))
    ratings = SyntheticRatings(size=(m, n), entries=count).generate(np.random.default_rng(count))
    assert len(cells(ratings)) == len(ratings) == count
    assert set(ratings.values.tolist()) <= {1, 2, 3, 4, 5}


def test_ratings_are_skewed_like_real_ones(load, title):
    ratings = load("synthetic-ratings", size=[3000, 10_677], entries=430_000, half_stars=True).train
    rows, columns = (np.bincount(index) for index in ratings.indices)
    assert rows.min() >= 20
    assert rows.max() > 10 * np.median(rows)
    assert columns.min() >= 1
    assert 0.4 < columns.max() / 3000 < 0.6
    assert np.unique(ratings.values).tolist() == [half / 2 for half in range(1, 11)]
    assert "generated" in title("synthetic-ratings")


@pytest.mark.parametrize("sampling", ["redrawn", "covered", "power-law"])
def test_a_problem_of_recovery_has_enough_in_every_row_and_column(load, sampling):
    data = load("synthetic", size=[150, 100], rank=3, condition=100, oversampling=1.8, sampling=sampling, valid_ratio=1)
    assert 2 * len(data.train) == len(cells(data.train, data.valid)) == 2 * round(1.8 * 3 * 247)
    np.testing.assert_allclose(np.linalg.svd(data.truth.dense())[1][:4], [100, 10, 1, 0], atol=1e-12)
    rows, columns = (np.bincount(*each) for each in zip(data.train.indices, [None] * 2, (150, 100), strict=True))
    assert min(*rows, *columns) > 3
    assert (rows[:5].mean() > 2 * rows[75:].mean()) == (sampling == "power-law")


def test_positive_vectors_have_an_almost_constant_leading_pair(load):
    u, s, vt = np.linalg.svd(load("synthetic", size=[150, 100], rank=3, condition=4, vectors="positive").truth.dense())
    np.testing.assert_allclose(s[:4], [4, 2, 1, 0], atol=1e-12)
    assert min(abs(u[:, 0].sum()) / 150**0.5, abs(vt[0].sum()) / 100**0.5) > 0.99
    with pytest.raises(ValueError, match="need a condition"):
        load("synthetic", vectors="positive")


def test_outliers_are_a_share_of_gross_errors(load):
    data = load("synthetic", size=200, condition=10, outliers=0.05)
    errors = data.train.values - data.truth.predict(data.train.indices)
    assert np.mean(np.abs(errors) > 1e-12) == pytest.approx(0.05)
    assert errors.std() / 0.05**0.5 == pytest.approx(10 * data.truth.dense().std(), rel=0.1)
