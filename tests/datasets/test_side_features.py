import numpy as np
import pytest

from mcbench.datasets.base import LOADERS
from mcbench.datasets.side_features import read_side_features
from mcbench.datasets.sources.folders import find_folders
from mcbench.errors import InputError
from mcbench.formats.streams import File

CLEAN = "id,title,age,genres\n1,Up,10.5,Comedy|Drama\n2,Her,20.5,Drama\n3,Big,30.5,Comedy\n"
LABELS = ["3", "1", "2", "9"]


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "f.csv").write_bytes(text.encode(encoding))
    return read_side_features(File(tmp_path / "f.csv"), LABELS).dense()


def test_numbers_are_standardised_and_words_counted(tmp_path):
    z = np.sqrt(1.5)
    expected = np.array([[z, 1, 0], [-z, 1, 1], [0, 0, 1], [0, 0, 0]]) * np.sqrt(3 / 7)
    np.testing.assert_allclose(read(tmp_path, CLEAN), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN.partition("\n")[2], "utf-8"),
        (CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        (CLEAN.replace(",", ";").replace(".", ",").replace("Up", "Amélie"), "cp1252"),
        (CLEAN.replace(",", "::"), "utf-8"),
        (CLEAN.replace("id,title,age,genres", ",0,1,2"), "utf-8"),
        (CLEAN.replace("age,genres", "2020,Drama"), "utf-8"),
        (CLEAN + "Total,,61.5,\n", "utf-8"),
        (CLEAN.replace("0.5", "\u00a0000.5"), "utf-8"),
        ("Films,,,\n# a comment\n\n" + CLEAN.replace("Up", '"Up, up"'), "utf-8"),
    ],
)
def test_however_it_was_saved(text, encoding, tmp_path):
    np.testing.assert_allclose(read(tmp_path, text, encoding), read(tmp_path, CLEAN), atol=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "2,Her,20,Drama\n", "line 5: the id '2' is on line 3 too"),
        (CLEAN.replace("Her,", ""), "line 3: expected 4 cells but found 3"),
        (CLEAN.replace("20.5", "inf"), "'inf' on line 3"),
        (CLEAN.replace("20.5", "#DIV/0!"), "'#DIV/0!' on line 3 is not a number"),
        ("1;1,200\n2;800\n3;2,500\n", "'1,200' on line 1 may mark decimals or thousands"),
        ("a,1\nb,2\n", "no line starts with an id of the data"),
        ("", "no line starts with an id of the data"),
        ("1,Up\n2,Her\n", "has no feature"),
    ],
)
def test_faults_are_named(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_movielens_brings_its_own(data_dir):
    dataset = LOADERS["movielens"](features=True).load(find_folders(data_dir, data_dir), np.random.default_rng(0))
    users, movies = (side_features.dense() for side_features in dataset.side_features)
    ages = np.loadtxt(data_dir / "ml-100k/u.user", delimiter="|", usecols=1)
    assert np.corrcoef(users[:, 0], ages)[0, 1] == pytest.approx(1)
    assert np.flatnonzero(movies[0, -19:]).tolist() == [3, 4, 5]  # Toy Story: animation, children's, comedy


def test_dates_and_codes_are_words_and_totals_are_no_id(tmp_path):
    (tmp_path / "f.csv").write_text("a,29.05.2009,10115,1\nb,29.05.2009,10115,0\nc,01.02.2013,T8H1N,0\nTotal,,,4\n")
    np.testing.assert_allclose(
        read_side_features(File(tmp_path / "f.csv"), "ab").dense(), 0.4**0.5 * np.array([[1, 1, 1], [1, 1, 0]])
    )


def test_a_given_decimal_mark_settles_thousands(tmp_path):
    (tmp_path / "f.csv").write_text("1;1,200\n2;800\n")
    np.testing.assert_allclose(read_side_features(File(tmp_path / "f.csv"), "12", ".").dense(), [[1], [-1]])
