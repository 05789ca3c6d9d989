import numpy as np
from scipy.special import softmax
from scipy.stats import multivariate_normal

import mcbench
from mcbench.core.models.mixture import Marginals, Mixtures
from mcbench.solvers.matrix.gaussian_mixture import RIDGE, clustered, first_guess, improved


def test_holes_get_their_conditional_moments():
    """By the textbook's formulas, which go through the covariances and not the precisions."""
    rng = np.random.default_rng(0)
    roots, means, sizes = rng.normal(size=(3, 5, 9)), rng.normal(size=(3, 5)), np.array([1.0, 2, 4])
    covariances = roots @ roots.mT
    table = np.where(rng.random((40, 5)) < 0.4, np.nan, 2 * rng.normal(size=(40, 5)))
    expected = []
    for row in (table := table[~np.isnan(table).all(axis=1)]):
        holes, logs, moments = np.isnan(row), [], []
        for size, mean, covariance in zip(sizes, means, covariances, strict=True):
            known, across = covariance[np.ix_(~holes, ~holes)], covariance[np.ix_(holes, ~holes)]
            logs.append(np.log(size) + multivariate_normal(mean[~holes], known).logpdf(row[~holes]))
            centre = mean[holes] + across @ np.linalg.solve(known, (row - mean)[~holes])
            variance = covariance.diagonal()[holes] - (across @ np.linalg.solve(known, across.T)).diagonal()
            moments.append([centre, variance + centre**2])
        expected.append(np.tensordot(softmax(logs), moments, 1))
    mixture = Mixtures(Marginals.raw(table), sizes[None], means[None], np.linalg.inv(covariances)[None])
    np.testing.assert_allclose(mixture.moments(table), np.hstack(expected), atol=0.02, rtol=2e-3)


def test_one_gaussian_is_the_closed_form_for_a_monotone_pattern():
    """Anderson (1957): the first column's moments, and the regression on the complete rows."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=4000)
    y = np.where(x > 0.5, np.nan, 2 * x + rng.normal(size=4000))
    table, known = np.column_stack([x, y]), ~np.isnan(y)
    single, _ = first_guess(table, Marginals.raw(table), steps=200, tolerance=0)
    slope, level = np.polyfit(x[known], y[known], 1)
    across, rest = slope * x.var(), np.var(y[known] - slope * x[known])
    np.testing.assert_allclose(single.means[0, 0], [x.mean(), level + slope * x.mean()], atol=RIDGE / 100)
    covariance = [[x.var(), across], [across, rest + slope * across]]
    np.testing.assert_allclose(np.linalg.inv(single.precisions[0, 0]), covariance, rtol=RIDGE / 100)


def test_normal_scores_give_a_lognormal_its_conditional_mean():
    rng = np.random.default_rng(0)
    x = rng.normal(size=20_000)
    table = np.exp(np.column_stack([x, x + 0.5 * rng.normal(size=len(x))]))
    scale = Marginals.normal(table)
    single, _ = first_guess(scale.scored(table), scale)
    given = np.exp([-1.0, 0, 1])
    np.testing.assert_allclose(single.moments(np.c_[given, given * np.nan])[0], given * np.exp(0.125), rtol=0.03)


def test_components_find_two_crossing_lines():
    rng = np.random.default_rng(0)
    x, side = rng.normal(size=400), rng.choice([-1.0, 1], 400)
    truth = np.column_stack([x, 2 * side, side * x]) + 0.05 * rng.normal(size=(400, 3))
    table = np.where((rng.random(400) < 0.3)[:, None] * [0, 0, 1], np.nan, truth)
    single, guess = first_guess(table, scale := Marginals.raw(table))
    mixtures = improved(clustered(guess, scale, 4, 2, rng), table, 10)
    errors = [np.std(each.moments(table)[0] - truth[np.isnan(table)]) for each in (single, mixtures)]
    assert errors[0] > 0.8
    assert errors[1] < 0.15


def test_a_config_races_it(tmp_path):
    solvers = ["certified-als", {"name": "gaussian-mixture", "components": 1, "steps": 30}]
    dataset = {"loader": "synthetic", "size": [300, 10], "rank": 2, "noise": 0.1, "fraction": 0.7, "valid_ratio": 0.1}
    summary, _ = mcbench.run(
        "quickstart", out=tmp_path, overrides={"repeats": 1, "dataset": dataset, "solvers": solvers}
    )
    errors = summary[summary["final"]].set_index("solver")["test_rmse"]
    assert errors["gaussian-mixture"] < 0.2  # a seventh of the values' spread
