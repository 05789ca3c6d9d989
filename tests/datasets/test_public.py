import zipfile
from dataclasses import replace

import numpy as np
import pytest
import scipy.io

from mcbench.datasets.sources.releases import RELEASES
from mcbench.errors import InputError

CSV = "userId,movieId,rating,timestamp\n10,30,4.5,1\n9,4,1.0,2\n"


def test_movielens_100k_is_in_file_order(load, title, real):
    rows = np.loadtxt(real.data / "ml-100k/u.data", dtype=int)
    ratings = load("movielens", real).train
    assert ratings.shape == (943, 1682)
    np.testing.assert_array_equal(np.column_stack([*ratings.indices, ratings.values]), rows[:, :3] - [1, 1, 0])
    assert title("movielens", real) == "MovieLens-100K"


def test_the_matrix_of_ais_impute(load, title, real):
    if not (path := real.data / "ml-1m-ais/movielens1m.mat").exists():
        pytest.skip("run scripts/fetch_test_data.py")
    ratings = load("movielens", real, variant="1m-ais").train
    assert (ratings.shape, len(ratings)) == ((6040, 3449), 999_714)
    np.testing.assert_array_equal(scipy.io.loadmat(path)["data"].toarray()[ratings.indices], ratings.values)
    assert title("movielens", real, variant="1m-ais") == "MovieLens-1M, AIS-Impute's matrix"


def test_movielens_fold(load, title, real):
    data = load("movielens", real, fold="u1")
    assert (data.test.shape, len(data.train)) == ((943, 1682), 80_000)
    np.testing.assert_array_equal(data.test.indices[1] + 1, np.loadtxt(real.data / "ml-100k/u1.test")[:, 1])
    assert title("movielens", real, fold="u1") == "MovieLens-100K, fold u1"


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("variant", "member", "text"),
    [
        ("10m", "ml-10M100K/ratings.dat", "10::30::4.5::1\n9::4::1::2\n"),
        ("20m", "ml-20m/ratings.csv", CSV),
    ],
)
def test_movielens_layouts(load, title, listed, folders, packed, variant, member, text):
    if packed:
        path = folders.data / f"ml-{variant}.zip"
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(member, text)
    else:
        path = folders.data / member
        path.parent.mkdir()
        path.write_text(text)
    for options in ({}, {"path": path}, {"path": path.parent}):
        assert listed(load("movielens", variant=variant, **options).train) == [(1, 1, 4.5), (0, 0, 1)]
        assert title("movielens", variant=variant, **options).startswith("Stand-in for MovieLens")


def test_a_file_without_a_known_checksum_is_unverified(title, tmp_path, monkeypatch):
    (tmp_path / "ratings.csv").write_text(CSV)
    monkeypatch.setitem(RELEASES, "movielens-20m", replace(RELEASES["movielens-20m"], entries=2))
    assert title("movielens", variant="latest", path=".") == "MovieLens-latest (unverified)"
    assert title("movielens", variant="20m", path=".") == "MovieLens-20M (unverified)"
    (tmp_path / "GENERATED.txt").touch()
    assert "generated, not the published" in title("movielens", variant="20m", path=".")


@pytest.mark.parametrize(("variant", "count", "positive"), [("epinions", 756_283, 0.856), ("slashdot", 507_200, 0.771)])
def test_signed_networks(load, title, real, variant, count, positive):
    signs = load("signed-network", real, variant=variant).train
    assert len(signs) == count
    assert np.mean(signs.values == 1) == pytest.approx(positive, abs=5e-4)
    assert title("signed-network", real, variant=variant) == variant.title()


@pytest.mark.parametrize("variant", ["alpha", "otc"])
def test_bitcoin_ratings_become_signs(load, real, variant):
    rows = np.loadtxt(real.data / f"snap-signed/soc-sign-bitcoin{variant}.csv.gz", delimiter=",")
    signs = load("signed-network", real, variant=f"bitcoin-{variant}", min_links=1).train
    np.testing.assert_array_equal(signs.values, np.where(rows[:, 2] > 0, 1, -1))


def test_usca312(load, title, real):
    data = load("usca312", real, fraction=0.3)
    assert (len(data.train), len(data.test)) == (29_203, 68_141)
    distances = data.train.dense() + data.test.dense()
    assert distances[0, [0, 1, 10]].tolist() == [0, 1167, 1046]
    np.testing.assert_array_equal(distances, distances.T)
    assert title("usca312", real) == "USCA312"


@pytest.mark.parametrize(("text", "message"), [("# x\n1 2\n3 far\n", "'far' on line 3"), ("1 2", "2 numbers")])
def test_usca312_refusals(load, tmp_path, text, message):
    (tmp_path / "d.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        load("usca312", path="d.txt")
