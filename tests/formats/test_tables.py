"""Wide tables, workbooks, Parquet, MatrixMarket, .mat, repeats and limits."""

import csv
import gzip
import io
import zipfile
from unittest.mock import Mock

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import scipy.io
import scipy.sparse
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mcbench.errors import InputError
from mcbench.formats import limits, streams
from mcbench.formats.opening import open_tables
from mcbench.formats.streams import File
from mcbench.formats.text.arrangement import arrangement_of
from mcbench.formats.text.chunk import Reading
from mcbench.formats.text.entries import gather
from mcbench.formats.text.wide import read_wide

NAN = np.nan
WIDE = "name,height,weight,age\nZoë,1.7,,31\nNA,NA,80.5,45\n007,1.62,55,?\n"
VALUES = [[1.7, NAN, 31], [NAN, 80.5, 45], [1.62, 55, NAN]]
LONG = pd.DataFrame({"user": ["007", "7", "7", "NA"], "item": ["a", "a", "b", "b"], "rating": [1.5, 0, 2, -1e-3]})
SHARED = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=60)


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "t").write_bytes(content.encode() if isinstance(content, str) else content)
        return File(tmp_path / "t")

    return save


def cells(file, **options):
    """As the loader reads it."""
    reading = Reading(**options)
    entries = gather(open_tables({"train": file}, reading), reading.duplicates)
    part = entries.parts["train"]
    ids = (np.array(labels, object)[index] for labels, index in zip(entries.labels, part.indices, strict=True))
    return dict(zip(zip(*ids, strict=True), part.values.tolist(), strict=True))


def as_bytes(write, **options):
    write(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


FRAME = pd.DataFrame(VALUES, pd.Index(["Zoë", "NA", "007"], name="name"), ["height", "weight", "age"])
WIDE_FORMS = {
    "clean": WIDE,
    **{f"delimiter {each!r}": WIDE.replace(",", each) for each in (";", "\t", "::", "|", ", ")},
    "spaces": WIDE.replace(",,", ",nan,").replace(",", "  "),
    "R": WIDE.replace(",,", ",NA,").replace(",", " ").removeprefix("name "),
    "decimal commas": WIDE.replace(",", ";").replace(".", ","),
    "titles": "Survey of the year\nExported,2024,,\n,,,\n" + WIDE,
    "comments and blanks": '# a "b\n' + WIDE.replace("\nNA", "\n\n# 1,2,3,4\n,,,\nNA") + "\nSource: us\n",
    "totals": WIDE + "Total,3.32,135.5,76\n",
    "units": WIDE.replace("age\n", "age\n,m,kg,-\n"),
    "named units": WIDE.replace("age\n", "age\nUnits,-,-,-\n"),
    "dashes": WIDE.replace("\nNA", "\n,-,-,-\nNA"),
    "margins": "".join(f",{line},\n" for line in WIDE.splitlines()),
    "UTF-16": WIDE.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": WIDE.encode("cp1252"),
    "gzip": gzip.compress(WIDE.encode(), mtime=0),
    "xlsx": as_bytes(FRAME.to_excel, startrow=2, startcol=1),
    "Parquet": as_bytes(FRAME.to_parquet),
}


@pytest.mark.parametrize("form", WIDE_FORMS)
def test_a_wide_table_reads_alike(saved, form):
    file = saved(WIDE_FORMS[form])
    assert arrangement_of(file, Reading()) == "wide"
    wide = read_wide(file, Reading())
    np.testing.assert_array_equal(wide.values, VALUES)
    assert wide.labels() == [["Zoë", "NA", "007"], ["height", "weight", "age"]]


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("1,2,3\n4,,6\n", [[1, 2, 3], [4, NAN, 6]]),
        (",2.5,3\n1,2,4\n", [[NAN, 2.5, 3], [1, 2, 4]]),
        (",,\n1,2,4\n,,\n", [[NAN] * 3, [1, 2, 4], [NAN] * 3]),
        (",0,1\n0,5,\n1,7,8\n", [[5, NAN], [7, 8]]),
        ("0,1,2\n5,,1\n", [[5, NAN, 1]]),
        ("land,1990,2000\nChad,,2\nPeru,3,4\n", [[NAN, 2], [3, 4]]),
        ("id,zone,day,x,y\n5,01,01.02.2024,1,\n9,02,02.02.2024,2,3\n", [[1, NAN], [2, 3]]),
        ("my value\n1\n\n3\nNA\n\n", [[1], [NAN], [3], [NAN]]),
        ("a;b\n1,5;2,5\n;3,5\n", [[1.5, 2.5], [NAN, 3.5]]),
        ("a;b\n1\u00a0200,5;2\n;3 000\n", [[1200.5, 2], [NAN, 3000]]),
        ("a,b\n1,\n2,\n", [[1, NAN], [2, NAN]]),
    ],
)
def test_headers_and_labels_are_not_values(saved, content, values):
    np.testing.assert_array_equal(read_wide(saved(content), Reading()).values, values)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WIDE.replace("55", "heavy"), r"'heavy' on line 4, column 3 \(weight\) is not a number.*`keep`"),
        (WIDE.replace("45", "-inf"), r"line 3, column 4 \(age\) is not a finite"),
        (WIDE + "Al,1.8\n", "line 5: expected 4 cells but found 2"),
        (WIDE + 'Al,1.8,2,"3\nBo,1,2,3\n', "line 5: .*quote"),
        ("a;b\n1,234;2\n3;\n", "decimals or thousands"),
        ("a,b,c\nx,1,2\ny,2,\nz,3,4\n", "wide table or a long one; set `layout`"),
        ("user,item,month,rating\n1,1,May,5\n1,2,May,3\n", "`columns`"),
        ("a,b\nx,y\n", "no column holds numbers"),
    ],
)
def test_refusals(saved, content, message):
    with pytest.raises(InputError, match=message):
        cells(saved(content))


