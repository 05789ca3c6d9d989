"""One content gives one result from every source, and each column is taken for what it is."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mcbench
from mcbench.datasets.side_features import read_side_features
from mcbench.estimator.python.triples import descriptions_of
from mcbench.formats.streams import File

pytestmark = pytest.mark.filterwarnings("ignore:Left", "ignore:No other column", "ignore:.* had no value")
NAN = np.nan


@pytest.fixture
def by_command(run):
    def complete(frame, options=""):
        frame.to_csv("in.csv", index=False)
        complete.said = run(f"complete in.csv -o out.csv {options}")
        return pd.read_csv("out.csv", keep_default_na=False, na_values=[""])

    return complete


def holed(frame, names, share=0.15):
    rng = np.random.default_rng(1)
    return frame.assign(**{name: frame[name].mask(rng.random(len(frame)) < share) for name in names})


def shops():
    rng = np.random.default_rng(0)
    store, day = np.divmod(np.arange(90), 30)
    sales = (100 * store + rng.normal(size=(3, 30)).cumsum(axis=1).ravel()).round(2) + 20
    return pd.DataFrame(
        {
            "date": pd.Timestamp("2024-01-20") + pd.to_timedelta(day, "D"),
            "store": 7 * store + 3,
            "order_id": rng.permutation(90) + 1000,
            "region": np.array(["NA", "EU", "AS"])[(sales % 3).astype(int)],
            "open": pd.array(sales % 2 < 1, "boolean"),
            "plan": pd.array(np.array([10, 20, 90])[(sales % 3).astype(int)], "Int64"),
            "sales": sales,
            "price": [f"${each * 40:,.0f}" for each in sales],
            "took": pd.to_timedelta(sales.round(), "min"),
            "wind_direction": (20 * sales % 360).round(1),
        }
    )


def test_one_content_gives_one_result_from_every_source(run):
    given = holed(shops(), ["region", "open", "plan", "sales", "price", "took", "wind_direction"])
    shown = mcbench.schema(given)
    kinds = "time unit label category category number number number number angle"
    assert (list(shown.kinds.values()), shown.time, shown.units) == (kinds.split(), ["date"], ["store"])

    results = [mcbench.complete(each).to_pandas() for each in (pl.from_pandas(given), pa.table(given))]
    results.append(mcbench.complete(given.set_index(["date", "store"])).reset_index())
    for suffix, write, read in [
        ("csv", given.to_csv, lambda name: pd.read_csv(name, keep_default_na=False)),
        ("parquet", given.to_parquet, pd.read_parquet),
        ("xlsx", lambda name, index: as_workbook(given, name), lambda name: pd.read_excel(name, keep_default_na=False)),
    ]:
        write(f"t.{suffix}", index=False)
        said = run(f"complete t.{suffix} -o o.{suffix}")
        assert all(line in said for line in str(shown).splitlines())
        results.append(read(f"o.{suffix}"))
    expected = mcbench.complete(given)
    assert expected.notna().all().all()
    for result in results:
        assert result[["region", "open", "plan"]].to_numpy().tolist() == expected.iloc[:, 3:6].to_numpy().tolist()
        assert list(result["price"]) == list(expected["price"])
        assert_allclose(result[["sales", "wind_direction"]], expected[["sales", "wind_direction"]], atol=0.01)
        assert (pd.to_timedelta(result["took"]) - expected["took"]).abs().max() <= pd.Timedelta(1, "s")


def as_workbook(frame, name):
    import openpyxl

    book = openpyxl.Workbook()
    for row in [list(frame), *frame.astype(object).to_numpy()]:
        book.active.append([None if pd.isna(cell) else cell for cell in row])
    book.save(name)


def test_side_features_are_read_by_the_same_chain(tmp_path):
    frame = pd.DataFrame({"id": list("abcd"), "zip": [10115, 10115, 80331, 80331], "share": ["1%", "3%", "1%", "3%"]})
    frame.to_csv(tmp_path / "f.csv", index=False)
    features = read_side_features(File(tmp_path / "f.csv"), "abcd").dense()
    assert_allclose(features, np.array([[1, 0, -1], [1, 0, 1], [0, 1, -1], [0, 1, 1]]) / 2**0.5)
    assert descriptions_of(frame, 0, "abcd", False).read(1).values.tolist() == [1, 3, 1, 3]


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%b-%y", "%m/%Y", "%YM%m", "%Y%m%d", "%B %Y"])
@pytest.mark.parametrize("frequency", ["QS", "BMS", "ME"])
def test_a_straight_line_over_shuffled_months(by_command, form, frequency):
    dates, line = pd.date_range("2015-01-01", periods=24, freq=frequency), 10.5 + 10 * np.arange(24)
    table = pd.DataFrame({"date": dates.strftime(form), "v": np.where(np.arange(24) % 6 == 3, NAN, line)})
    table = table.sample(frac=1, random_state=0)
    assert_allclose(by_command(table)["v"], line[table.index], atol=0.5)


def test_dates_in_doubt_are_refused_and_the_option_settles_them(run):
    Path("t.csv").write_text("date,v\n01/02/2024,\n01/01/2024,0.5\n02/01/2024,1.5\n02/02/2024,32.5\n")
    assert "set --dates to" in run("complete t.csv -o -", 2)
    assert "01/02/2024,31.5\n" in run("complete t.csv -o - --dates dmy")
    assert "01/02/2024,0.532" in run("complete t.csv -o - --dates mdy")
    assert "Order: none" in run("complete t.csv -o - --order none")


def waves(count=96):
    steps = np.random.default_rng(0).permutation(count)
    truth = pd.DataFrame({"a": np.sin(steps / 5), "b": np.cos(steps / 7)}).round(4)
    return steps, holed(truth, "ab")


MONTHLY, HOURLY = pd.date_range("2014", periods=96, freq="MS"), pd.date_range("2024-01-01", periods=96, freq="h")


@pytest.mark.parametrize(
    "times",
    [
        {"Date": HOURLY.strftime("%Y-%m-%d"), "Time": HOURLY.strftime("%H:%M")},
        {"Date": HOURLY.strftime("%d.%m.%Y"), "at": HOURLY.strftime("%I:%M %p")},
        {"date": HOURLY.normalize(), "hour": HOURLY.hour},
        {"year": HOURLY.year, "month": HOURLY.month, "day": HOURLY.day, "hour": HOURLY.hour},
        {"year": MONTHLY.year, "month": MONTHLY.strftime("%b")},
        {"sale_month": MONTHLY.strftime("%m"), "sale_year": MONTHLY.year},
        {"year": 2000 + np.arange(96) // 4, "quarter": [f"Q{at % 4 + 1}" for at in range(96)]},
        {"timestamp": 1_700_000_000 + 3600 * np.arange(96)},
        {"date": 45_000 + np.arange(96)},
        {"x": pd.date_range("2024", periods=96).strftime("%Y%m%d").astype(int)},
        {"year": 1900 + np.arange(96)},
        {"time": pd.to_timedelta(np.arange(96), "min")},
    ],
    ids=lambda times: " ".join(times),
)
def test_time_in_any_form_gives_the_fills_of_plain_dates(by_command, times):
    steps, values = waves()
    table = pd.DataFrame({name: np.asarray(own)[steps] for name, own in times.items()}).join(values)
    assert sorted(mcbench.schema(table).time) == sorted(times)
    expected = mcbench.complete(values.set_index(HOURLY[steps]))
    assert_allclose(mcbench.complete(table)[["a", "b"]], expected, atol=1e-4)
    assert_allclose(by_command(table)[["a", "b"]], expected, atol=1e-4)


@pytest.mark.parametrize("index", [pd.to_timedelta([0, 1, 10], "h"), [0, 0.1, 1.0], [0, 1, 10], [1990, 1991, 2000]])
def test_an_axis_that_is_no_date_keeps_its_spacing(index):
    assert mcbench.complete(pd.Series([10, NAN, 30], index)).iloc[1] == pytest.approx(12)


def test_the_old_places_of_sorted_rows_are_no_axis():
    assert mcbench.complete(pd.Series([10, NAN, 30], [5, 9, 0])).iloc[1] == pytest.approx(20)


def test_a_measured_time_or_a_year_that_repeats_is_a_number():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"year": rng.integers(1970, 1983, 80), "time": rng.gamma(9, size=80), "x": rng.random(80)})
    assert set(mcbench.schema(holed(table, ["year", "time"], 0.05)).kinds.values()) == {"number"}


def stacked(steps):
    walks = np.random.default_rng(0).normal(size=(len(steps), 6)).cumsum(axis=0).cumsum(axis=0)
    return pd.DataFrame(walks, steps, list("abcdef")).stack().rename_axis(["year", "unit"]).reset_index(name="gdp")


def test_a_long_table_by_whole_years_is_one_by_dates(by_command):
    given = holed(stacked(1980 + np.arange(40)), ["gdp"])
    expected = mcbench.complete(given.assign(year=pd.to_datetime(given["year"].astype(str))))["gdp"]
    assert_allclose(mcbench.complete(given)["gdp"], expected, atol=1e-6)
    assert_allclose(by_command(given)["gdp"], expected, atol=1e-3)


def test_the_rows_of_a_long_table_go_as_they_came(by_command):
    truth = stacked([f"t{at}" for at in range(1, 41)])
    given = truth.assign(gdp=truth["gdp"].mask(truth["year"].isin(["t4", "t20"])))
    assert_allclose(mcbench.complete(given, order="rows")["gdp"], truth["gdp"], atol=2)
    assert_allclose(by_command(given, "--order rows")["gdp"], truth["gdp"], atol=2)
    assert "Order: by 'year'" in str(mcbench.fit(given, order="rows"))


def test_units_may_be_named_or_numbered_and_their_months_are_not_invented():
    given = holed(shops()[["date", "store", "sales", "took"]], ["sales"])
    expected = mcbench.complete(given.assign(store=given["store"].map("s{}".format)))["sales"]
    for table in given, given.rename(columns={"store": "x"}), given.set_index(["store", "date"]):
        assert_array_equal(mcbench.complete(table)["sales"], expected)
    months = holed(given.assign(date=np.tile(MONTHLY[:30].strftime("%Y-%m"), 3)), ["date"], 0.05)
    assert mcbench.complete(months)["date"].equals(months["date"])


def test_series_at_their_own_times_come_back_as_their_own_lines(by_command):
    rng, unit = np.random.default_rng(0), np.repeat(np.arange(30), 12)
    times = pd.Timestamp("2020-01-01") + pd.to_timedelta(40 * 1440 * unit + rng.integers(10, 90, 360).cumsum(), "min")
    truth = pd.DataFrame({"id": 41000 + 137 * unit, "time": times, "value": rng.uniform(60, 180, 30)[unit].round(1)})
    filled = by_command(given := holed(truth, ["value"]))
    assert "Units: 'id'" in by_command.said
    assert_allclose(filled["value"], mcbench.complete(given)["value"], rtol=1e-5)


def test_a_category_is_no_unit_of_a_series():
    table = waves()[1].assign(date=HOURLY[waves()[0]], site=np.random.default_rng(0).choice(["a", "b"], 96))
    assert mcbench.schema(table).units == []


def test_a_mistyped_year_is_named(by_command):
    table = pd.DataFrame({"date": pd.date_range("2024", periods=60).strftime("%Y-%m-%d"), "v": np.arange(60) + 0.5})
    table.loc[[30, 40], "date"], table.loc[5, "v"] = ["2204-01-31", "2024-02-30"], NAN
    assert by_command(table)["v"][5] == pytest.approx(5.5, abs=0.1)
    assert "Far from all other times in 'date'" in by_command.said
    assert "'2204-01-31' in line 32" in by_command.said
    assert "'2024-02-30' in line 42" in by_command.said


@pytest.mark.parametrize(
    ("hole", "options", "stays"), [("", "", True), ("?", "", True), ("NA", "", False), ("", "--missing NA", False)]
)
def test_the_numbers_show_how_a_file_writes_a_hole(run, hole, options, stays):
    rows = [f"{region},{price}\n" for region, price in 8 * [("NA", 10), ("EU", 10), ("AS", 30)]]
    Path("t.csv").write_text("region,price\n" + "".join(rows) + f"EU,{hole}\n")
    said = run(f"complete t.csv -o - {options}")
    assert ("\nNA,10\n" in said) == ("Took 'NA' in 'region' for a value" in said) == stays


def test_three_columns_with_a_category_are_a_wide_table(by_command):
    rng = np.random.default_rng(7)
    grade = rng.integers(3, size=200)
    table = pd.DataFrame({"age": rng.integers(20, 80, 200), "grade": np.array(list("abc"))[grade], "x": 30.5 * grade})
    assert_allclose(by_command(holed(table, ["x"]))["x"], table["x"], atol=1)


def test_a_fill_among_a_few_codes_is_one_of_them(by_command):
    rng = np.random.default_rng(5)
    z = rng.normal(size=300)
    plan = pd.array(np.array([10, 20, 50, 90])[np.digitize(z + rng.normal(0, 0.5, 300), [-0.7, 0, 0.7])], "Int64")
    given = holed(pd.DataFrame({"z": z, "plan": plan}), ["plan"])
    for filled in by_command(given), mcbench.complete(given), by_command(given, "--as plan=category"):
        assert set(filled["plan"]) == {10, 20, 50, 90}
    assert "Categories: 'plan'" in by_command.said
    assert len(set(mcbench.complete(given, typed=False)["plan"])) > 10


@pytest.mark.parametrize(("turn", "least"), [(360, 0), (360, -180), (2 * np.pi, 0)])
def test_an_angle_is_not_averaged_across_its_seam(turn, least):
    swing = 20 * np.sin(np.arange(300) / 9) + np.random.default_rng(0).normal(size=300)
    truth = pd.DataFrame(
        {"time": pd.date_range("2024", periods=300, freq="h"), "heading": swing * turn / 360 % turn + least}
    )
    filled = mcbench.complete(given := holed(truth, ["heading"]))["heading"]
    misses = ((filled - truth["heading"]) / turn * 360 + 180) % 360 - 180
    assert misses.abs().max() < 8
    assert filled.between(least, least + turn).all()
    low, high = (end["heading"] for end in mcbench.intervals(given))
    covered = (truth["heading"] - low) % turn <= high - low
    assert 0.75 < covered[given["heading"].isna()].mean() < 1
    other = given.rename(columns={"heading": "x"})
    assert mcbench.schema(other).kinds["x"] == "number"
    assert_array_equal(mcbench.complete(other, kinds={"x": "angle"})["x"], filled)


def test_an_angle_needs_its_range_too():
    assert mcbench.schema(pd.DataFrame({"angle": [5, 20, 85.5]})).kinds == {"angle": "number"}


def test_what_cannot_be_modelled_is_passed_through(run):
    x = [1.0, None, 3, 4, 5, 6]
    tags, kind = (
        [["a"], None, [], ["a", "b"], ["a"], ["a"]],
        pa.array(["NA", "None", None, "NA", "None", "NA"]).dictionary_encode(),
    )
    table = pa.table({"x": x, "tags": tags, "kind": kind, "about": [{"a": 1}] * 5 + [None], "raw": [b"\xff"] * 6})
    pa.parquet.write_table(table, "t.parquet")
    run("complete t.parquet -o o.parquet")
    run("complete t.parquet -o o.csv")
    out = pa.parquet.read_table("o.parquet")
    assert out.select(["tags", "about", "raw"]).to_pydict() == table.select(["tags", "about", "raw"]).to_pydict()
    assert (out["x"].null_count, out["kind"].null_count, out["kind"].type) == (0, 0, kind.type)
    frame = pl.DataFrame({"x": x, "big": pl.Series([2**100, None, 1, 2, 3, 4], dtype=pl.Int128), "tags": tags})
    filled = mcbench.complete(frame)
    assert filled.drop("x").equals(frame.drop("x"))
    assert (filled.schema, filled["x"].null_count()) == (frame.schema, 0)


def test_kinds_are_checked(run):
    Path("t.csv").write_text("name,x\na,1\nb,\n")
    assert "Did you mean 'number'" in run("complete t.csv -o - --as x=numbr", 2)
    assert "there is no column 'y'" in run("complete t.csv -o - --as y=label", 2)
    assert "'name' cannot be read as the kind time" in run("complete t.csv -o - --as name=time", 2)
    assert "NAME=KIND" in run("complete t.csv -o - --as x", 2)


def test_a_saved_model_keeps_its_schema(run, by_command):
    given = holed(shops(), ["region", "plan", "sales", "wind_direction"])
    filled = by_command(given, "--as plan=category,took=label --save model")
    shutil.copy("in.csv", "again.csv")
    said = run("predict model again.csv -o new.csv")
    assert said.splitlines()[1:8] == by_command.said.splitlines()[1:8]
    new = pd.read_csv("new.csv", keep_default_na=False)
    assert_allclose(new["sales"], filled["sales"], atol=0.5)
    assert set(new["plan"]) == {10, 20, 90}
