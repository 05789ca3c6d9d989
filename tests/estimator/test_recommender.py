"""`mcbench.fit` and its model, features, clicks and lists."""

import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import mcbench
from mcbench.core import ranking
from mcbench.linalg import device
from mcbench.linalg.lowrank import LowRank

pytestmark = pytest.mark.filterwarnings("ignore:.*with an unknown id")
TOP = ["user", "item", "rank", "prediction", "score"]


@pytest.fixture(scope="module")
def world():
    """Users of a club pick the films of its genre more often, and rate by their age and the film's mood."""
    rng = np.random.default_rng(0)
    users = pd.DataFrame(
        {"user": np.arange(120) + 1, "club": rng.choice(list("abc"), 120), "age": rng.uniform(20, 60, 120)}
    )
    films = pd.DataFrame({"item": [f"f{n}" for n in range(60)], "genre": list("abc") * 20, "mood": rng.normal(size=60)})
    cells = users.merge(films, "cross")
    cells["rating"] = 3 + (cells["age"] - 40) / 12 * cells["mood"] + 0.2 * rng.normal(size=len(cells))
    cells["seen"] = rng.random(len(cells)) < np.where(cells["club"] == cells["genre"], 0.5, 0.06)
    return users, films, cells


@pytest.fixture(scope="module")
def ratings(world):
    return world[2].query("seen")[["user", "item", "rating"]]


@pytest.fixture(scope="module")
def fitted(ratings, tmp_path_factory):
    mcbench.fit(ratings, rank_by="rating").save(path := tmp_path_factory.mktemp("model") / "model")
    return path


def rmse(model, cells):
    return np.sqrt(np.mean((model.predict(cells) - cells["rating"]) ** 2))


def test_python_and_the_commands_agree(run, world, ratings, fitted):
    ratings.to_csv("r.csv", index=False)
    (unseen := world[2].query("not seen")).to_csv("pairs.csv", index=False)
    run("complete r.csv --top 3 -o top.csv --save m --rank-by rating")
    run(f"predict {fitted} pairs.csv -o p.csv")
    for model in mcbench.load(fitted), mcbench.load("m"):
        assert rmse(model, unseen) < 0.5
        pd.testing.assert_frame_equal(model.recommend(n=3), pd.read_csv("top.csv"), rtol=1e-5)
        np.testing.assert_allclose(model.predict(unseen), pd.read_csv("p.csv")["prediction"], atol=1e-4)


def test_pairs_in_any_form(fitted, ratings):
    model = mcbench.load(fitted)
    expected = model.predict(pd.DataFrame({"note": "x", "item": ["f1", "f2", "new"], "user": [7, 8, 0]}))
    for pairs in [(7, "f1"), (8.0, "f2"), (0, "new")], np.array([["7", "f1"], ["8", "f2"], ["0", "new"]]):
        np.testing.assert_array_equal(model.predict(pairs), expected)
    assert expected[2] == pytest.approx(ratings["rating"].mean(), abs=0.05)
    assert model.predict([]).shape == (0,)


def test_lists_at_their_edges(fitted, world):
    model, cells = mcbench.load(fitted), world[2]
    top, unseen = model.recommend(5, n=1000), cells.query("user == 5 and not seen")
    assert list(top) == TOP
    assert sorted(top["item"]) == sorted(unseen["item"])
    assert top["prediction"].is_monotonic_decreasing
    assert list(top["rank"]) == list(range(1, len(top) + 1))
    assert model.fold_in(cells.query("user == 5")).recommend([5]).empty
    assert model.recommend([]).empty
    with pytest.warns(UserWarning, match="does not know the rows '999'"):
        assert list(model.recommend([999, 6], n=2)["user"]) == [999, 999, 6, 6]
    with pytest.raises(ValueError, match="whole number from 1"):
        model.recommend(n=0)