def test_long_tables_in_workbooks_and_parquet(saved):
    expected = {(user, item): rating for user, item, rating in LONG.to_numpy()}
    assert cells(saved(as_bytes(LONG.to_excel))) == cells(saved(as_bytes(LONG.to_parquet))) == expected
    numbered = pd.DataFrame({"0": [1234567890123456789, 1234567890123456788], "1": [1, 1], "2": [0.5, 2]})
    assert cells(saved(as_bytes(numbered.to_parquet)), layout="long") == {
        ("1234567890123456789", "1"): 0.5,
        ("1234567890123456788", "1"): 2,
    }


def test_parquet_columns_of_any_type(saved):
    frame = pd.DataFrame({"user": pd.Categorical(["b", "a", "a", None]), "item": [2.0, 2.0, 10.0, None]})
    for kind in "float32", "float64", "string":
        file = saved(as_bytes(frame.assign(rating=pd.Series([0.1, None, 3, None]).astype(kind)).to_parquet))
        assert cells(file) == {("b", "2"): 0.1, ("a", "10"): 3}
    with pytest.raises(InputError, match="'inf' on line 3, column 3 is not a finite"):
        cells(saved(as_bytes(frame.assign(rating=[1, np.inf, 2, None]).to_parquet)))
    with pytest.raises(InputError, match="line 5: the id in column 1 is empty"):
        cells(saved(as_bytes(frame.assign(rating=4).to_parquet)))


