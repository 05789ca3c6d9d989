import gzip
import shutil
import tarfile

import pytest

from mcbench.datasets.loaders import netflix
from mcbench.errors import InputError
from mcbench.formats import streams

BLOCKS = [
    "1:\n2649429,3,2005-09-06\n6,5,2005-05-13\n",
    "2:\n6,1,2004-01-02\n",
    "3:\n70,2,2003-12-31\n6,4,2001-07-07",
]
ENTRIES = [(2, 0, 3), (0, 0, 5), (0, 1, 1), (1, 2, 2), (0, 2, 4)]


def write(folder, layout, probe="1:\n6\n3:\n70\n"):
    folder.mkdir()
    (folder / "probe.txt").write_text(probe)
    if layout in ("folder", "tar", "original", "unpacked"):
        movies = folder / "training_set"
        movies.mkdir()
        for movie, block in enumerate(BLOCKS, start=1):
            (movies / f"mv_{movie:07}.txt").write_text(block)
        if layout != "folder":
            with tarfile.open(folder / "training_set.tar", "w") as archive:
                for file in sorted(movies.iterdir(), reverse=True):
                    archive.add(file, f"training_set/{file.name}")
            shutil.rmtree(movies)
        if layout in ("original", "unpacked"):
            (download := folder / "download").mkdir()
            (download / "qualifying.txt").write_text("1:\n7,2005-12-19\n")
            for name in "probe.txt", "training_set.tar":
                (folder / name).rename(download / name)
        if layout == "original":
            shutil.make_archive(folder / "nf_prize_dataset", "gztar", folder, "download")
            shutil.rmtree(download)
    elif layout == "gzip":
        (folder / "combined_data_1.txt.gz").write_bytes(gzip.compress("".join(BLOCKS).encode()))
    else:
        (folder / "combined_data_1.txt").write_text("\n".join(BLOCKS[:2]), "utf-8-sig", newline="\r\n")
        (folder / "combined_data_2.txt").write_text(BLOCKS[2])
        if layout == "zip":
            shutil.make_archive(folder, "zip", folder)


@pytest.mark.parametrize(
    ("layout", "path"),
    [
        *((layout, None) for layout in ("folder", "tar", "combined", "gzip", "original", "unpacked")),
        ("original", "data/netflix/nf_prize_dataset.tar.gz"),
        ("unpacked", "data/netflix/download"),
        ("folder", "data/netflix/training_set"),
        ("tar", "data/netflix/training_set.tar"),
        ("zip", "data/netflix.zip"),
    ],
)
def test_layouts(load, title, listed, folders, monkeypatch, layout, path):
    monkeypatch.setattr(streams, "BLOCK", 8)
    write(folders.data / "netflix", layout)
    assert listed(load("netflix", path=path).train) == ENTRIES
    data = load("netflix", path=path, probe=True)
    assert (listed(data.train), listed(data.test)) == (ENTRIES[::2], ENTRIES[1::2])
    assert title("netflix", path=path) == "Stand-in for Netflix Prize (not the published data)"
    monkeypatch.setattr(netflix, "PUBLISHED_RATINGS", 5)
    assert title("netflix", path=path) == "Netflix Prize (unverified)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1:\n5,6,2005-01-01\n", "line 2: '5,6,2005-01-01' is neither"),
        ("1:\n\n5,259,2005-01-01\n", "line 3: .* is neither"),
        ("1:\n5,4,2005-0", "line 2: .* is neither"),
        ("1:\n99999999999999999999,4,2005-01-01", "line 2: .* is neither"),
        ("5,4,2005-01-01\n", "line 1: .* before any"),
        ("1:\n5,4,2005-01-01\n5,3,2005-01-02\n", "line 3: .* repeats a customer"),
        ("1:\n2:\n1:\n", "line 3: .* read already"),
    ],
)
def test_malformed_lines(load, tmp_path, text, message):
    (tmp_path / "r.txt").write_text(text)
    with pytest.raises(InputError, match=f"r.txt, {message}"):
        load("netflix", path="r.txt")


def test_missing_data(load, folders):
    with pytest.raises(InputError, match=r"Put nf_prize_dataset\.tar"):
        load("netflix")
    write(folders.data / "netflix", "combined", probe="2:\n2649429\n")
    with pytest.raises(InputError, match="customer 2649429 under movie 2"):
        load("netflix", probe=True)
