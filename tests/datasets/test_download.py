import gzip
import hashlib
import threading
import zipfile
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from mcbench.datasets.sources.download import fetch
from mcbench.datasets.sources.releases import RELEASES
from mcbench.errors import InputError


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder served on loopback, with a main site and a mirror that every release points to."""
    root = tmp_path / "site"
    for name in ("main", "mirror"):
        (root / name).mkdir(parents=True)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        sites = tuple(f"http://127.0.0.1:{server.server_port}/{name}/" for name in ("main", "mirror"))
        for name, release in RELEASES.items():
            monkeypatch.setitem(RELEASES, name, replace(release, sites=sites))
        yield root
        server.shutdown()


@pytest.fixture
def mirrored(site, monkeypatch):
    path = site / "mirror/ml-1m.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("ml-1m/ratings.dat", "1::2::3::4\n")
    md5 = hashlib.md5(path.read_bytes()).hexdigest()
    monkeypatch.setitem(RELEASES, "movielens-1m", replace(RELEASES["movielens-1m"], md5=md5))
    return path


def test_a_wrong_file_gives_way_to_the_mirror(site, mirrored, folders, title):
    (site / "main/ml-1m.zip").write_text("<html>Sign in</html>")
    assert title("movielens", variant="1m") == "MovieLens-1M"
    mirrored.unlink()
    assert list(folders.data.iterdir()) == [fetch("movielens-1m", folders)]


def test_the_cache_takes_what_the_data_folder_cannot(mirrored, folders):
    unwritable = replace(folders, data=mirrored / "under-a-file")
    assert fetch("movielens-1m", unwritable) == folders.cache / "ml-1m.zip"


def test_gzip_is_pinned_by_its_content(site, folders, monkeypatch):
    name, text = "soc-sign-epinions.txt", b"0\t1\t-1\n"
    (site / f"main/{name}.gz").write_bytes(gzip.compress(text))
    with pytest.raises(InputError, match="not the published file"):
        fetch("epinions", folders)
    assert not list(folders.data.iterdir())
    pinned = replace(RELEASES["epinions"], member_md5={name: hashlib.md5(text).hexdigest()})
    monkeypatch.setitem(RELEASES, "epinions", pinned)
    assert gzip.decompress(fetch("epinions", folders).read_bytes()) == text


def test_failure_says_which_file_goes_where(site, folders):
    with pytest.raises(InputError, match="404") as error:
        fetch("movielens-10m", folders)
    assert f"put it at {folders.data / 'ml-10m.zip'}" in str(error.value)


def test_fetch_refuses_a_stand_in_and_an_unknown_name(folders):
    (folders.data / "usca312_dist.txt").write_text("1 2 3")
    with pytest.raises(InputError, match="not the published USCA312"):
        fetch("usca312", folders)
    with pytest.raises(InputError, match="Did you mean 'epinions'"):
        fetch("epinion", folders)