def test_a_sparse_mat_file(load, tmp_path):
    matrix = scipy.sparse.csc_array(dense := np.array([[0, 1.5, 0], [2, 0, 0], [0, 0, 0], [3, 4, 0]]))
    scipy.io.savemat(tmp_path / "5.mat", {"a": matrix, "b": 2 * matrix, "other": dense})
    with h5py.File(tmp_path / "7.mat", "w", userblock_size=512) as file:
        file.create_group("a").update(data=matrix.data, ir=matrix.indices.astype("u8"), jc=matrix.indptr.astype("u8"))
        file["a"].attrs["MATLAB_sparse"] = np.uint64(4)
    with (tmp_path / "7.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    np.testing.assert_array_equal(load("table", path="7.mat").train.dense(), dense)
    np.testing.assert_array_equal(load("table", path="5.mat", sheet="b").train.dense(), 2 * dense)
    with pytest.raises(InputError, match="set `sheet` to one of a, b"):
        load("table", path="5.mat")
    for content, message in [(dense, "0 sparse"), (1j * matrix, "finite real"), (np.inf * matrix, "finite real")]:
        scipy.io.savemat(tmp_path / "5.mat", {"a": content})
        with pytest.raises(InputError, match=message):
            load("table", path="5.mat")


def test_a_huge_index_is_refused(load, tmp_path):
    (tmp_path / "t.tns").write_text("1 1 1 1\n2 2 2000000000 2\n1 2 1 3\n")
    with pytest.raises(InputError, match=r"line 2: '2000000000' .* the limit of 10,000,000"):
        load("tns", path="t.tns")


def test_the_loader_takes_sheets_and_wide_tables(load, tmp_path):
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        LONG.to_excel(book, sheet_name="long", index=False)
        FRAME.to_excel(book, sheet_name="wide")
    with pytest.raises(InputError, match="set `sheet` to one of long, wide"):
        load("table", path="t.xlsx")
    assert len(load("table", path="t.xlsx", sheet="long").train) == 4
    data = load("table", path="t.xlsx", sheet="wide")
    np.testing.assert_array_equal(data.train.dense(NAN), FRAME.loc[data.labels[0], data.labels[1]])


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("is_sparse", [True, False])
def test_matrix_market_as_scipy_writes_it(load, tmp_path, symmetry, is_sparse):
    matrix = np.tril(np.random.default_rng(0).normal(size=(12, 12)), -(symmetry == "skew-symmetric"))
    matrix[-1] = 0
    matrix += {"general": 0, "symmetric": 1, "skew-symmetric": -1}[symmetry] * matrix.T
    scipy.io.mmwrite(tmp_path / "t.mtx", scipy.sparse.coo_array(matrix) if is_sparse else matrix, symmetry=symmetry)
    np.testing.assert_array_equal(load("table", path="t.mtx").train.dense(), matrix)


def test_matrix_market_of_unsigned_integers(load, tmp_path):
    scipy.io.mmwrite(tmp_path / "t.mtx", scipy.sparse.coo_array(matrix := np.array([[1, 0, 3], [0, 2, 0]], np.uint64)))
    assert "unsigned-integer" in (tmp_path / "t.mtx").read_text()
    np.testing.assert_array_equal(load("table", path="t.mtx").train.dense(), matrix)


def test_a_banner_with_an_odd_space_is_still_one(saved):
    assert cells(saved("%%MatrixMarket\u00a0matrix coordinate real general\n2 2 1\n1 2 5\n")) == {("1", "2"): 5}


DAYS = pd.DataFrame({"date": 2 * ["2024-01-06", "2024-01-09"], "site": list("nnss"), "value": [1.5, 2, 3, 4]})


@pytest.mark.parametrize(
    "content",
    [
        DAYS.assign(date=2 * ["06.01.2024", "09.01.2024"]).to_csv(index=False),
        DAYS.iloc[:, ::-1].to_csv(index=False),
        DAYS.to_csv(index=False).replace("value\n", "value\n,,-\n"),
        f"```csv\n{DAYS.to_csv(index=False)}```\n",
    ],
)
def test_a_long_table_by_dates_is_read_as_long(saved, content):
    by_site_and_day = sorted((sorted(ids, key=len), value) for ids, value in cells(saved(content)).items())
    assert [(site, value) for (site, _), value in by_site_and_day] == [("n", 1.5), ("n", 2), ("s", 3), ("s", 4)]
    assert len({day for (_, day), _ in by_site_and_day}) == 2


def test_a_score_and_a_date_for_each_name_are_wide(saved):
    assert arrangement_of(saved("user,score,date\na,1,2024-01-06\nb,,2024-01-06\n"), Reading()) == "wide"


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("coordinate real general\n2 2 2\n1 1 5\n", "declares 2 entries but has 1"),
        ("coordinate real general\n2 2 1\n3 1 5\n", "line 3: 3 is not an index from 1 to 2"),
        ("coordinate real general\n%\n2 2 2\n1 1 5\n1 1 6\n", "line 5: .* duplicate of .*line 4"),
        ("coordinate pattern general\n2 2 1\n1 1\n", "not a matrix of real values"),
        ("coordinate real general\n2000000000 2 1\n1 1 5\n", "limited to"),
        ("coordinate real general\n9 9 99999999999999\n1 1 5\n", "GB"),
        ("array real general\n100000 100000\n1\n", "the limit is"),
    ],
)
def test_matrix_market_refusals(saved, rest, message):
    with pytest.raises(InputError, match=message):
        cells(saved(f"%%MatrixMarket matrix {rest}"))


def test_duplicates(saved):
    file = saved("1,a,1\n2,a,7\n1,a,2\n2,b,0\n1,a,6\n2,a,8\n")
    assert cells(file, duplicates="mean") == {("1", "a"): 3, ("2", "a"): 7.5, ("2", "b"): 0}
    assert cells(file, duplicates="last") == {("1", "a"): 6, ("2", "a"): 8, ("2", "b"): 0}
    with pytest.raises(InputError, match=r"line 3: .* line 1 \(3 repeats in all\).*`duplicates`"):
        cells(file)
    with pytest.raises(InputError, match="duplicate"):
        gather(open_tables({"train": file, "test": file}, Reading("long")), "mean")


