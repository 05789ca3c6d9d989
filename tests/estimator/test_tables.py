"""Tables of variables: the blend, types, intervals, outliers, and an error that can be trusted."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_breast_cancer
from sklearn.impute import KNNImputer

import mcbench
from mcbench.core.observed import Observed
from mcbench.estimator.candidates import sampling
from mcbench.estimator.candidates.base import CANDIDATES
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.selection.holdout import hold_out
from mcbench.estimator.variables.outliers import fences

pytestmark = pytest.mark.filterwarnings("ignore:.* had no value", "ignore:Left", "ignore:No other column")
NAN = np.nan


def holed(truth, share=0.2, seed=0):
    return np.where(np.random.default_rng(seed).random(truth.shape) < share, NAN, truth)


def estimated(given, is_table=True):
    return estimate(Observed.from_dense(given), Facts(is_table), Setup())


def rmse(filled, truth, given):
    return np.sqrt(np.mean(((filled - truth) / truth.std(axis=0))[np.isnan(given)] ** 2))


def correlated(shape, noise=0.3):
    rng = np.random.default_rng(1)
    return rng.normal(size=(shape[0], 2)) @ rng.normal(size=(2, shape[1])) + noise * rng.normal(size=shape)


@pytest.fixture
def animals():
    """Only the kind tells the mass, and the other way round."""
    rng = np.random.default_rng(0)
    kind, tame = rng.integers(3, size=150), rng.random(150) < 0.5
    truth = pd.DataFrame(
        {
            "name": [f"n{row}" for row in range(150)],
            "kind": pd.Categorical.from_codes(kind, ["cat", "=dog", "None"]),
            "tame": pd.array(tame, "boolean"),
            "mass": (10 * kind + rng.normal(size=150).clip(-2, 2)).astype(np.float32),
            "tricks": pd.array(8 * tame + rng.integers(3, size=150), "UInt8"),
        }
    )
    return truth, truth.mask(np.arange(150)[:, None] % 7 == np.arange(5))


def test_a_real_table_is_filled_well_and_its_error_is_told():
    truth = load_breast_cancer().data[:300, :15]
    given = holed(truth := truth / truth.std(axis=0))
    result = estimated(given)
    error = rmse(result.filled(), truth, given)
    assert error < 0.9 * rmse(KNNImputer().fit_transform(given), truth, given)
    assert result.error == pytest.approx(error, rel=0.25)


@pytest.mark.parametrize(("shape", "share"), [((40, 60), 0.2), ((300, 129), 0.2), ((300, 40), 0.85), ((10, 4), 0.1)])
def test_wide_sparse_and_tiny_tables_get_no_mixtures(shape, share):
    assert not any("mixtures" in part.describe() for part in estimated(holed(correlated(shape), share)).blend.parts)


def test_mixtures_that_cannot_win_get_only_a_short_trial(monkeypatch):
    monkeypatch.setattr("mcbench.estimator.candidates.mixtures.clustered", None)
    result = estimated(holed(correlated((100, 100), 0.5), 0.5))
    assert result.task.is_narrow
    assert not any("mixtures" in part.describe() for part in result.blend.parts)


def test_a_sample_tunes_for_a_long_table_and_has_its_rare_columns(monkeypatch):
    monkeypatch.setattr(sampling, "WORK", 1)
    truth = correlated((3000, 5), 0.05)
    given = holed(truth)
    given[40:, 4] = NAN
    result = estimated(given)
    sample = sampling.sampled(result.task, np.random.default_rng(0))
    assert sample.data.shape[0] < 400
    assert (sample.data.indices[1] == 4).sum() == np.isfinite(given[:, 4]).sum()
    np.testing.assert_array_equal(sample.held_values, result.task.held_values)
    assert rmse(result.filled(), truth, given) < 0.3


@pytest.mark.parametrize("shape", [(1500, 6), (90, 140), (150, 12, 10)])
def test_intervals_cover_and_are_wider_where_a_row_tells_less(shape):
    truth = correlated((shape[0], np.prod(shape[1:])), 0.5).reshape(shape)
    shares = np.where(np.arange(shape[0]) % 3, 0.15, 0.55 if shape[1] < 10 else 0.95)
    given = holed(truth.T, shares).T
    low, high = mcbench.intervals(given, 0.8)
    holes, filled = np.isnan(given), mcbench.complete(given)
    assert ((low <= truth) & (truth <= high))[holes].mean() == pytest.approx(0.8, abs=0.05)
    assert ((low <= filled) & (filled <= high)).all()
    np.testing.assert_array_equal(low[~holes], high[~holes])
    widths = np.where(holes, high - low, NAN)
    assert np.nanmean(widths[::3]) > 1.1 * np.nanmean(widths[1::3])


def test_intervals_of_a_frame_and_of_too_little(animals):
    low, high = mcbench.intervals(given := animals[1])
    pd.testing.assert_frame_equal(low[["name", "kind"]], given[["name", "kind"]])
    assert (high["mass"] - low["mass"])[given["mass"].isna()].between(1, 8).all()
    assert mcbench.intervals([[1, NAN], [2, 3]])[1][0, 1] == np.inf
    with pytest.raises(ValueError, match="between 0 and 1"):
        mcbench.intervals(given, 90)


def test_categories_help_and_stay(animals):
    truth, given = animals
    filled = mcbench.complete(given, typed=False)
    assert (filled["mass"] - truth["mass"])[given["mass"].isna()].std() < 1.5
    pd.testing.assert_frame_equal(filled[["name", "kind", "tame"]], given[["name", "kind", "tame"]])


def test_a_category_of_noise_does_no_harm():
    given = pd.DataFrame(holed(correlated((200, 4))))
    noise = np.random.default_rng(0).choice([*"abcdefghijaa", None], 200)
    filled = mcbench.complete(given.assign(noise=noise), typed=True)
    np.testing.assert_allclose(filled.iloc[:, :4], mcbench.complete(given))
    assert set(filled["noise"][pd.isna(noise)]) == {"a"}


@pytest.mark.parametrize("dtypes", [{}, {"kind": object, "tame": object, "tricks": float}, {"kind": "string"}])
def test_typed_frames_keep_their_dtypes(animals, dtypes):
    truth, given = (frame.astype(dtypes) for frame in animals)
    imputer = mcbench.LowRankImputer(typed=True).fit(given[:100])
    for filled in mcbench.complete(given, typed=True), imputer.transform(given):
        pd.testing.assert_series_equal(filled.dtypes, given.dtypes)
        pd.testing.assert_frame_equal(filled[["kind", "tame"]], truth[["kind", "tame"]])
        pd.testing.assert_series_equal(filled["name"], given["name"])
        assert filled["tricks"].isin([0, 1, 2, 8, 9, 10]).all()


def test_a_table_of_categories_alone(run, animals):
    truth = animals[0][["kind"]].assign(sound=lambda frame: frame["kind"].cat.codes.map(dict(enumerate("abc"))))
    given = truth.mask(np.arange(150)[:, None] % 7 == np.arange(2))
    pd.testing.assert_frame_equal(mcbench.complete(given, typed=True), truth)
    given.to_csv("t.csv", index=False)
    run("complete t.csv --typed -o o.csv --save model")
    run("predict model t.csv --typed -o again.csv")
    assert list(pd.read_csv("o.csv")["sound"]) == list(pd.read_csv("again.csv")["sound"]) == list(truth["sound"])


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("who", [f"p{n}" for n in range(9)] + ["p1"]),
        ("patient_id", ["a", "b"] * 5),
        ("on", ["2020-01-01", "2021-02-01"] * 5),
    ],
)
def test_names_ids_and_dates_are_no_categories(name, cells):
    assert mcbench.schema(pd.DataFrame({name: cells})).kinds[name] != "category"


def test_types_in_files(run, animals):
    truth, given = animals
    given.to_csv("t.csv", index=False)
    said = run("complete t.csv -o plain.csv --no-typed --save model")
    assert "Left 44 holes in 'kind', 'tame': a category has no expected value" in said
    assert re.search(r"mixtures of Gaussians \(\d+% on the raw values", said)
    run("complete t.csv -o o.csv --typed --intervals i.csv")
    given.iloc[:, ::-1].to_csv("new.csv", index=False)
    run("predict model new.csv -o again.csv --typed")
    out, again = (pd.read_csv(name, dtype=str, keep_default_na=False) for name in ("o.csv", "again.csv"))
    pd.testing.assert_frame_equal(out, again[list(out)])
    assert list(out["kind"].str.lstrip("'")) == list(truth["kind"])
    assert out["tricks"].str.isdigit().all()
    assert list(out["tame"]) == list(truth["tame"].astype(str))
    ends = pd.read_csv("i.csv")
    assert list(ends) == ["row", "column", "value", "low", "high"]
    assert list(ends["value"]) == [float(out[column][row - 1]) for row, column in ends[["row", "column"]].to_numpy()]
    assert len(ends) == given[["mass", "tricks"]].isna().sum().sum() == ends.eval("low <= value <= high").sum()
    Path("pairs.csv").write_text("row,column\n4,mass\n")
    run("complete t.csv --pairs pairs.csv -o p.csv")
    assert pd.read_csv("p.csv")["prediction"][0] == pytest.approx(pd.read_csv("plain.csv")["mass"][3], rel=1e-4)
    assert "Categories: 'tame'\n" in run("complete t.csv -o o.csv --keep kind")


@pytest.mark.parametrize("shape", [(120, 6), (12, 60), (10, 9, 8)])
def test_signs_stay(shape):
    truth = np.exp(correlated((shape[0], np.prod(shape[1:])), 0.1)).reshape(shape)
    assert mcbench.complete(holed(truth)).min() > 0 > mcbench.complete(holed(-truth)).max()


@pytest.mark.parametrize("code", [9999, -9999])
def test_an_outlier_is_named_and_not_learnt_from(code):
    given = holed(correlated((100, 6), 0.05))
    given[3, :2] = NAN
    without, spoilt = mcbench.complete(given), given.copy()
    spoilt[3, 0] = without[3, 0] = code
    with pytest.warns(UserWarning, match=f"{code} in row 3, column '0'"):
        np.testing.assert_allclose(mcbench.complete(spoilt), without)
    with pytest.warns(UserWarning, match=f"{code} in row 0"):
        np.testing.assert_allclose(mcbench.LowRankImputer().fit(given).transform(spoilt[3:4]), without[3:4])


def test_skewed_and_rare_values_are_no_outliers():
    rng = np.random.default_rng(0)
    for values in *rng.lognormal(0, 2, (50, 100)), *rng.standard_t(4, (50, 100)), np.r_[np.zeros(90), 1, 2, 500]:
        low, high = fences(values)
        assert low <= values.min() <= values.max() <= high


def test_codes_for_holes(run):
    rows = np.argwhere(np.ones((12, 8))).tolist()
    Path("long.csv").write_text(
        "user,item,rating\n" + "".join(f"{i},{j},{i % 3 + j % 3 + 1}\n" for i, j in rows[1:]) + "0,0,999.0\n"
    )
    assert "999 at ('0', '0')" in run("complete long.csv -o o.csv")
    run("complete long.csv -o o.csv --missing 999 --intervals i.csv")
    assert pd.read_csv("o.csv")["rating"].iloc[-1] == pd.read_csv("i.csv")["value"].item() == pytest.approx(1, abs=0.3)
    Path("wide.csv").write_text("name,x\na,1\nb,unknown\nc,-9.0\nd,3\n")
    assert "b,2\nc,2\n" in run("complete wide.csv -o - --missing -9 --missing Unknown")


@pytest.mark.parametrize("side", [0, 1])
def test_means_that_do_better_are_used(side, monkeypatch):
    monkeypatch.setattr(CANDIDATES, "entries", {"means": CANDIDATES["means"]})
    rng = np.random.default_rng(0)
    given = holed(np.swapaxes(rng.normal(size=(30, 1)) + rng.normal(size=(30, 20)), 0, side), 0.5)
    result = estimated(given, is_table=False)
    assert result.blend.parts[0].describe() == ["row means", "column means"][side]
    assert result.error == result.baseline_error
    expected = np.where(np.isnan(given), np.nanmean(given, axis=1 - side, keepdims=True), given)
    np.testing.assert_allclose(result.filled(), expected)
    np.testing.assert_allclose(result.blend.fill(given[:7], False), expected[:7])


@pytest.mark.parametrize("mode", [0, 3])
def test_whole_fibres_are_held_out_where_they_are_missing(mode):
    """The unfolding along the fibres has the lowest rank, and knows nothing of them."""
    rng = np.random.default_rng(0)
    factors = [rng.normal(size=(side, 2)) for side in (14, 13, 12)]
    truth = np.einsum("ir,jr,kr,l->ijkl", *factors, rng.uniform(1, 2, 5)) + 0.1 * rng.normal(size=(14, 13, 12, 5))
    given = np.moveaxis(np.where(rng.random((14, 13, 12, 1)) < 0.2, NAN, truth), 3, mode)
    result = estimated(given, is_table=False)
    error = np.std((result.filled() - np.moveaxis(truth, 3, mode))[np.isnan(given)])
    assert error < 0.15 * truth.std()
    assert result.error == pytest.approx(error, rel=0.25)


def test_a_slice_that_nothing_informs_is_warned_of():
    given = correlated((8, 42)).reshape(8, 7, 6)
    given[2] = NAN
    with pytest.warns(UserWarning, match="Nothing informs 42 holes"):
        mcbench.complete(given)


def test_held_cells_have_the_shapes_of_a_tables_holes():
    rng = np.random.default_rng(0)
    joint, run = np.ones((2, 400, 6))
    joint[rng.random(400) < 0.2, ::2] = run[100:140, 1] = NAN
    held = []
    for table in joint, run:
        data = Observed.from_dense(table)
        held.append(data.subset(hold_out(data, 1, rng, True, 400)[0]).dense() > 0)
    assert (held[0] == [1, 0] * 3).all(axis=1).sum() >= 60 > held[0][:, 1::2].sum() == 0
    assert held[1][:, 1].sum() == held[1].sum() > 10 * np.abs(np.diff(held[1][:, 1].astype(int))).sum()
