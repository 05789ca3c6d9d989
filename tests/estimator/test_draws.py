"""Draws for multiple imputation, against distributions that are known."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import mcbench


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def survey(rng):
    age = rng.integers(20, 70, 120)
    frame = pd.DataFrame(
        {
            "name": [f"person {at}" for at in range(120)],
            "age": age.astype(float),
            "score": rng.choice([10.0, 20.0, 50.0], 120),
            "spent": (age * rng.exponential(size=120) * (rng.random(120) < 0.6)).round(2),
            "region": rng.choice(["north", "south", "west"], 120),
        }
    )
    return frame.mask((rng.random(frame.shape) < 0.2) & (frame.columns != "name"))


def test_a_rows_holes_follow_their_joint_conditional(rng):
    covariance = np.array([[1, 0.6, 0.6], [0.6, 1, 0.9], [0.6, 0.9, 1]])
    truth = rng.multivariate_normal(np.zeros(3), covariance, 1500)
    holed = truth.copy()
    holed[:400, 1:] = np.nan
    residuals = np.vstack([own[:400, 1:] - 0.6 * truth[:400, :1] for own in mcbench.draws(holed, 10, order="none")])
    np.testing.assert_allclose(residuals.mean(axis=0), 0, atol=0.1)
    np.testing.assert_allclose(np.cov(residuals.T), covariance[1:, 1:] - 0.36, atol=0.1)


@pytest.mark.parametrize("width", [1, 2])
def test_draws_carry_the_uncertainty_of_the_model(rng, width):
    """Noise alone would give the mean half of this variance."""
    holed = rng.normal(size=(200, width))
    holed[::2, 0] = np.nan
    means = [own[:, 0].mean() for own in mcbench.draws(holed, 200)]
    assert np.var(means) / np.nanvar(holed[:, 0]) == pytest.approx(1 / 100 - 1 / 200, rel=0.35)


def test_draws_keep_the_slope_that_guesses_inflate(rng):
    x = rng.normal(size=2000)
    y = 0.5 * x + rng.normal(size=2000)
    holed = np.column_stack([np.where(rng.random(2000) < expit(-y), np.nan, x), y])
    assert np.polyfit(*mcbench.complete(holed).T, 1)[0] > 0.7
    assert np.mean([np.polyfit(*own.T, 1)[0] for own in mcbench.draws(holed, 10)]) == pytest.approx(0.5, abs=0.08)


def test_categories_are_drawn_by_their_chances(rng):
    x = rng.normal(size=2000)
    chances = expit(2 * x - 2)
    is_hole = rng.random(2000) < 0.3
    frame = pd.DataFrame({"x": x, "kind": pd.Series(np.where(rng.random(2000) < chances, "yes", "no")).mask(is_hole)})
    shares = np.mean([own.kind == "yes" for own in mcbench.draws(frame, 10)], axis=0)
    for rows in x < 0, (x > 0) & (x < 1), x > 1:
        assert shares[rows & is_hole].mean() == pytest.approx(chances[rows & is_hole].mean(), abs=0.07)


def test_values_are_valid_and_a_seed_gives_one_result(survey):
    first, second = mcbench.draws(survey, 2, seed=3)
    pd.testing.assert_frame_equal(first, mcbench.draws(survey, 2, seed=3)[0])
    pd.testing.assert_frame_equal(first.mask(survey.isna()), survey)
    assert first.notna().all(axis=None) and not first.equals(second)
    assert set(first.score) == {10, 20, 50} and set(first.region) == {"north", "south", "west"}
    assert (first.age % 1 == 0).all() and first.spent.min() == 0


def test_a_gap_is_drawn_jointly(rng):
    """The sum over k steps of a Brownian bridge has the variance k (k + 1) (k + 2) / 12. Apart, they have 16.5."""
    walk, in_gap = rng.normal(size=1230).cumsum(), (np.arange(1230) % 30 >= 11) & (np.arange(1230) % 30 < 20)
    copies = np.array(mcbench.draws(np.where(in_gap, np.nan, walk), 20, order="rows"))
    sums = copies[:, in_gap].reshape(20, -1, 9).sum(axis=2)
    assert sums.var(axis=0, ddof=1).mean() == pytest.approx(9 * 10 * 11 / 12, rel=0.4)


def spread_over_miss(copies, truth):
    return np.sqrt(np.var(copies, axis=0, ddof=1).mean() / np.mean((np.mean(copies, axis=0) - truth) ** 2))


def test_draws_in_units_spread_as_far_as_they_miss(rng):
    units, is_hole = np.arange(600) // 6, rng.random(600) < 0.3
    truth = 3 * rng.normal(size=100)[units] + rng.normal(size=600)
    frame = pd.DataFrame({"unit": units, "a": np.where(is_hole, np.nan, truth), "b": rng.normal(size=600)})
    copies = [own.a[is_hole] for own in mcbench.draws(frame, 20, kinds={"unit": "unit"})]
    assert np.std(copies, axis=0).mean() < 2
    assert spread_over_miss(copies, truth[is_hole]) == pytest.approx(1, abs=0.3)


def test_draws_of_many_columns_spread_as_far_as_they_miss(low_rank):
    truth, holed = low_rank((30, 140), hidden=0.5, noise=0.3)
    copies = np.array(mcbench.draws(holed, 10))[:, np.isnan(holed)]
    assert copies.std(axis=0).mean() < 0.5
    assert spread_over_miss(copies, truth[np.isnan(holed)]) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("name", ["survey.csv", "survey.parquet"])
def test_the_command_stacks_the_table_and_its_draws(run, survey, name):
    survey.to_csv("survey.csv", index=False, na_rep="-99")
    survey.to_parquet("survey.parquet")
    assert "3 times" in run(f"complete {name} --draws 3 --missing -99 -o stack.csv")
    stack = pd.read_csv("stack.csv")
    assert stack[".imp"].tolist() == np.arange(4).repeat(120).tolist() and stack[".id"].tolist() == [*range(1, 121)] * 4
    for (_, copy), expected in zip(stack.groupby(".imp"), [survey, *mcbench.draws(survey, 3)], strict=True):
        pd.testing.assert_frame_equal(copy.iloc[:, 2:].reset_index(drop=True), expected, rtol=1e-4)


def test_what_cannot_be_drawn_is_refused(run, survey):
    survey.rename(columns={"age": ".id"}).to_csv("survey.csv", index=False)
    assert "already has" in run("complete survey.csv --draws 2 -o out.csv", code=2)
    assert "none of" in run("complete survey.csv --draws 2 -o out.csv --save model", code=2)
    assert "wide table" in run("complete survey.csv --draws 2 -o out.csv --layout long", code=2)
    with pytest.raises(ValueError, match="whole number from 1"):
        mcbench.draws(survey, 0)
    with pytest.raises(ValueError, match="wide table"):
        mcbench.draws(np.ones((3, 3, 3)), 2)
