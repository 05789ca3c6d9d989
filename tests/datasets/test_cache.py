import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset
from mcbench.datasets.sources.cache import cached, checksum
from mcbench.datasets.sources.folders import find_folders

ENTRIES = Observed.from_dense(np.arange(6.0).reshape(2, 3))


@pytest.fixture
def parses(folders, tmp_path, listed):
    """Whether a load had to parse."""
    (tmp_path / "file").write_text("a")

    def run(where=folders, settings="x"):
        fresh = Dataset(ENTRIES, test=ENTRIES)
        data = cached(where, [tmp_path / "file"], settings, lambda: fresh)
        assert listed(data.train) == listed(data.test) == listed(ENTRIES)
        assert data.valid is None
        return data is fresh

    return run


def test_content_and_settings_are_the_key(parses, tmp_path):
    assert [parses(), parses(), parses(settings="y")] == [True, False, True]
    (tmp_path / "file").write_text("bb")
    assert parses()
    (tmp_path / "file").write_text("a")
    assert not parses()


@pytest.mark.parametrize("damage", [lambda raw: raw[:200], lambda raw: raw.replace(np.float64(5).tobytes(), bytes(8))])
def test_a_damaged_cache_is_rebuilt(parses, folders, damage):
    parses()
    (path,) = folders.cache.rglob("*.npz")
    path.write_bytes(damage(path.read_bytes()))
    assert [parses(), parses()] == [True, False]


def test_an_unwritable_cache_is_no_error(parses, folders, tmp_path):
    blocked = replace(folders, cache=tmp_path / "file")
    assert [parses(blocked), parses(blocked)] == [True, True]


def test_checksums(tmp_path):
    (tmp_path / "a").write_text("abc")
    assert checksum(tmp_path / "a") == hashlib.sha256(b"abc").hexdigest()
    before = checksum(tmp_path)
    (tmp_path / "a").write_text("abcd")
    assert checksum(tmp_path) != before


def test_lookup_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MCBENCH_DATA", raising=False)
    monkeypatch.setenv("MCBENCH_CACHE", "cache")
    assert find_folders(None, tmp_path).data == Path.cwd() / "cache"
    Path("datasets").mkdir()
    assert find_folders(None, tmp_path).data == Path.cwd() / "datasets"
    monkeypatch.setenv("MCBENCH_DATA", "named")
    assert find_folders(None, tmp_path).data == Path.cwd() / "named"
    assert find_folders(Path("given"), tmp_path).data == Path.cwd() / "given"
