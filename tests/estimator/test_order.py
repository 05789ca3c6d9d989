"""Series, pictures and cubes, whose neighbours help to fill them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mcbench

HOLES = [5, 20, 33]


def meter():
    """Linear in time, at uneven days, in shuffled rows; and a copy with holes."""
    rng = np.random.default_rng(0)
    days = np.sort(rng.choice(300, 40, replace=False))
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D")
    truth = pd.DataFrame({"when": dates, "meter": 100 + 2.5 * days, "noise": rng.normal(size=40)})
    truth = truth.sample(frac=1, random_state=0)
    return truth, truth.assign(meter=truth["meter"].drop(HOLES))


@pytest.mark.parametrize("form", ["column", "index", "periods", "series", "named"])
def test_a_meter_is_filled_by_the_time_that_has_passed(form):
    truth, holed = meter()
    given = {
        "column": holed,
        "index": holed.set_index("when"),
        "periods": holed.set_index("when").to_period("D"),
        "series": holed.set_index("when")["meter"],
        "named": holed.assign(when=holed["when"].dt.day_of_year),
    }[form]
    filled = mcbench.complete(given, order="when" if form == "named" else None)
    assert filled.index.equals(given.index)
    assert_allclose(filled if form == "series" else filled["meter"], truth["meter"], atol=0.5)


def test_the_command_uses_the_order_unless_told_not_to(run):
    truth, holed = meter()
    holed.to_csv("t.csv", index=False, date_format="%d/%m/%Y")
    assert "straight lines" in run("complete t.csv -o out.csv --save t.model")
    assert_allclose(pd.read_csv("out.csv")["meter"], truth["meter"], atol=0.5)
    run("predict t.model t.csv -o new.csv")
    assert pd.read_csv("new.csv")["meter"].notna().all()
    assert "straight lines" not in run("complete t.csv -o out.csv --order none")
    assert "Did you mean 'when'" in run("complete t.csv -o out.csv --order wen", code=2)


def test_a_few_lost_steps_go_by_their_neighbours_though_the_columns_tell_each_other():
    truth = np.outer(10 + 5 * np.sin(np.arange(96) * np.pi / 12), (1, 1.5, 0.7))
    assert_allclose(mcbench.complete(np.where(np.arange(96)[:, None] % 36 == 30, np.nan, truth)), truth, atol=0.3)


def test_a_short_series_gets_a_line():
    assert_allclose(mcbench.complete([1, np.nan, np.nan, 4, 5]), [1, 2, 3, 4, 5])


@pytest.mark.parametrize("layout", ["wide", "long"])
def test_each_group_of_a_panel_has_its_own_time(layout, tmp_path):
    rng, days = np.random.default_rng(0), pd.date_range("2024-01-01", periods=50)
    walks = rng.normal(size=(50, 3)).cumsum(axis=0).cumsum(axis=0) + np.array([0, 500, -500])
    truth = pd.DataFrame(walks, days, list("abc")).stack().rename_axis(["day", "shop"]).reset_index(name="sales")
    lost = truth["day"].isin(days[[10, 30]]) | (truth.index % 17 == 8)
    holed = truth.assign(sales=truth["sales"].mask(lost)).sample(frac=1, random_state=0)
    assert_allclose(mcbench.complete(holed, layout=layout)["sales"].sort_index(), truth["sales"], atol=2.5)
    if layout == "long":
        (model := mcbench.fit(holed)).save(tmp_path / "model")
        assert_array_equal(mcbench.load(tmp_path / "model").predict(truth), model.predict(truth))


def test_intervals_cover_and_widen_towards_the_middle_of_a_gap():
    rng = np.random.default_rng(0)
    truth, holes = rng.normal(size=(3000, 1)).cumsum(axis=0), (np.arange(3000) % 30 >= 21)[:, None]
    holes[-9:] = False
    low, high = mcbench.intervals(np.where(holes, np.nan, truth))
    assert ((low <= truth) & (truth <= high))[holes].mean() == pytest.approx(0.9, abs=0.05)
    widths = (high - low)[holes].reshape(-1, 9).mean(axis=0)
    # A random walk that is tied at both ends has the variance k (10 - k) / 10.
    assert_allclose(widths, 2 * 1.645 * np.sqrt(np.arange(1, 10) * np.arange(9, 0, -1) / 10), rtol=0.2)


def test_shuffled_rows_are_filled_as_without_an_order(low_rank):
    _, holed = low_rank((40, 4))
    assert_array_equal(mcbench.complete(holed), mcbench.complete(holed, order="none"))
