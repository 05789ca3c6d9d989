"""The candidates that use neighbours: what they keep, and the hold-out that judges them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mcbench
from mcbench.core.observed import Observed
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.order import Order


def in_rows(table):
    return Facts(is_table=True, order=Order.in_time(np.arange(len(table), dtype=float)))


def waves(steps, rng):
    """Two unrelated series, and runs of holes that are too long for a straight line."""
    times = np.arange(steps)[:, None] + rng.uniform(0, 12)
    truth = np.sin(2 * np.pi * times / [12, 7]) + rng.normal(0, 0.05, (steps, 2))
    return truth, (np.arange(steps)[:, None] + [0, 15]) % 40 >= 34


@pytest.mark.parametrize("steps", [90, 700])
def test_a_model_without_its_rows_fills_new_ones_in_their_order(steps):
    rng = np.random.default_rng(0)
    truth, holes = waves(400, rng)
    blend = estimate(Observed.from_dense(np.where(holes, np.nan, truth)), in_rows(truth), Setup()).blend.without_rows()
    assert all(getattr(each, "arranged", None) is None for each in (blend, *blend.parts))
    truth, holes = waves(steps, rng)
    holed = np.where(holes, np.nan, truth)
    assert np.abs(blend.fill(holed, False, facts=in_rows(holed)) - truth)[holes].mean() < 0.15
    assert np.abs(blend.fill(holed, False) - truth)[holes].mean() > 0.4


@pytest.mark.parametrize("ids", [["day", "shop"], ["shop", "day"]])
def test_folding_in_known_entries_changes_nothing(ids, tmp_path):
    rng, days = np.random.default_rng(0), pd.date_range("2024-01-01", periods=60)
    walks = pd.DataFrame(rng.normal(size=(60, 4)).cumsum(axis=0), days, list("abcd"))
    truth = walks.stack().rename_axis(["day", "shop"]).reset_index(name="sales")[[*ids, "sales"]]
    asked = truth[truth.index % 7 == 3]
    model = mcbench.fit(known := truth.drop(asked.index))
    before = model.predict(asked)
    assert np.abs(before - asked["sales"]).mean() < 0.8
    model.save(tmp_path / "model")
    assert_array_equal(mcbench.load(tmp_path / "model").predict(asked), before)
    assert_allclose(model.fold_in(known).predict(asked), before, atol=0.05)


def test_the_hold_out_copies_lost_ends():
    truth = np.random.default_rng(0).normal(size=(120, 6)).cumsum(axis=0)
    truth[-10:] = np.nan
    task = estimate(Observed.from_dense(truth), in_rows(truth), Setup()).task
    for mask in task.held:
        assert mask[task.data.indices[0] >= 100].all()
    assert task.held_holes.at_end.sum() >= 60 * len(task.held)
