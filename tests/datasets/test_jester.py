import numpy as np
import pytest

from mcbench.datasets.loaders.jester import Jester
from mcbench.datasets.sources.folders import find_folders
from mcbench.errors import InputError


def loaded(folder, **options):
    loader, folders = Jester(**options), find_folders(folder, folder)
    return loader.locate(folders).title, loader.load(folders, np.random.default_rng(0)).train


def test_the_count_is_no_rating_and_99_is_a_hole(tmp_path):
    (tmp_path / "j.csv").write_text("2,-7.5,0" + ",99" * 98 + "\n1" + ",99" * 99 + ",3\n")
    title, entries = loaded(tmp_path, path="j.csv")
    assert title == "Stand-in for Jester (not the published data)"
    assert list(zip(*entries.indices, entries.values, strict=True)) == [(0, 0, -7.5), (0, 1, 0), (1, 99, 3)]
    with pytest.raises(InputError, match="has 2 users"):
        loaded(tmp_path, path="j.csv", users=3)


@pytest.mark.parametrize(("text", "cause"), [("1,2,3\n", "3 columns"), ("a,b\n", "not a table of numbers")])
def test_another_file_is_refused(tmp_path, text, cause):
    (tmp_path / "j.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        loaded(tmp_path, path="j.csv")


def test_the_real_file(data_dir):
    if not (data_dir / "jester").is_dir():
        pytest.skip("Jester cannot be downloaded, and is not in the data folder")
    title, entries = loaded(data_dir, users=200)
    assert (title, entries.shape) == ("Jester, 200 users", (200, 100))
    assert np.bincount(entries.indices[0]).min() >= 36  # which part 1 asks of its users
    assert np.abs(entries.values).max() <= 10