def test_lists_are_exact_and_made_in_blocks(monkeypatch):
    monkeypatch.setattr(ranking, "BLOCK", 20_000)
    rng = np.random.default_rng(0)
    left, right, seen = rng.normal(size=(2000, 4)), rng.normal(size=(1000, 4)), rng.random((2000, 1000)) < 0.1
    stored = scipy.sparse.csr_array(seen)
    tracemalloc.start()
    scores = ranking.unseen(ranking.scores_of(LowRank.from_factors(left, right), 1000), stored)
    found = np.hstack(list(ranking.best_columns(scores, np.arange(2000), 1000, 3)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_array_equal(found[1], np.argsort(np.where(seen, np.inf, -left @ right.T))[:, :3].ravel())
    assert peak < seen.size


def test_a_new_row_folds_in(fitted, world):
    model, own = mcbench.load(fitted), world[2].query("user == 9").assign(user=500)
    with pytest.warns(UserWarning, match="1 entry in unknown columns"):
        model.fold_in(pd.concat([own.query("seen"), own.head(1).assign(item="new")]))
    assert rmse(model, own.query("not seen")) < 0.5 * own["rating"].std()
    assert set(model.recommend(500, 99)["item"]) == set(own.query("not seen")["item"])


def test_a_sparse_matrix_and_text_ids():
    matrix = scipy.sparse.csr_array(np.array([[1.0, 2, 0], [0, 0, 0], [3, 0, 2]]))
    assert mcbench.fit(matrix).recommend().groupby("row")["column"].agg(set).to_dict() == {0: {2}, 1: {0, 1, 2}, 2: {1}}
    frame = pd.DataFrame({"who": ["1", "2", "2"], "what": [5.0, 5.0, 6.0], "stars": [1, 2, 3]})
    assert mcbench.fit(frame).recommend().iloc[0, :2].tolist() == ["1", 6]


@pytest.mark.parametrize(
    ("entries", "options", "message"),
    [
        ([[1, 2, 3]], {}, "must be a DataFrame"),
        ({"a": [1, 1], "b": [2, 2], "c": [3, 4]}, {}, r"\('1', '2'\) comes twice"),
        ({"a": [1, None], "b": [2, 2], "c": [3, 4]}, {}, "id is missing at position 1"),
        ({"a": [1], "b": [2], "c": ["x"]}, {}, "'c' must hold numbers"),
        ({"a": [1], "b": [2], "c": [np.inf]}, {}, "finite"),
        ({"a": [1], "b": [2], "c": [3], "d": [4]}, {}, "give only the two of ids"),
        ({"a": [1], "b": [2], "c": [3]}, {"rank_by": "stars"}, "rank_by"),
        ({"a": [1], "b": [2], "c": [3]}, {"row_features": pd.DataFrame({"id": [7], "x": [1]})}, "no id of the entries"),
        ({"a": [1], "b": [2]}, {"row_features": pd.DataFrame({"id": [1], "x": [1]})}, "features inform ratings"),
    ],
)
def test_bad_input(entries, options, message):
    with pytest.raises(ValueError, match=message):
        mcbench.fit(pd.DataFrame(entries) if isinstance(entries, dict) else entries, **options)


def test_features_predict_what_has_no_entries(run, world, ratings):
    """Users over 110 and films from f55 have no ratings. Some come only at `predict`, and user 1 has no features."""
    users, films, cells = world
    ratings[(ratings["user"] <= 110) & (ratings["item"].str[1:].astype(int) < 55)].to_csv("r.csv", index=False)
    users[1:115].to_csv("u.csv", index=False)
    films[:58].to_csv("f.csv", index=False)
    users[115:].to_csv("new-u.csv", index=False, columns=["user", "age", "club"])
    films[58:].to_csv("new-f.csv", index=False, header=False, sep=";")
    (cold := cells[(cells["user"] > 110) | cells["item"].isin(films["item"][55:])]).to_csv("cold.csv", index=False)
    said = run("complete r.csv --row-features u.csv --column-features f.csv --pairs cold.csv -o first.csv --save m")
    assert "1 of the 110 rows have none" in said
    assert "unknown" not in run("predict m cold.csv --row-features new-u.csv --column-features new-f.csv -o o.csv")
    out, first = pd.read_csv("o.csv"), pd.read_csv("first.csv")
    for part in out.query("user > 115"), out.query("110 < user <= 115"), out.query("item == 'f59'"):
        assert (part["prediction"] - part["rating"]).std() < 0.6 * part["rating"].std()
    early = out.eval("user <= 115 and item not in ['f58', 'f59']")
    np.testing.assert_array_equal(out["prediction"][early], first["prediction"][early])

    model = mcbench.fit(
        known := pd.read_csv("r.csv"), row_features=users[1:115], column_features=films[:58].set_index("item")
    )
    np.testing.assert_allclose(before := model.predict(cold), first["prediction"], atol=1e-3)
    np.testing.assert_allclose(model.fold_in(known).predict(cold), before, atol=0.1)
    Path("few.csv").write_text("user,age\n200,30\n")
    assert "few.csv: no line has an id and the model's 2" in run(
        "predict m cold.csv --row-features few.csv -o o.csv", 2
    )


def test_features_fill_the_empty_rows_of_a_sparse_matrix():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(60, 2))
    truth = features @ rng.normal(size=(2, 30))
    model = mcbench.fit(scipy.sparse.csr_array(truth * (np.arange(60) >= 5)[:, None]), row_features=features)
    np.testing.assert_allclose(model.predict(np.argwhere(truth[:5])), truth[:5].ravel(), atol=0.3)


def test_features_need_a_model_that_has_them(run, fitted):
    Path("f.csv").write_text("1,f1\n")
    assert "fitted without --row-features" in run(f"predict {fitted} f.csv --row-features f.csv -o o.csv", 2)


def share_in_own_genre(top, world):
    return top.merge(world[2], on=["user", "item"]).eval("club == genre").mean()


def test_interest_lists_what_a_row_would_pick(world, ratings, fitted):
    model = mcbench.fit(ratings, rank_by="interest")
    top = model.recommend(n=3)
    assert share_in_own_genre(top, world) > 0.9 > 0.6 > share_in_own_genre(mcbench.load(fitted).recommend(n=3), world)
    np.testing.assert_array_equal(model.predict(ratings), mcbench.load(fitted).predict(ratings))
    assert "for popularity" in repr(model)
    np.testing.assert_allclose(model.fold_in(ratings).recommend(n=3)["score"], top["score"], atol=0.02)
    with pytest.warns(UserWarning, match="does not know"):
        first = model.recommend("new", 1)["item"].item()
    assert (counts := ratings["item"].value_counts())[first] == counts.max()


@pytest.mark.parametrize(
    ("more", "written", "options"),
    [
        ({}, {}, ""),
        ({}, {"header": False, "sep": "\t"}, ""),
        ({}, {"header": ["visitor", "page"], "sep": ";"}, ""),
        ({"click": 1}, {}, ""),
        ({"note": "x"}, {}, ""),
        ({"timestamp": 1_600_000_000}, {}, ""),
        ({"agent": "x", "ms": 2.5}, {}, "--columns user,item"),
    ],
)
def test_a_log_of_clicks_takes_interest(run, world, ratings, more, written, options):
    log = ratings[["user", "item"]].assign(**more)
    pd.concat([log, log.head(5)]).to_csv("log.csv", index=False, **written)
    said = run(f"complete log.csv --top 3 -o top.csv --save m {options}")
    assert f"log of {len(log) + 5:,} clicks in 120 x 60" in said
    assert "for popularity" in said
    run("predict m log.csv --top 3 -o again.csv")
    top, again = (pd.read_csv(name).set_axis(TOP, axis=1) for name in ("top.csv", "again.csv"))
    assert share_in_own_genre(top, world) > 0.9
    assert top.merge(log).empty
    np.testing.assert_allclose(again["prediction"], top["prediction"], atol=0.02)
    np.testing.assert_allclose(
        mcbench.load("m").predict(top[["user", "item"]].to_numpy()), top["prediction"], rtol=1e-5
    )


def test_a_list_is_never_empty_without_a_word(run):
    Path("log.csv").write_text("who,what\na,1.5\nb,2.5\n")
    assert "name two ids in --columns" in run("complete log.csv --top 1 -o o.csv", 2)


def test_repeats_are_counts(run):
    Path("log.csv").write_text("Our,log\nuser,item\na,x\nb,y\na,x\n")
    assert "user,item,value\na,x,2.0\n" in run("complete log.csv -o -")


@pytest.mark.parametrize("gap", ["-,-", "NA, n/a", ",?"])
def test_a_line_of_two_holes_is_no_click(run, gap):
    Path("log.csv").write_text(f"user,item\n{gap}\na,x\nNA,y\na,x\n")
    assert "log of 3 clicks in 2 x 2" in run("complete log.csv --top 1 -o top.csv")


def test_a_wide_table_opens_in_python(run, low_rank):
    _, holed = low_rank((40, 6))
    pd.DataFrame(holed, columns=list("abcdef")).to_csv("t.csv", index=False)
    run("complete t.csv -o o.csv --save m")
    with pytest.raises(ValueError, match="keeps no rows"):
        mcbench.load("m").predict([(1, "a")])
    Path("pairs.csv").write_text("row,column\n1,a\n")
    run("complete t.csv --pairs pairs.csv -o p.csv --save m")
    model, holes = mcbench.load("m"), np.nonzero(np.isnan(holed))
    pairs, filled = (
        pd.DataFrame({"row": holes[0] + 1, "column": np.array(list("abcdef"))[holes[1]]}),
        pd.read_csv("o.csv"),
    )
    np.testing.assert_allclose(model.predict(pairs), filled.to_numpy()[holes], rtol=1e-4)
    entries = pd.read_csv("t.csv").set_axis(np.arange(40) + 101).stack().dropna().reset_index()
    np.testing.assert_allclose(model.fold_in(entries).predict(pairs.eval("row = row + 100")), model.predict(pairs))


def test_format_1_opens():
    made = Path(__file__).parents[1] / "release/made"
    model, pairs = mcbench.load(made / "tensor.model"), pd.read_csv(made / "tensor-predicted.csv")
    np.testing.assert_allclose(model.predict(pairs), pairs["prediction"], rtol=1e-4)
    with pytest.warns(UserWarning, match="which columns its rows have seen"):
        assert len(mcbench.load(made / "long.model").recommend(n=1))


@pytest.mark.cuda
def test_a_gpu_fits_the_same(run, cuda, world, ratings):
    ratings.to_csv("r.csv", index=False)
    world[0].to_csv("u.csv", index=False)
    run("complete r.csv --row-features u.csv --rank-by interest --device cuda --save m")
    model = mcbench.load("m")
    assert rmse(model, world[2].query("not seen")) < 0.5
    assert share_in_own_genre(model.recommend(n=3), world) > 0.9


def test_cuda_without_a_gpu_says_what_to_install(run, monkeypatch):
    monkeypatch.setattr(device, "_PROBE", "raise SystemExit('no GPU')")
    device.find_gpu.cache_clear()
    Path("t.csv").write_text("a,b\n1,\n")
    assert "pip install '.[cuda]'" in run("complete t.csv -o o.csv --device cuda", 2)
    with pytest.raises(ValueError, match="no GPU"):
        mcbench.complete([[1, np.nan]], device="cuda")
    run("complete t.csv -o o.csv --device auto")
    device.find_gpu.cache_clear()


def test_an_unknown_id_is_predicted_as_the_average_known_one():
    rng = np.random.default_rng(0)
    truth = 3 + rng.normal(1, 0.5, (120, 2)) @ rng.normal(0.5, 0.5, (2, 60)) + rng.normal(0, 0.5, (120, 1))
    # Users who rate low rate more, so that the mean rating is not the average user's.
    users, items = np.nonzero(rng.random(truth.shape) < np.where(truth.mean(axis=1) < 4, 0.6, 0.15)[:, None])
    ratings = pd.DataFrame({"user": users, "item": items, "rating": rng.normal(truth[users, items], 0.5)})
    with pytest.warns(UserWarning):
        predicted = mcbench.fit(ratings).predict(pd.DataFrame({"user": 999, "item": np.arange(60)}))
    assert predicted.mean() == pytest.approx(truth.mean(), abs=0.08)
