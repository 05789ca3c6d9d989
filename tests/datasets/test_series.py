import numpy as np
import pandas as pd
import pytest


@pytest.mark.parametrize(
    ("holes", "lost", "dark"), [("runs", 100, False), ("blackouts", 100, True), ("outages", 5, False)]
)
def test_gaps_have_their_shape_and_test(load, tmp_path, holes, lost, dark):
    table = pd.DataFrame(np.random.default_rng(0).normal(3, 2, (120, 4)), columns=list("abcd"))
    table.assign(day=pd.date_range("2024-01-01", periods=120)).to_csv(tmp_path / "s.csv", index=False)
    data = load("series", path=tmp_path / "s.csv", steps=100, holes=holes, share=0.25, length=5)
    hidden, first = np.isnan(data.train.dense(np.nan)), table[:100].to_numpy()
    np.testing.assert_allclose(data.train.dense() + data.test.dense(), (first - first.mean(0)) / first.std(0))
    assert (hidden.sum(), (hidden == hidden[:, :1]).all()) == (lost, dark)
    assert np.diff(hidden, axis=0, prepend=False).sum() <= 2 * lost / 5


@pytest.mark.parametrize(("holes", "steps"), [("ends", range(95, 100)), ("starts", range(5))])
def test_some_series_lose_an_end(load, tmp_path, holes, steps):
    pd.DataFrame(np.random.default_rng(0).normal(size=(100, 4)), columns=list("abcd")).to_csv(
        tmp_path / "s.csv", index=False
    )
    rows, columns = load("series", path=tmp_path / "s.csv", holes=holes, share=0.5, length=5).test.indices
    assert (sorted(rows), len(set(columns))) == (sorted([*steps, *steps]), 2)
