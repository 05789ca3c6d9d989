"""Tables as people keep them: what was no hole comes back as it was, and every fill is valid for its column."""

import datetime
import os
import re
import shutil
import subprocess
import sys
import warnings
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from openpyxl.chart import BarChart, Reference
from pyarrow import parquet

import mcbench
from mcbench import files
from mcbench.formats.cells.names import is_identifier
from mcbench.formats.cells.notation import Notation

CASES = Path(__file__).with_name("cases")
TEXT = {"dtype": str, "keep_default_na": False}
NAN = np.nan


@pytest.fixture
def cases(run):
    shutil.copytree(CASES, ".", dirs_exist_ok=True)


def quietly(call, *arguments, **options):
    """The result, and what it warned of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(*arguments, **options), "\n".join(str(each.message) for each in caught)


def test_a_survey_stays_a_valid_survey(run, cases):
    said = run("complete survey.csv -o out.csv --save model")
    given, out = pd.read_csv("survey.csv", **TEXT), pd.read_csv("out.csv", **TEXT)
    pd.testing.assert_frame_equal(out.where(given != "", ""), given)
    assert list(out.iloc[-1]) == list(given.iloc[-1])  # which is of totals
    given, out = given[:-1], out[:-1]
    left = ["respondent", "postcode", "phone", "date", "comment_score"]
    pd.testing.assert_frame_equal(out[left], given[left])
    forms = {"smoker": "[01]", "children": r"\d", "q1": "[1-5]", "share": r"\d+%", "income": r"\$\d\d,\d{3}"}
    for name, form in (forms | {"owner": "yes|no", "region": "North|South|East|West"}).items():
        assert out[name].str.fullmatch(form).all(), name
    counted = sum(int(count) for count in re.findall(r"(?:Left|Filled) (\d+) hole", said))
    assert counted == (given == "").sum().sum()
    assert "'comment_score': there was no value" in said
    assert "got only what is typical of each column: line 7" in said

    frame, warned = quietly(mcbench.complete, pd.read_csv("survey.csv"), typed=True)
    pd.testing.assert_frame_equal(frame, pd.read_csv("out.csv"), check_dtype=False, rtol=1e-5)
    assert all(name in warned for name in left)

    given[5:6].assign(age="40").to_csv("one.csv", index=False)
    run("predict model one.csv -o one-out.csv")
    assert re.fullmatch(forms["income"], pd.read_csv("one-out.csv", **TEXT)["income"].item())
    run("complete survey.csv -o out.csv --no-typed --values postcode")
    out = pd.read_csv("out.csv")[:-1]
    assert out["postcode"].notna().all()
    assert out["owner"].isna().any()
    assert (out["smoker"] % 1 > 0).any()


def mixed_table(rng):
    """Columns of each kind in a random order with random holes, and a test of a valid fill for each."""
    height = int(rng.integers(12, 60))
    z = rng.normal(size=height)
    kinds = {
        "size": (z * 3 + rng.normal(size=height), lambda own: np.isfinite(own.astype(float))),
        "count": (pd.array(rng.poisson(np.exp(z)), "Int32"), lambda own: own.astype(str).str.fullmatch(r"\d+")),
        "flag": (pd.array(z > 0, "boolean"), lambda own: own.astype(str).isin(["True", "False"])),
        "group": (pd.Categorical(np.where(z > 0.3, "a b", "ü")), lambda own: own.isin(["a b", "ü"])),
        "price": ([f"${abs(each):,.2f}" for each in z * 2000], lambda own: own.str.fullmatch(r"\$[\d,]+\.\d\d")),
        "mass": ([f"{each:.1f} kg" for each in 70 + z], lambda own: own.str.fullmatch(r"\d+\.\d kg")),
        "customer_id": (pd.array(rng.permutation(height) + 10**12, "Int64"), None),
        "day": (pd.date_range("2024-01-01", periods=height), None),
        "note": ([f"note {row}" for row in range(height)], None),
        "nothing": (np.full(height, NAN), None),
    }
    names = [*rng.permutation(list(kinds)[1:])[: rng.integers(4, 10)], "size"]
    frame = pd.DataFrame({str(name): kinds[name][0] for name in names})
    holes = rng.random(frame.shape) < 0.15
    holes[:, -1] &= ~holes[:, :-1].all(axis=1)
    return frame.mask(holes), {name: kinds[name][1] for name in frame}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["pandas", "polars", "arrow", "csv", "parquet", "xlsx"])
def test_any_mixed_table_stays_valid(run, kind, seed):
    frame, tests = mixed_table(np.random.default_rng([seed, len(kind)]))
    if kind in ("pandas", "polars", "arrow"):
        given = {"pandas": pd.DataFrame, "polars": pl.from_pandas, "arrow": pa.table}[kind](frame)
        filled, said = quietly(mcbench.complete, given)
        assert type(filled) is type(given)
        assert filled.dtypes.equals(given.dtypes) if kind == "pandas" else filled.schema == given.schema
        given, filled = (pa.table(each).to_pandas(integer_object_nulls=True) for each in (given, filled))
    else:
        write = {"csv": frame.to_csv, "parquet": frame.to_parquet, "xlsx": frame.to_excel}[kind]
        write(f"t.{kind}", index=False)
        said = run(f"complete t.{kind} -o o.{kind} --layout wide")
        read = {"csv": pd.read_csv, "parquet": pd.read_parquet, "xlsx": pd.read_excel}[kind]
        given, filled = (read(f"{name}.{kind}", **{} if kind == "parquet" else {"dtype": object}) for name in "to")
    for name, is_valid in tests.items():
        holes = given[name].isna()
        assert list(filled[name][~holes]) == list(given[name][~holes])
        if is_valid:
            assert is_valid(filled[name][holes]).all(), name
        elif holes.any():
            assert filled[name][holes].isna().all()
            assert re.search(f"Left .*'{name}'", said)


@pytest.mark.parametrize(
    ("cells", "values", "written"),
    [
        (["28%", None, "5%"], [28, NAN, 5], "-1234%"),
        (["$51,508", "$950"], [51508, 950], "-$1,234"),
        (["1.200,50 €", "-3,00 €"], [1200.5, -3], "-1.234,40 €"),
        (["0,750 kg", "1,500 kg"], [0.75, 1.5], "-1234,400 kg"),
        (["CHF 1'200", "CHF 80"], [1200, 80], "-CHF 1'234"),
        (["3.5 m/s", "12 m/s"], [3.5, 12], "-1234.4 m/s"),
    ],
)
def test_numbers_with_a_unit(cells, values, written):
    notation, numbers = Notation.found(cells)
    np.testing.assert_array_equal(numbers, values)
    assert notation.written(-1234.4) == written


@pytest.mark.parametrize(
    "cells", [["5 kg", "3 lb"], ["p1", "p2"], ["18-24", "25-34"], ["007", "012"], ["1.2.3"], [None]]
)
def test_what_has_no_unit(cells):
    assert Notation.found(cells) is None


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("Zip Code", "10115 10115 80331", True),
        ("contact", "5551817926 5556919759 5558723815 5555436287 5551417996", True),
        ("order no", "17 4 29 31 8", True),
        ("NO", "17 4 29 31 8", False),
        ("respondent", "9,523 414", True),
        ("day", "1 2 3", False),
        ("phone", "0 1 1 0", False),
        ("Brazil", " ".join(str(round(171_234_567 * 1.013**year)) for year in range(12)), False),
        ("Brazil", " ".join(str(171_234_567 + row) for row in range(12)), True),
        ("mobile", "2 3 1 2", False),
        ("child number", "1 2 1 3 2", False),
        ("revenue", "1200000000 1350000000 1410000000 1770000000 2100000000", False),
        ("index", "101.5 99.2 103", False),
    ],
)
def test_identifiers(name, cells, expected):
    assert is_identifier(name, cells.split(), False) == expected


@pytest.mark.parametrize(("rows", "filled"), [("3,c\n4,Total\n8,Sum\n", "2"), ("3,Total\n5,c\n3,Total\n", "3")])
def test_totals_are_the_last_rows_wherever_their_label_stands(run, rows, filled):
    Path("t.csv").write_text(f"x,name\n1,a\n,b\n{rows}")
    assert f"\n{filled},b\n{rows}" in run("complete t.csv -o -")


def test_only_the_holes_of_a_workbook_change(run, cases):
    book = openpyxl.load_workbook("book2.xlsx")
    (chart := BarChart()).add_data(Reference(book["Data"], 3, 1, 3, 31))
    book["Data"].add_chart(chart, "J2")
    book.save("book.xlsx")
    shutil.copy("book.xlsx", "before.xlsx")
    assert "formula with no saved value" in run("complete book.xlsx -o book.xlsx --overwrite")
    with zipfile.ZipFile("before.xlsx") as before, zipfile.ZipFile("book.xlsx") as after:
        changed = {name for name in before.namelist() if before.read(name) != after.read(name)}
    assert changed <= {"xl/workbook.xml", "xl/worksheets/sheet1.xml"}
    old, new = (openpyxl.load_workbook(name)["Data"] for name in ("before.xlsx", "book.xlsx"))
    for was, cell in zip(*([cell for row in sheet["A1:G32"] for cell in row] for sheet in (old, new)), strict=True):
        assert cell.value == was.value or (was.value is None and was.column_letter in "CDE" and was.row < 32)
        assert cell.number_format == was.number_format
    assert new["B2"].value == datetime.datetime(2024, 1, 1)
    assert (type(new["C5"].value), new["E4"].value) == (int, pytest.approx(0.23, abs=0.03))
    Path("pairs.csv").write_text("row,column\np3,units\n")
    assert "would replace all" in run("complete book.xlsx --sheet Data --pairs pairs.csv -o book.xlsx --overwrite", 2)


def test_formulas_and_merged_cells_are_no_holes(run, cases):
    run("complete formula.xlsx -o out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert (sheet["D2"].value, sheet["C4"].value) == ("=B2*100", pytest.approx(5, abs=0.5))
    assert "r0,4.71,4.97,\n" in run("complete formula.xlsx -o -")
    assert "y,,3,4\n" in run("complete merge.xlsx -o -")


def test_parquet_keeps_its_types(run, cases):
    for name, first in ("years", "2001,4.71"), ("period", "2020-01,0.5"):
        run(f"complete {name}.parquet -o out.parquet --layout wide")
        given, out = pd.read_parquet(f"{name}.parquet"), pd.read_parquet("out.parquet")
        pd.testing.assert_frame_equal(out.where(given.notna()), given)
        assert out.notna().all().all()
        assert f"\n{first}" in run(f"complete {name}.parquet -o - --layout wide")
    for name, first in ("float_ids", "10000000001,1,1.0"), ("uuid", "9e3779b9-7f4a-7c15-f39c-c0605cedc835,1,1.0"):
        assert f"\n{first}" in run(f"complete {name}.parquet -o -")
        for options in "", "--top 1", f"--pairs {name}.parquet":
            run(f"complete {name}.parquet -o out.parquet {options}")
            assert parquet.read_schema("out.parquet").types[:2] == parquet.read_schema(f"{name}.parquet").types[:2]


def test_durations_and_decimals_are_numbers():
    laps = np.outer(np.arange(1, 21), (1, 2, 3)).astype("timedelta64[m]")
    holed = laps.copy()
    holed[4, 1] = np.timedelta64("NaT")
    np.testing.assert_array_equal(mcbench.complete(holed), laps)
    km = np.arange(1, 21) / 2
    frame = pd.DataFrame(
        {"km": km, "cost": [Decimal(f"{each * 3:.2f}") for each in km], "took": pd.to_timedelta(4 * km, "m")}
    )
    frame.loc[4, "took"] = frame.loc[9, "cost"] = None
    filled = mcbench.complete(frame)
    assert abs(filled["took"][4] - pd.Timedelta(10, "m")) < pd.Timedelta(30, "s")
    assert (filled["cost"][9].as_tuple().exponent, float(filled["cost"][9])) == (-2, pytest.approx(15, abs=0.5))


def test_a_long_frame_is_filled_as_its_file_is(run):
    level = 10 + 5 * np.sin(np.arange(48) * np.pi / 12)
    times = pd.date_range("2024-03-01", periods=48, freq="h")
    rows = [
        (t, name, x * size)
        for t, x in zip(times, level, strict=True)
        for name, size in zip("abc", (1, 1.5, 0.7), strict=True)
    ]
    truth = pd.DataFrame(rows, columns=["time", "sensor", "value"])
    (given := truth.assign(value=truth["value"].mask(truth.index.isin([91, 20])))).to_csv("t.csv", index=False)
    run("complete t.csv -o o.csv")
    np.testing.assert_allclose((filled := mcbench.complete(given))["value"], pd.read_csv("o.csv")["value"], rtol=1e-5)
    pd.testing.assert_frame_equal(filled, truth, rtol=0.05)
    low, high = mcbench.intervals(given)
    assert (low["value"] < high["value"]).sum() == 2


def test_whole_numbers_beside_a_value_are_no_long_table():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"age": rng.integers(20, 80, 40), "height": rng.integers(150, 200, 40)}).eval(
        "mass = height / 2"
    )
    assert mcbench.complete(frame.assign(mass=frame["mass"].mask(frame.index == 3)))["mass"][3] == pytest.approx(
        frame["mass"][3], abs=1
    )


def test_the_imputer_on_new_records():
    z = np.random.default_rng(0).normal(size=80)
    frame = pd.DataFrame({2021: 10 + 2 * z, 2022: (50 - 5 * z).astype(int), 2023: np.where(z > 0, "large", "small")})
    imputer = mcbench.LowRankImputer().fit(frame)
    for hole in None, NAN:
        filled = imputer.transform(pd.DataFrame([{2021: 12.5, 2022: hole, 2023: hole}]))
        assert filled.iloc[0].tolist() == [12.5, pytest.approx(43, abs=1), "large"]
        assert filled[2022][0] % 1 == 0
    with pytest.raises(ValueError, match="feature names should match"):
        imputer.transform(frame[[2022, 2021, 2023]])
    given = pl.DataFrame({"a": [*z[1:], None], "b": np.where(z > 0, "large", "small")})
    assert mcbench.LowRankImputer().fit_transform(given)["a"].null_count() == 0


@pytest.mark.parametrize("kind", [np.array, pd.DataFrame, scipy.sparse.coo_array])
def test_an_empty_column_stays_empty(kind):
    table = np.c_[np.arange(1.0, 21), np.full(20, NAN), np.arange(1.0, 21) * 1e6]
    with pytest.warns(UserWarning, match="Left 20 holes in '1': there was no value"):
        np.testing.assert_array_equal(mcbench.complete(kind(table)), table)
    with pytest.warns(UserWarning, match="'1' had no value to learn from, so their holes got 0"):
        np.testing.assert_array_equal(mcbench.LowRankImputer().fit_transform(kind(table)), np.nan_to_num(table))


def test_what_is_too_large_is_refused_before_the_fit(run, monkeypatch):
    monkeypatch.setattr("mcbench.estimator.files.completing.fit_entries", None)
    Path("t.csv").write_text("user,item,rating\n" + "".join(f"{row},{row},{row % 5}\n" for row in range(1100)))
    assert "1,210,001 rows, and a workbook holds" in run("complete t.csv -o o.xlsx", 2)
    with pytest.raises(ValueError, match="GB"):
        mcbench.fit(scipy.sparse.coo_array(([1.0], ([0], [0])), (2 * 10**9, 3)))


@pytest.mark.parametrize("text", ["a,b\n1,2\n3,\0\n4,5\n", "a,b\n1,2\n3,\0\n4,5", "user,item,rating\n1,\0,3\n1,2,5\n"])
def test_a_nul_byte_is_named(run, text):
    Path("t.csv").write_text(text)
    assert "NUL byte" in run("complete t.csv -o o.csv", 2)


def test_what_a_killed_save_left_goes_with_the_next(tmp_path):
    code = "import os, pathlib, sys; from mcbench.files import atomic\n"
    code += "with atomic(pathlib.Path(sys.argv[1])) as path: path.touch(); os._exit(9)"
    subprocess.run(
        [sys.executable, "-c", code, tmp_path / "a"],
        check=False,
        env=os.environ | {"PYTHONPATH": str(CASES.parents[2])},
    )
    assert len(list(tmp_path.glob(".*.partial"))) == 1
    with files.atomic(tmp_path / "a") as mine:
        mine.touch()
        files._sweep.cache_clear()
        files.write_text(tmp_path / "b", "")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]
