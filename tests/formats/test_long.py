import gzip
import io
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mcbench.datasets.loaders.table import OwnTable
from mcbench.errors import InputError
from mcbench.formats import streams
from mcbench.formats.streams import File
from mcbench.formats.text.entries import read_entries

CLEAN = "user,item,rating\n10,Zoë,4.5\n2,Al,0\n2,Zoë,-1\n"
BODY = CLEAN.split("\n", 1)[1]
EXPECTED = [("10", "Zoë", 4.5), ("2", "Al", 0), ("2", "Zoë", -1)]


def zipped(text):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("folder/t.csv", text)
        archive.writestr("__MACOSX/._t.csv", "")
    return buffer.getvalue()


@pytest.fixture
def read(tmp_path, listed):
    def run(content, **options):
        path = tmp_path / "t.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        entries = read_entries({"train": File(path)}, **options)
        return [
            (*(labels[index] for labels, index in zip(entries.labels, row, strict=False)), row[-1])
            for row in listed(entries.parts["train"])
        ]

    return run


SAVED = {
    "clean": CLEAN,
    "no header": BODY,
    "no last newline": CLEAN.strip(),
    **{f"delimiter {each!r}": CLEAN.replace(",", each) for each in (";", "\t", "::", "|", "   ", ", ")},
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("4.5", '"4,5"'),
    "quotes": "".join('"' + line.replace(",", '", "') + '"\n' for line in CLEAN.splitlines()),
    "titles": "Ratings of the year\nExported,2024,\n\n" + CLEAN,
    "title without header": "Ratings\n" + BODY,
    "comments": "# a,b,c\n" + CLEAN.replace("\n2,Al", "\n# 1,2,3\n#note\n2,Al"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "holes": "7,Al,NA\n" + BODY + "8,Al,\n9,Al,?\n9,Bo,nan\n",
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "zip": zipped(CLEAN),
    "timestamps": BODY.replace("\n", ",978300760\n"),
    "notes": CLEAN.replace("\n", ",note\n"),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "pandas index": ",user,item,rating\n0,10.0,Zoë,4.5\n1,2.0,Al,0\n2,2.0,Zoë,-1\n",
    "other order": "Timestamp,Rating,Item,User\n1,+4.5,Zoë,10\n2,0e0,Al,2\n3,−1,Zoë,2\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_reads_alike(read, form):
    assert read(SAVED[form]) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "\n2,Al,3\n", r"line 6: the cell \(2, Al\) is a duplicate of .*line 3"),
        (CLEAN + "3,Al,inf\n", "'inf' on line 5, column 3 is not a finite"),
        (CLEAN + "3,Al,good\n", "'good' on line 5, column 3 is not a number"),
        ("3,Al,good\n" + BODY, "'good' on line 1, column 3 is not a number"),
        ("3,Al\n" + BODY, "line 1: expected 3 cells but found 2"),
        (CLEAN + "3,Al,4,5\n", "line 5: expected 3 cells but found 4"),
        (SAVED["timestamps"] + "3,4,978300760\n", "line 4: expected 4 cells"),
        (CLEAN + ",Al,4\n", "line 5: the id in column 1 is empty"),
        (CLEAN + '3,"Al,4\n4,Al,1\n', "line 5: .* quote"),
        (CLEAN + "#3,Al,4\n", "line 5: .* id or a comment"),
        ("a;b;1,234\na;c;2\n", "decimals or thousands"),
        ("a;b;1,5\na;c;1.234\n", "has a comma but '1.234' on line 2"),
        ("1,2,3,4\n", "set `columns`"),
        ("user,item,timestamp\n1,2,978300760\n", "set `columns`"),
        ("user,item,rating\n", "no entries"),
        ("", "no entries"),
        ("1,2\n3,4\n", "two or more index columns"),
        (b"\x89PNG\0\0\0\0", "not a text file"),
        (SAVED["gzip"][:-9], "damaged"),
    ],
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_ids_are_text(read):
    ids = ["007", "7", "NA", "1234567890123456789", "1234567890123456788", "#tag"]
    assert [row[0] for row in read("".join(f"{each},x,1\n" for each in ids))] == ids


def test_columns_and_decimal(read):
    text = "v;k;j;i\n1.234,5;a;b;c\n2;d;e;f\n"
    expected = [("c", "b", "a", 1234.5), ("f", "e", "d", 2)]
    assert read(text, columns=["I", "j", "k", "v"], decimal=",") == expected
    assert read(text, columns=[4, 3, 2, 1], decimal=",") == expected
    assert read("1 2 3 0.1\n", columns=["i", "j", "k", "value"]) == [("1", "2", "3", 0.1)]
    with pytest.raises(InputError, match="Did you mean 'rating'"):
        read(CLEAN, columns=["user", "item", "ratng"])


def test_line_numbers_hold_across_blocks(read, monkeypatch):
    monkeypatch.setattr(streams, "BLOCK", 64)
    text = "i,j,v\n" + "".join(f'{row},"two\nlines",1\n' for row in range(40))
    assert read(text) == [(str(row), "two\nlines", 1) for row in range(40)]
    with pytest.raises(InputError, match="'x' on line 82"):
        read(text + "1,2,x\n")


def test_three_files_share_their_ids(load, listed, tmp_path):
    (tmp_path / "a").write_text("i,j,v\n10,x,1\n2,y,2\n")
    (tmp_path / "b").write_text("j;v;i\nx;3;9\n")
    (tmp_path / "c").write_text("10 z 4\n")
    data = load("table", train="a", valid="b", test="c")
    assert data.train.shape == data.test.shape == (3, 3)
    assert listed(data.train) == [(2, 0, 1), (0, 1, 2)]
    assert (listed(data.valid), listed(data.test)) == ([(1, 0, 3)], [(2, 2, 4)])
    with pytest.raises(InputError, match="duplicate"):
        load("table", train="a", test="a")
    with pytest.raises(InputError, match="does not exist"):
        load("table", path="d")
    with pytest.raises(ValueError, match="either path"):
        OwnTable(path="a", test="c")


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=300)
@given(st.lists(st.lists(st.text('12a.-#" ;\t', max_size=3), min_size=2, max_size=4), max_size=5))
def test_any_text_gives_entries_or_a_message(read, rows):
    try:
        entries = read("\n".join(map(",".join, rows)))
    except InputError as error:
        assert "t.csv" in str(error)
    else:
        assert entries
        assert np.isfinite([entry[-1] for entry in entries]).all()
