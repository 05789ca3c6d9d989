"""Ratings and clicks as people keep them, and the lists that they expect."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mcbench

CASES = Path(__file__).with_name("cases")


@pytest.fixture(scope="module")
def ratings():
    """Each user picks from two of four genres, and likes only one of them."""
    rng = np.random.default_rng(0)
    cells = pd.DataFrame(np.argwhere(np.ones((120, 60))), columns=["user", "item"])
    likes, dislikes = (cells["item"] % 4 == (cells["user"] + shift) % 4 for shift in (0, 2))
    cells["rating"] = np.where(likes, 5, np.where(dislikes, 1, 3)) + rng.integers(-1, 2, len(cells)) * ~(
        likes | dislikes
    )
    return cells[rng.random(len(cells)) < np.where(likes | dislikes, 0.6, 0.05)]


@pytest.fixture
def model(saved):
    return mcbench.load(saved)


@pytest.fixture(scope="module")
def saved(ratings, tmp_path_factory):
    mcbench.fit(ratings).save(path := tmp_path_factory.mktemp("model") / "model")
    return path


def share_liked(top):
    return (top["item"] % 4 == top["user"] % 4).mean()


def test_lists_go_by_picking_and_liking(ratings, model):
    assert model._labelled.interest is None
    top, by_interest = model.recommend(n=3), mcbench.fit(ratings, rank_by="interest")
    assert share_liked(top) > 0.9 > 0.7 > share_liked(by_interest.recommend(n=3))
    for each in model, by_interest:
        top = each.recommend(n=3)
        np.testing.assert_allclose(top["prediction"], each.predict(top))
        assert top.groupby("user")["score"].is_monotonic_decreasing.all()
    new = pd.DataFrame({"user": 200, "item": np.arange(0, 48, 4)})
    first = [model.fold_in(new.assign(rating=stars)).recommend(200, 1)["item"].item() % 4 for stars in (5, 1)]
    assert first[0] == 0 != first[1]


def test_lists_among_and_without_some_columns(model):
    whole = model.recommend([5, 6], 60)
    some = model.recommend([5, 6], 60, among=[*range(20), "unknown"], exclude=[1, 2.0])
    expected = whole[(whole["item"] < 20) & ~whole["item"].isin([1, 2])]
    np.testing.assert_allclose(some[["user", "item", "score"]], expected[["user", "item", "score"]])
    assert model.recommend(5, among=[]).empty


def test_factors_give_the_predictions_and_what_is_alike(model, ratings):
    model.fold_in(ratings.query("user == 9").assign(user=500))
    rows, columns = model.factors()
    cells = (rows @ columns.T).stack().rename("product").reset_index()
    np.testing.assert_allclose(model.predict(cells), cells["product"].clip(1, 5), atol=0.05)
    alike = model.similar([0, 1], 5)
    assert list(alike) == ["item", "similar", "rank", "similarity"]
    assert (alike["similar"] % 4 == alike["item"]).all()
    assert model.similar(500, 1, side="row")["similar"].item() == 9
    with pytest.raises(ValueError, match="does not know the columns 'new'"):
        model.similar("new")


def test_a_score_is_what_the_lists_and_predictions_give(run, ratings):
    test = ratings.sample(frac=0.2, random_state=0)
    (model := mcbench.fit(train := ratings.drop(test.index), rank_by="both")).save("model")
    score, liked = model.score(test, k=5), test[test["rating"] > train["rating"].mean()]
    means = train.groupby("item")["rating"].mean()[test["item"]].to_numpy()
    errors = [np.sqrt(np.mean((each - test["rating"]) ** 2)) for each in (model.predict(test), means)]
    assert list(score.loc["rmse"]) == [*map(pytest.approx, errors), "column means"]
    hits = model.recommend(users := liked["user"].unique(), 5).merge(liked)
    assert score.loc["precision@5", "model"] == pytest.approx(len(hits) / 5 / len(users))
    assert score.loc["ndcg@5", "model"] > 2 * score.loc["ndcg@5", "baseline"]
    test.to_csv("test.csv", index=False)
    said = run("predict model test.csv -o out.csv")
    assert f"rmse is {errors[0]:.4g}, against {errors[1]:.4g} for column means" in said
    assert "ndcg@10" in said


@pytest.mark.parametrize(
    "text",
    [
        "Ours\n\nname,user,x,\na,5,1,\nb,6,1,\nc,999,1,\n",
        "user\n5\n6\n999\n",
        "```text\n5\n6\n999\n```\n",
        "5\r\n6\r\n\r\n999",
        '"5"\n6.0\n999\n5\n',
    ],
)
def test_lists_for_a_plain_list_of_rows(run, model, text):
    expected = model.recommend([5, 6], 2)
    model.save("model")
    Path("users.csv").write_bytes(text.encode())
    assert "does not know the rows '999'" in run("predict model users.csv --top 2 -o top.csv")
    pd.testing.assert_frame_equal(pd.read_csv("top.csv")[:4], expected, rtol=1e-4)


def test_a_far_rating_of_a_rare_item_is_not_learnt_from(run, model):
    said = run(f"complete {CASES}/ratings-9999-on-rare-item.csv --top 1 --rank-by rating -o top.csv")
    assert "9999 at ('ann', 'Klute')" in said
    assert pd.read_csv("top.csv")["prediction"].max() <= 6
    asked = [(3, item) for item in range(60)]
    before = model.fold_in(pd.DataFrame({"user": [3], "item": [7], "rating": [5]})).predict(asked)
    unseen = model.recommend(3, 1)["item"].item()
    with pytest.warns(UserWarning, match="not learnt from: 99 at"):
        model.fold_in(pd.DataFrame({"user": [3], "item": [unseen], "rating": [99]}))
    np.testing.assert_allclose(model.predict(asked), before)


@pytest.mark.parametrize("name", ["ratings", "clicks"])
@pytest.mark.parametrize("total", [None, "Total,,221.5,", "Sum"])
def test_totals_and_repeated_headers_are_left_out(run, name, total):
    header, *lines, last = (CASES / f"{name}-total-row.csv").read_text().splitlines()
    last = ",".join((total or last).split(",")[: header.count(",") + 1])
    Path("clean.csv").write_text("\n".join([header, *lines, ""]))
    Path("joined.csv").write_text("\n".join([header, *lines[:30], last, header, *lines[30:], last, ""]))
    run("complete clean.csv --top 2 -o clean-top.csv")
    said = run("complete joined.csv --top 2 -o top.csv")
    assert "line 32 of joined.csv, which is a row of totals" in said
    assert "line 33 of joined.csv, which repeats the header" in said
    assert Path("top.csv").read_text() == Path("clean-top.csv").read_text()
    with pytest.warns(UserWarning, match="Left out row"):
        top = mcbench.fit(pd.read_csv("joined.csv")).recommend(n=2)
    pd.testing.assert_frame_equal(top, pd.read_csv("top.csv"), check_dtype=False, rtol=1e-4)


def test_an_id_may_be_called_total(run):
    Path("t.csv").write_text("user,item,rating\nTotal,x,1\na,x,2\nTotal,y,3\nb,Sum,4\n")
    assert "4 entries in 3 x 3" in run("complete t.csv -o -")


def test_folding_in_adds_to_what_is_known(run, ratings, model, saved):
    own, asked = ratings.query("user == 5"), [(5, item) for item in range(60)]
    before, unseen = model.predict(asked), set(range(60)) - set(own["item"])
    (new := pd.DataFrame({"user": 5, "item": [min(unseen), own["item"].iloc[0]], "rating": [3, 2]})).to_csv(
        "new.csv", index=False
    )
    assert set(model.fold_in(new).recommend(5, 99)["item"]) == unseen - {min(unseen)}
    np.testing.assert_allclose(after := model.predict(asked), before, atol=1)
    model.save("model")
    np.testing.assert_allclose(mcbench.load("model").predict(asked), after)
    np.testing.assert_allclose(model.fold_in(pd.concat([own[1:], new]), replace=True).predict(asked), after)
    assert len(model.fold_in(new, replace=True).recommend(5, 99)) == 58
    for option, count in ("", len(unseen) - 1), ("--replace", 58):
        run(f"predict {saved} new.csv --top 99 -o top.csv {option}")
        assert len(pd.read_csv("top.csv")) == count


def test_repeated_ratings_are_no_clicks(run, model, saved):
    (repeats := pd.DataFrame({"user": [500] * 5, "item": 4, "rating": 1})).to_csv("new.csv", index=False)
    with pytest.raises(ValueError, match="comes twice"):
        model.fold_in(repeats)
    assert "duplicate" in run(f"predict {saved} new.csv --top 1 -o top.csv", 2)


def test_a_day_is_one_id_however_it_is_spelt(run):
    days, level = pd.date_range("2024-01-01", periods=60), 10 + 5 * np.sin(np.arange(60) / 3)
    table = pd.DataFrame(
        {"day": days.repeat(4), "shop": list("abcd") * 60, "value": np.outer(level, [1, 2, 3, 4]).ravel()}
    )
    asked = table.loc[[19, 57]]
    model = mcbench.fit(table.drop(asked.index))
    np.testing.assert_allclose(expected := model.predict(asked), asked["value"], rtol=0.1)
    for day in asked["day"].dt.date, asked["day"].dt.strftime("%Y-%m-%d"), asked["day"].dt.strftime("%Y-%m-%dT%H:%M"):
        np.testing.assert_array_equal(model.predict(asked.assign(day=day)), expected)
    model.save("model")
    asked.to_csv("pairs.csv", index=False)
    assert "unknown" not in run("predict model pairs.csv -o -")
    with pytest.warns(UserWarning, match="2 with an unknown id.*'2030-01-01'"):
        typical = model.predict(asked.assign(day="2030-01-01"))
    np.testing.assert_allclose(typical, table.groupby("shop")["value"].mean()[asked["shop"]], rtol=0.05)
