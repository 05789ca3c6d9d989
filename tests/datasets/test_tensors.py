import gzip
import shutil

import numpy as np
import pytest

from mcbench.datasets.split import Split
from mcbench.errors import InputError


@pytest.mark.parametrize(
    ("name", "options", "share", "ranks"),
    [
        ("synthetic-tucker", {"size": 500, "depth": 3, "m_log_m": 45}, 0.186, (3, 3, 3)),
        ("synthetic-cp", {"size": 250, "depth": 5, "sides_log_cells": 5}, 0.1022, (5, 5, 5)),
        ("synthetic-cp", {"size": 100, "log_cells_per_side": 0.6}, 0.0829, (5, 5, 5)),
        ("synthetic-tucker", {"size": 1000, "depth": 3, "root_cells": 135}, 233_827 / 3e6, (3, 3, 3)),
    ],
)
def test_generated_tensors_have_the_papers_sparsity_and_ranks(load, name, options, share, ranks):
    data = load(name, **options)
    truth = data.truth.dense()
    assert data.train.density == pytest.approx(share, rel=3e-3)
    assert data.train.values == pytest.approx(truth[data.train.indices])
    corner = truth[:9, :9, :9]
    assert (
        tuple(np.linalg.matrix_rank(np.moveaxis(corner, mode, 0).reshape(corner.shape[mode], -1)) for mode in range(3))
        == ranks
    )


def test_cp_factors_and_weights_follow_their_draws(load):
    truth = load("synthetic-cp", size=400, entries=9, factors="centered-uniform", weights="uniform").truth
    for factor in truth.factors:
        assert factor.mean(axis=0) == pytest.approx(0, abs=1e-12)
        assert np.abs(factor).max() < 0.6
    assert truth.factors[1].std() == pytest.approx(12**-0.5, rel=0.05)


def test_generated_parts_are_apart_and_equally_noisy(load, listed):
    data = load("synthetic-tucker", size=[20, 15, 10, 5], relative_noise=0.1, valid_ratio=1, test_ratio=0.5)
    parts, truth = (data.train, data.valid, data.test), data.truth.dense()
    assert len({entry[:-1] for part in parts for entry in listed(part)}) == 4500 + 4500 + 2250
    for part in parts:
        assert np.std(part.values - truth[part.indices]) == pytest.approx(0.1 * np.abs(truth).mean(), rel=0.07)


@pytest.fixture
def network(folders):
    """Five slices in ASU's layout, and the tensor that they stand for."""
    rng, folder = np.random.default_rng(0), folders.data / "YouTube-dataset" / "data"
    folder.mkdir(parents=True)
    upper = np.triu(rng.integers(1, 9, (5, 30, 30)) * (rng.random((5, 30, 30)) < 0.3), 1)
    upper[:, 6, :] = upper[:, :, 6] = 0
    for number, links in enumerate(upper, 1):
        lines = [f"{i + 1},{j + 1},{links[i, j]}\n" for i, j in np.argwhere(links)]
        (folder / f"{number}-edges.csv").write_text("".join(lines))
    return folder, (upper + upper.transpose(0, 2, 1)).transpose(1, 2, 0)


def test_youtube_is_mirrored_and_reads_alike_from_a_zip(load, title, network, tmp_path):
    folder, tensor = network
    assert (load("youtube").train.dense() == tensor).all()
    shutil.make_archive(tmp_path / "links", "zip", folder.parent)
    assert (load("youtube", path="links.zip").train.dense() == tensor).all()
    assert title("youtube") == "Stand-in for YouTube (not the published data)"


@pytest.mark.parametrize("keep_pairs", [False, True])
def test_pairs_are_split_together_only_if_asked(load, network, keep_pairs):
    parts = Split(train=0.5, test=0.5).apply(load("youtube", keep_pairs=keep_pairs), np.random.default_rng(0))
    train = parts.train.dense()
    assert (train + parts.test.dense() == network[1]).all()
    assert (train == train.transpose(1, 0, 2)).all() == keep_pairs


def test_a_subset_keeps_every_link_among_its_users(load, network):
    chosen = np.sort(np.random.default_rng(0).choice(30, 12, replace=False))
    assert (load("youtube", users=12).train.dense() == network[1][chosen][:, chosen]).all()


def test_fewer_slices_are_not_the_papers_data(load, title, network):
    (network[0] / "3-edges.csv").unlink()
    with pytest.raises(InputError, match=r"3-edges\.csv is not beside .* set dataset\.slices to 2"):
        title("youtube")
    assert title("youtube", slices=2) == "YouTube, 2 of 5 slices (not the papers' data)"
    (network[0] / "1-edges.csv").write_text("1,2,5\n2,1,5\n")
    with pytest.raises(InputError, match=r"pair \(1, 2\) in both orders"):
        load("youtube", slices=1)


def test_the_real_first_slice(load, real):
    if not (real.data / "asu-youtube").exists():
        pytest.skip("YouTube cannot be downloaded")
    links = load("youtube", real, slices=1).train
    assert (links.shape[1:], len(links)) == ((15_088, 1), 2 * 76_765)


def test_tns_keeps_positions_and_table_numbers_ids(load, listed, tmp_path):
    (tmp_path / "x.tns.gz").write_bytes(gzip.compress(b"# order 4\n1 1 5 2 1.5\n3 2 1 2 -2e1\n1 2 1 1 0\n"))
    part = load("tns", path="x.tns.gz").train
    assert (part.shape, listed(part)) == ((3, 2, 5, 2), [(0, 0, 4, 1, 1.5), (2, 1, 0, 1, -20), (0, 1, 0, 0, 0)])
    assert load("table", path="x.tns.gz", columns=[1, 2, 3, 4, 5]).train.shape == (2, 2, 2, 2)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [("0 1 1 2", "line 2: '0' is not an index"), ("1 1.5 1 2", "line 2: '1.5'"), ("1 1 1 3", "duplicate")],
)
def test_a_bad_tns_is_refused_with_its_line(load, tmp_path, line, complaint):
    (tmp_path / "x.tns").write_text(f"1 1 1 2\n{line}\n")
    with pytest.raises(InputError, match=complaint):
        load("tns", path="x.tns")
