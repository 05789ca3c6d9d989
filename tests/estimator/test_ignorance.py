"""Errors and intervals where the hold-out cannot judge the holes, and each column's error."""

import re

import numpy as np
import pandas as pd
import pytest

import mcbench
from mcbench.core.observed import Observed
from mcbench.estimator.candidates.base import Task
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.selection.holdout import held_entries


def two_surveys(shared_rows=0, shared_columns=0):
    """Of rank 3; and which cells lie between them."""
    rng = np.random.default_rng(0)
    truth = rng.normal(size=(140, 3)) @ rng.normal(size=(3, 150)) + 0.05 * rng.normal(size=(140, 150))
    is_between = (np.arange(140)[:, None] < 70) != (np.arange(150) < 75)
    is_known = ~is_between & (rng.random(truth.shape) < 0.5)
    is_known[:shared_rows] = is_known[:, :shared_columns] = True
    return truth, np.where(is_known, truth, np.nan), is_between & ~is_known


@pytest.mark.parametrize("shared", [(0, 0), (1, 0), (0, 1), (0, 8)])
def test_holes_between_blocks_get_the_full_spread(shared):
    truth, holed, is_between = two_surveys(*shared)
    with pytest.warns(UserWarning, match=f"2 blocks .* {is_between.sum():,} holes"):
        low, high = mcbench.intervals(holed, 0.9)
    assert np.mean(((low <= truth) & (truth <= high))[is_between]) == pytest.approx(0.9, abs=0.05)
    assert np.median((high - low)[np.isnan(holed) & ~is_between]) < 0.3


def test_blocks_that_share_enough_inform_each_other():
    truth, holed, is_between = two_surveys(shared_columns=20)
    assert np.std((mcbench.complete(holed) - truth)[is_between]) < np.std(truth[is_between]) / 2


@pytest.mark.parametrize("shared_columns", [10, 20])
def test_intervals_hold_though_the_model_gives_each_block_its_own_factors(shared_columns):
    truth, holed, is_between = two_surveys(0, shared_columns)
    low, high = mcbench.intervals(holed, 0.9)
    assert np.mean(((low <= truth) & (truth <= high))[is_between]) > 0.85
    assert np.median((high - low)[np.isnan(holed) & ~is_between]) < 0.3


def test_the_printed_error_and_the_saved_model_know_of_blocks(run):
    truth, holed, is_between = two_surveys()
    pd.DataFrame(holed).add_prefix("q").to_csv("surveys.csv", index=False)
    said = run("complete surveys.csv -o filled.csv --save surveys.model")
    run("predict surveys.model surveys.csv -o again.csv")
    filled, again = (pd.read_csv(name).to_numpy() for name in ("filled.csv", "again.csv"))
    printed, unit = re.search(r"held-out entries: ([\d.]+)( standard)?", said).groups()
    misses = (filled - truth) / (truth.std(axis=0) if unit else 1)
    assert float(printed) == pytest.approx(np.sqrt(np.mean(misses[np.isnan(holed)] ** 2)), rel=0.2)
    for own in filled, again:
        np.testing.assert_allclose((own - np.nanmean(holed, axis=0))[is_between], 0, atol=1e-4)


def test_intervals_widen_outside_the_rows_that_a_column_was_learnt_from():
    rng = np.random.default_rng(0)
    table = rng.normal(size=(600, 4))
    table[:300, 0] *= 0.05  # The last column is known for only 25 of these.
    table[:, 3] = table[:, 0] + table[:, 1] + 0.1 * rng.normal(size=600)
    table[25:, 3] = np.nan
    with pytest.warns(UserWarning, match="Few values to learn from in '3'"):
        low, high = mcbench.intervals(table, order="none")
    widths, distances = (high - low)[25:, 3], np.abs(table[25:, 0])
    assert np.median(widths[distances > 1.5]) > 2 * np.median(widths[distances < 0.05])


def test_long_runs_of_holes_are_held_out_in_more_folds():
    """As in the charts, where each song drops out for good. A fold then has few rows."""
    rng = np.random.default_rng(0)
    holed = np.where(np.arange(60) < rng.integers(5, 60, (200, 1)), rng.normal(size=(200, 60)), np.nan)

    def folds(table):
        task = Task(Observed.from_dense(table), Facts(is_table=True), True, np.zeros((61, 2)), np.zeros(61), Setup())
        return len(held_entries(task, rng))

    assert (folds(holed), folds(rng.permuted(holed, axis=0))) == (5, 2)


def test_each_columns_error_is_near_the_true_one(run):
    rng = np.random.default_rng(0)
    x, noise = rng.normal(size=1500), rng.normal(size=(3, 1500))
    columns = {
        "x": x,
        "near": 10 * x + noise[0],
        "free": 5 * noise[1],
        "side": np.where(x + noise[2] > 0, "up", "down"),
    }
    truth = pd.DataFrame(columns)
    holed = truth.mask((rng.random(truth.shape) < 0.2) & (truth.columns != "x"))
    errors = mcbench.expected_errors(holed)
    assert errors.holes.to_dict() == holed.isna().sum()[1:].to_dict()
    np.testing.assert_allclose(errors[["error", "simple"]], [[1, 10], [5, 5], [0.25, 0.5]], rtol=0.25)
    holed.to_csv("table.csv", index=False)
    said = run("complete table.csv -o filled.csv")
    assert re.search(rf"'side' +{errors.holes.side} +{errors.error.side:.0%} wrong +\d+% wrong", said)
    assert "use --draws" in said
