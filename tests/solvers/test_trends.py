"""The structural model, against statsmodels and against a dense Gaussian process."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mcbench.solvers.base import SOLVERS
from mcbench.solvers.ordered.trends import states
from mcbench.solvers.ordered.trends.model import Trends
from mcbench.solvers.ordered.trends.series import Series
from mcbench.solvers.ordered.trends.states import StateSpace


def one(values, times=None):
    return Series.of(values[:, None], np.arange(len(values)) if times is None else times, np.array([0, len(values)]))


def test_a_walk_with_a_season_is_smoothed_as_statsmodels_does():
    structural = pytest.importorskip("statsmodels.tsa.statespace.structural")
    rng = np.random.default_rng(0)
    y = rng.normal(size=80).cumsum() + 3 * np.sin(np.arange(80) * np.pi / 6)
    y[holes := (rng.random(80) < 0.2) | (np.arange(80) > 70)] = np.nan
    variances = np.zeros(states.PARTS + 2)
    variances[[states.LEVEL, states.NOISE, states.WALK, states.SEASON_WALK, -2, -1]] = 1e6, 0.3, 0.8, 0.02, 1e6, 1e6
    ours = StateSpace(one(y), np.array([1 / 12, 2 / 12])).smoothed(variances)
    model = structural.UnobservedComponents(y, "llevel", freq_seasonal=[{"period": 12, "harmonics": 2}])
    theirs = model.smooth([0.3, 0.8, 0.02]).smoother_results
    assert_allclose(ours.means[holes], theirs.smoothed_forecasts[0, holes], atol=1e-4)


def test_all_parts_at_uneven_times_are_a_dense_gaussian_process():
    rng = np.random.default_rng(0)
    times = np.append(0, rng.integers(1, 12, 39).cumsum() / 4)
    regressors, y = rng.normal(size=(40, 2)), rng.normal(size=40).cumsum()
    y[holes := np.arange(40) % 5 == 4] = np.nan
    variances, lags, earlier = (
        rng.uniform(0.1, 1, states.PARTS + 3),
        np.abs(times[:, None] - times),
        np.minimum.outer(times, times),
    )
    turns = np.cos(2 * np.pi * lags / 7)
    parts = [np.ones((40, 40)), np.eye(40), earlier, *(np.exp(-lags / memory) for memory in states.SWINGS)]
    for memory in states.SLOPES:
        left = np.exp(-times / memory)
        parts.append(memory**2 * (2 * earlier / memory + np.add.outer(left, left) - np.exp(-lags / memory) - 1))
    parts += [turns * earlier, turns, *(np.outer(own, own) for own in regressors.T)]
    jumps = 5.0 * (np.arange(40) == 13)
    covariance = np.tensordot(variances, parts, 1) + 5 * np.outer(*2 * [np.arange(40) >= 13])
    known = np.ix_(~holes, ~holes)
    inverse, across = np.linalg.inv(covariance[known]), covariance[np.ix_(holes, ~holes)]
    pull = inverse @ y[~holes]
    scale = pull @ y[~holes] / 31

    ours = StateSpace(replace(one(y, times), regressors=regressors, jumps=jumps), np.array([1 / 7])).smoothed(variances)
    assert_allclose(ours.means[holes], across @ pull, atol=1e-6)
    assert_allclose(ours.variances[holes], scale * np.diag(covariance[holes][:, holes] - across @ inverse @ across.T))
    assert ours.surprise == pytest.approx((31 * np.log(scale) - np.linalg.slogdet(inverse)[1]) / 2)
    assert_allclose(ours.found, variances * [pull @ part[known] @ pull / scale for part in parts], rtol=1e-5)
    assert_allclose(ours.expected, variances * [np.sum(inverse * part[known]) for part in parts], rtol=1e-5)


@pytest.mark.parametrize("period", [None, 4, 7, 12, 17, 24])
def test_a_season_is_found_untold(period):
    rng = np.random.default_rng(0)
    season = np.resize(rng.normal(0, 2, period), 200) if period else 0
    y = np.where(rng.random(200) < 0.1, np.nan, rng.normal(size=200).cumsum() + season)
    assert_allclose(np.sort(Trends.learnt(one(y), rng).frequencies)[:1], [1 / period] if period else [])


@pytest.mark.parametrize("is_growth", [False, True])
def test_logarithms_are_taken_where_changes_grow_with_the_level(is_growth):
    rng = np.random.default_rng(0)
    walk = rng.normal(0.03, 0.03, 150).cumsum()
    assert Trends.learnt(one(np.exp(walk) if is_growth else 1 + walk), rng).takes_logs == is_growth


def test_a_gap_follows_the_movements_of_the_other_series():
    rng = np.random.default_rng(0)
    changes = np.outer(rng.normal(size=100), rng.normal(1, 0.5, 30)) + rng.normal(0, 0.1, (100, 30))
    holed = (truth := changes.cumsum(axis=0) * np.geomspace(1, 1e6, 30)).copy()
    holed[40:70, ::3] = np.nan
    ours, lines = (SOLVERS[name]().fill(holed, rng) for name in ("trends", "linear"))
    assert np.abs((ours - truth) / truth.std(axis=0)).sum() < 0.25 * np.abs((lines - truth) / truth.std(axis=0)).sum()
