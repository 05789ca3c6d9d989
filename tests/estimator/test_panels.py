"""Units with levels and scales of their own, trends, and the laws that fills keep. All the data is generated."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mcbench


def countries(count=60, years=40, seed=0):
    """Sizes from thousands to a billion, each with a growth of its own that wanders."""
    rng = np.random.default_rng(seed)
    growth = rng.normal(0.01, 0.01, count) + rng.normal(0, 0.001, (years, count)).cumsum(axis=0)
    people = np.geomspace(2e3, 1e9, count) * np.exp(growth.cumsum(axis=0))
    wide = pd.DataFrame(people, pd.Index(range(1980, 1980 + years), name="year"), [f"land {at}" for at in range(count)])
    return wide.melt(var_name="country", value_name="people", ignore_index=False).reset_index()


def patients(count, visits, rng):
    return pd.DataFrame({"patient_id": np.repeat([f"P{at:04d}" for at in range(count)], visits)}).assign(
        pulse=rng.uniform(60, 180, count).repeat(visits) + rng.normal(size=count * visits)
    )


def with_holes(table, names, share=0.15):
    rng = np.random.default_rng(1)
    return table.assign(**{name: table[name].mask(rng.random(len(table)) < share) for name in names})


@pytest.mark.parametrize("form", ["long", "wide"])
def test_the_smallest_country_keeps_its_size_in_a_lost_last_year(form):
    truth = countries()
    lost = truth["year"] == 2019
    holed = truth.assign(people=truth["people"].mask(lost))
    if form == "wide":
        truth, holed = (own.pivot(index="year", columns="country", values="people") for own in (truth, holed))
        assert_allclose(mcbench.complete(holed), truth, rtol=0.005)
    else:
        assert_allclose(mcbench.complete(holed)["people"], truth["people"], rtol=0.005)
        low, high = (own["people"] for own in mcbench.intervals(holed))
        assert truth["people"].between(low, high)[lost].mean() == pytest.approx(0.9, abs=0.1)
        assert ((high - low) / truth["people"]).max() < 0.01


def test_series_that_start_late_stay_near_their_own_values():
    truth = countries()
    lost = (truth["year"] < 2000) & (truth.index // 40 % 3 > 0)
    holed = truth.assign(people=truth["people"].mask(lost))
    ratios = (mcbench.complete(holed)["people"] / truth["people"])[lost]
    assert ratios.between(2 / 3, 3 / 2).all()


def test_a_unit_far_larger_than_the_others_is_no_outlier():
    truth = patients(150, 6, np.random.default_rng(0)).assign(other=np.random.default_rng(1).normal(size=900))
    truth.loc[:5, "pulse"] *= 1000
    filled = mcbench.complete(with_holes(truth, ["pulse"]).assign(pulse=lambda own: own["pulse"].mask(own.index == 0)))
    assert filled["pulse"][0] == pytest.approx(truth["pulse"][0], rel=0.05)


@pytest.mark.parametrize("count", [4, 100, 1500])
@pytest.mark.parametrize("has_times", [False, True])
def test_each_patient_has_a_level_of_their_own(count, has_times):
    rng = np.random.default_rng(0)
    truth = patients(count, 8, rng).assign(temperature=rng.normal(37, 0.3, 8 * count))
    if has_times:
        truth["time"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.uniform(0, 1e6, len(truth)), "s").round("s")
    holed = with_holes(truth, ["pulse"], 0.2).sample(frac=1, random_state=0)
    misses = (mcbench.complete(holed)["pulse"] - truth["pulse"])[holed["pulse"].isna()]
    assert np.sqrt(np.mean(misses**2)) < 1.6


def test_a_variable_tells_how_another_differs_from_its_units_level():
    rng = np.random.default_rng(0)
    truth, strain = patients(80, 10, rng), rng.normal(0, 5, 800)
    truth = truth.assign(pulse=truth["pulse"] + strain, breaths=rng.uniform(10, 90, 80).repeat(10) + strain)
    holed = with_holes(truth, ["pulse"])
    assert (mcbench.complete(holed)["pulse"] - truth["pulse"])[holed["pulse"].isna()].std() < 2.5


def test_a_lost_last_year_continues_the_trend_and_the_season():
    rng, months = np.random.default_rng(0), np.arange(132)
    truth = 100 * np.exp(0.01 * months + np.tile(rng.normal(0, 0.15, 12), 11) + rng.normal(0, 0.01, 132))
    holed = pd.Series(truth, pd.date_range("2010", periods=132, freq="MS")).mask(months >= 120)
    assert_allclose(mcbench.complete(holed), truth, rtol=0.04)


def test_what_is_constant_within_a_unit_is_filled_from_it(run):
    rng = np.random.default_rng(0)
    truth = patients(60, 5, rng).assign(
        smoking=rng.choice(["never", "former", "current"], 60).repeat(5), height=rng.integers(150, 200, 60).repeat(5)
    )
    holed = with_holes(truth, ["smoking", "height", "pulse"])
    holed.loc[:4, ["smoking", "height"]] = np.nan
    filled, (low, high) = mcbench.complete(holed), mcbench.intervals(holed.drop(columns="smoking"))
    assert_array_equal(filled[["smoking", "height"]][5:], truth[["smoking", "height"]][5:])
    assert (filled[["smoking", "height"]][:5].nunique() == 1).all()
    assert_array_equal(low["height"][5:], high["height"][5:])
    holed.to_csv("t.csv", index=False)
    assert "Constant within each unit: 'height', 'smoking'" in run("complete t.csv -o out.csv --save model")
    holed[5:20].to_csv("new.csv", index=False)
    run("predict model new.csv -o out.csv")
    assert_array_equal(pd.read_csv("out.csv")[["smoking", "height"]], truth[["smoking", "height"]][5:20])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("layout", ["wide", "long"])
def test_a_meter_never_runs_backwards(sign, layout):
    rng, hours = np.random.default_rng(0), np.arange(360)[:, None]
    use = rng.gamma(0.4, 2, (360, 2)) * (hours % 24 > 6)
    meters = pd.DataFrame(5000 + sign * use.cumsum(axis=0), pd.date_range("2024", periods=360, freq="h"), ["a", "b"])
    holed = meters.mask((hours + np.array([0, 9])) % 41 > 34).rename_axis("time")
    holed = holed.melt(var_name="meter", ignore_index=False).reset_index()
    filled = mcbench.complete(holed, layout=layout)
    assert (sign * filled.groupby("meter")["value"].diff()).min() > -1e-9
    low, high = (own["value"] for own in mcbench.intervals(holed, layout=layout))
    before = holed.groupby("meter")["value"].ffill()
    assert (sign * ((low if sign > 0 else high) - before)).min() > -1e-9


def test_one_column_stays_under_another(run):
    rng = np.random.default_rng(0)
    invited = rng.gamma(2, 10, 400)
    truth = pd.DataFrame({"invited": invited, "came": invited * rng.beta(0.4, 0.2, 400), "age": rng.normal(size=400)})
    with_holes(truth, ["invited", "came"], 0.3).to_csv("t.csv", index=False)
    assert "Never above 'invited': 'came'" in run("complete t.csv -o out.csv")
    assert pd.read_csv("out.csv").eval("came <= invited + 1e-3").all()


@pytest.mark.parametrize("kind", ["Int64", "boolean", "float"])
def test_dummies_sum_to_one(kind):
    rng = np.random.default_rng(0)
    truth = pd.get_dummies(rng.choice(list("abcd"), 300, p=[0.55, 0.15, 0.15, 0.15])).astype(kind)
    holed = with_holes(truth.assign(other=rng.normal(size=300)), list("abcd"), 0.3)
    filled = mcbench.complete(holed)[list("abcd")].astype(float)
    assert_allclose(filled.sum(axis=1), 1)
    is_told = holed[list("abcd")].isna().sum(axis=1) == 1
    assert_allclose(filled[is_told], truth[is_told].astype(float))


def test_a_law_on_a_category_that_nothing_else_tells_is_saved(run):
    rng = np.random.default_rng(0)
    truth = pd.DataFrame({"patient_id": np.repeat([f"P{at}" for at in range(80)], 2), "noise": rng.normal(size=160)})
    truth["smokes"] = np.tile(["yes", "yes", "no", "no"], 40)
    truth.assign(smokes=truth["smokes"].mask(truth.index % 6 == 2)).to_csv("t.csv", index=False)
    run("complete t.csv -o out.csv --save model")
    run("predict model t.csv -o new.csv")
    assert_array_equal(pd.read_csv("new.csv")["smokes"], truth["smokes"])


def test_a_few_values_make_no_law(run):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"day": pd.date_range("2024", periods=20), "a": np.sort(rng.random(20))})
    with_holes(table.assign(b=table["a"] + 0.1), ["a"]).to_csv("t.csv", index=False)
    assert "laws" not in run("complete t.csv -o out.csv")
