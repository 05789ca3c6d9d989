from dataclasses import replace

import numpy as np
import pytest

from mcbench.datasets.base import LOADERS, Folders
from mcbench.datasets.sources.releases import RELEASES


@pytest.fixture(autouse=True)
def _no_real_sites(monkeypatch):
    for name, release in RELEASES.items():
        monkeypatch.setitem(RELEASES, name, replace(release, sites=()))


@pytest.fixture
def folders(tmp_path):
    (tmp_path / "data").mkdir()
    return Folders(tmp_path / "data", tmp_path / "cache", tmp_path)


@pytest.fixture
def real(folders, data_dir):
    return replace(folders, data=data_dir)


@pytest.fixture
def load(folders):
    def run(name, where=folders, seed=0, **options):
        return LOADERS[name](**options).load(where, np.random.default_rng(seed))

    return run


@pytest.fixture
def title(folders):
    return lambda name, where=folders, **options: LOADERS[name](**options).locate(where).title


@pytest.fixture
def listed():
    """Entries as tuples of indices and a value."""
    return lambda part: list(zip(*(array.tolist() for array in (*part.indices, part.values)), strict=True))
