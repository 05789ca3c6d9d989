import numpy as np
import pytest
from click.testing import CliRunner

from mcbench.datasets.loaders import netflix
from mcbench.datasets.loaders.synthetic_ratings import SyntheticRatings
from scripts.generate_ratings import main


def generate(layout, folder):
    return CliRunner().invoke(main, [layout, str(folder), "--users=60", "--movies=30", "--entries=900"])


@pytest.mark.parametrize(
    ("layout", "options"),
    [
        ("movielens-1m", {"name": "movielens", "variant": "1m"}),
        ("movielens-10m", {"name": "movielens", "variant": "10m"}),
        ("netflix", {"name": "netflix", "probe": True}),
    ],
)
def test_what_is_written_loads_as_a_stand_in(load, title, listed, folders, monkeypatch, layout, options):
    monkeypatch.setattr(netflix, "PUBLISHED_RATINGS", 900)
    assert generate(layout, folders.data).exit_code == 0
    data = load(**options)
    model = SyntheticRatings(size=(60, 30), entries=900, half_stars=layout == "movielens-10m")
    entries = listed(data.train) + (listed(data.test) if data.test else [])
    assert sorted(entries) == listed(model.generate(np.random.default_rng(0)))
    assert "generated, not the published data" in title(**options)


def test_real_data_is_not_replaced(tmp_path):
    (tmp_path / "ml-1m.zip").write_text("mine")
    assert generate("movielens-1m", tmp_path).exit_code == 2
    assert (tmp_path / "ml-1m.zip").read_text() == "mine"