def test_limits_hold_for_packed_files(saved, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD5000"] = 1, 2
    with pytest.raises(InputError, match="the limit is 50,000,000"):
        cells(saved(as_bytes(book.save)))
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 1000)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("t.csv", text := "1,1,1\n" * 100_000)
    for packed in gzip.compress(text.encode()), buffer.getvalue():
        with pytest.raises(InputError, match="unpacks to more than"):
            cells(saved(packed))
    monkeypatch.setattr(limits, "MAX_CELLS", 10)
    with pytest.raises(InputError, match="the limit is 10"):
        cells(saved(WIDE))


DIALECTS = st.tuples(st.sampled_from(",;\t|"), st.sampled_from(["\n", "\r\n"]), st.sampled_from(["utf-8", "utf-16"]))
NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
NAMES = st.text('abé=" ,;\t\n', max_size=4).map(lambda text: f"x{text}y")


def written(rows, dialect):
    delimiter, newline, encoding = dialect
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue().replace("\n", newline).encode(encoding)


@SHARED
@given(st.dictionaries(st.tuples(NAMES, st.integers(0, 10**19).map(str)), NUMBERS, min_size=1, max_size=8), DIALECTS)
def test_any_long_table_reads_back(saved, entries, dialect):
    rows = [("user", "item", "rating"), *((*ids, repr(value)) for ids, value in entries.items())]
    assert cells(saved(written(rows, dialect))) == entries


@SHARED
@given(st.lists(st.tuples(NAMES, *3 * [st.none() | NUMBERS]), min_size=1, max_size=6), DIALECTS)
def test_any_wide_table_reads_back(saved, rows, dialect):
    wide = read_wide(saved(written([("name", "a", "b", "c"), ("first", 0.5, 1, 2), *rows], dialect)), Reading())
    np.testing.assert_array_equal(wide.values[1:], np.array([row[1:] for row in rows], float))


@SHARED
@given(
    st.lists(st.tuples(st.integers(0, 10**9 - 1), st.decimals(-(10**6), 10**6, places=8)), min_size=2, max_size=9),
    st.sampled_from([",", "\t", "::", " "]),
    st.sampled_from(
        ["", "", "007,1,2,3", "1,1,1e3,3", "1,1,NA,3", "-1,1,2,3", '1,1,2,"3"', "1,1,0.12345678901234567,3"]
    ),
)
def test_the_quick_way_agrees_with_the_careful_one(saved, monkeypatch, rows, delimiter, surprise):
    lines = ["user,item,rating,timestamp", *(f"{user},{at + 2},{value:f},9" for at, (user, value) in enumerate(rows))]
    file = saved("\r\n".join([*lines, surprise]).replace(",", delimiter))
    quick = cells(file)
    with monkeypatch.context() as patch:
        patch.setattr(pa.csv, "read_csv", Mock(side_effect=pa.ArrowInvalid))
        patch.setattr(streams, "BLOCK", 32)
        assert cells(file) == quick


def test_damaged_files_give_entries_or_a_message(saved, rounds=400):
    rng = np.random.default_rng(0)
    market = "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 1 5\n3 2 1.5\n"
    seeds = [*WIDE_FORMS.values(), market, LONG.to_csv(), "1,1,2.5\n1,2,3\n2,1,4\n", "x\n1\n2\n", "1 2\n3 4\n"]
    pieces = [bytes([byte]) for byte in b'\0\r\n\n\t\x1f ,,;"#%-.019e\xff'] + [b"", b"", b"NA", b"inf", b"::"]
    for _ in range(rounds):
        seed = seeds[rng.integers(len(seeds))]
        content = bytearray(seed.encode() if isinstance(seed, str) else seed)
        for _ in range(rng.integers(1, 5)):
            at = rng.integers(len(content) + 1)
            content[at : at + rng.choice([0, 1, 1, 5, 40])] = pieces[rng.integers(len(pieces))]
        try:
            found = cells(file := saved(bytes(content)), layout=[None, "wide", "long"][rng.integers(3)])
        except InputError as error:
            assert str(file) in str(error)
        else:
            assert found
            assert np.isfinite(list(found.values())).all()


def test_na_among_dates_is_a_name(saved):
    assert arrangement_of(saved(DAYS.to_csv(index=False) + "NA,n,5\n"), Reading()) == "long"
