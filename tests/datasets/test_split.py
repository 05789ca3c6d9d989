import numpy as np
import pytest

from mcbench.core.observed import Observed
from mcbench.datasets import normalize
from mcbench.datasets.base import Dataset
from mcbench.datasets.normalize import Rescaling
from mcbench.datasets.split import Split
from mcbench.errors import InputError

TENSOR = Observed.from_dense(np.arange(60.0).reshape(3, 4, 5))


def test_parts_follow_the_permutation_and_are_sorted(listed):
    parts = Split(train=0.5, valid=0.2, test=0.3).apply(Dataset(TENSOR), np.random.default_rng(3))
    shares = np.split(np.random.default_rng(3).permutation(60), [30, 42])
    for part, share in zip((parts.train, parts.valid, parts.test), shares, strict=True):
        assert listed(part) == [(*np.unravel_index(cell, (3, 4, 5)), cell) for cell in sorted(share)]


def test_reference_split(load, real):
    parts = Split(train=0.5, valid=0.25, test=0.25).apply(load("movielens", real), np.random.default_rng(0))
    scale = Rescaling.fit("zscore", parts.train.values)
    assert (scale.offset, scale.spread) == pytest.approx((3.52724, 1.1266667574753415), rel=1e-14)
    scaled = parts.train.with_values(scale.apply(parts.train.values))
    assert np.linalg.norm(scaled.dense(), 2) == pytest.approx(41.157, abs=1e-3)


def test_a_brought_part_is_kept_and_cannot_be_split_off_again(listed):
    dataset = Dataset(TENSOR, test=TENSOR.subset(np.array([5, 2])))
    parts = Split(train=1).apply(dataset, np.random.default_rng(0))
    assert parts.valid is None
    assert listed(parts.test) == [(0, 0, 2, 2.0), (0, 1, 0, 5.0)]
    with pytest.raises(InputError, match="its own test part"):
        Split(train=0.5, test=0.5).apply(dataset, np.random.default_rng(0))


def test_bad_fractions():
    with pytest.raises(ValueError, match=r"add up to 1, not 0\.9"):
        Split(train=0.8, test=0.1)
    with pytest.raises(InputError, match=r"split\.valid .* empty"):
        Split(train=0.999, valid=0.001).apply(Dataset(TENSOR), np.random.default_rng(0))


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("none", [1, 5]), ("center", [-2, 2]), ("zscore", [-1, 1]), ("unit-range", [0, 1])],
)
def test_scales(kind, expected):
    values = np.array([1, 5], np.float32)
    scale = Rescaling.fit(kind, values)
    assert scale.apply(values).tolist() == expected
    assert scale.apply(values).dtype == np.float64
    assert scale.restore(scale.apply(values)).tolist() == [1, 5]
    assert Rescaling.fit(kind, np.full(7, 0.1)).spread == 1


@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_zscore_of_extreme_values(size):
    assert Rescaling.fit("zscore", np.array([size, 3 * size])).spread / size == pytest.approx(1)


def test_very_many_values_stay_in_single_precision(monkeypatch):
    values = np.random.default_rng(0).integers(1, 6, 1000).astype(np.float32)
    scale = Rescaling.fit("zscore", values)
    assert scale.for_solvers(values).dtype == np.float64
    monkeypatch.setattr(normalize, "MANY", 1000)
    monkeypatch.setattr(normalize, "BLOCK", 300)
    assert scale.for_solvers(values.astype(np.float64)).dtype == np.float64
    expected = (values - values.mean(dtype=float)) / values.std(dtype=float)
    np.testing.assert_allclose(scale.for_solvers(values), expected.astype(np.float32), 2e-7, strict=True)
