"""The methods for ordered data, against dense kriging and against interpolation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mcbench.linalg.cpu.kriging import krige
from mcbench.linalg.threads import use_threads
from mcbench.solvers.base import SOLVERS
from mcbench.solvers.ordered.kriging import RADIUS, _covariances, _spiral


def filled(name, holed):
    return SOLVERS[name]().fill(holed, np.random.default_rng(0))


def error(name, truth, holes):
    return np.linalg.norm(filled(name, np.where(holes, np.nan, truth)) - truth)


def test_the_kernel_is_the_mixture_of_dense_krigings():
    rng = np.random.default_rng(0)
    image = np.where(rng.random((5, 5, 2)) < 0.5, np.nan, rng.normal(size=(5, 5, 2)).cumsum(axis=0))
    (table, logs), sums = _covariances(2), np.zeros((5, 5, 2, 3))
    krige(image, np.array([[2, 2]]), _spiral(), 2, 50, table, logs, 0.5, sums)
    seen, holes, values = np.argwhere(~np.isnan(image)), np.argwhere(np.isnan(image)), image[~np.isnan(image)]

    def between(first, second):
        lags = first[:, None] - second + 2 * RADIUS
        return np.moveaxis(table[lags[..., 0], lags[..., 1], first[:, None, 2], second[:, 2]], 2, 0)

    pulls = np.linalg.solve(between(seen, seen), values[:, None])
    likelihoods = -np.linalg.slogdet(between(seen, seen))[1] / 2 - (len(seen) - 2) / 2 * np.log(pulls[..., 0] @ values)
    shares = np.exp(logs + 0.5 * likelihoods)
    expected = shares @ (between(holes, seen) @ pulls)[..., 0] / shares.sum()
    assert_allclose(sums[*holes.T, 1] / sums[*holes.T, 0], expected, atol=1e-8)


@pytest.mark.skipif(SOLVERS["biharmonic"]().missing() is not None, reason="needs scikit-image")
def test_kriging_follows_an_edge_that_biharmonic_inpainting_blurs():
    down, right = np.mgrid[:40, :40]
    truth, holes = np.tanh(down - right / 2 - 10), np.random.default_rng(0).random((40, 40)) < 0.7
    assert error("kriging", truth, holes) < 0.7 * error("biharmonic", truth, holes)


def test_kriging_fills_a_wide_hole_alike_on_any_number_of_threads():
    holed = (truth := np.add.outer(np.arange(61.0), np.arange(50.0))).copy()
    holed[15:45, 10:40] = np.nan
    with use_threads(2):
        assert_array_equal(shared := filled("kriging", holed), filled("kriging", holed))
    assert_array_equal(shared, filled("kriging", holed))
    assert_allclose(shared, truth, atol=6)


def test_the_spectrum_carries_a_season_across_a_blackout():
    rng, steps = np.random.default_rng(0), np.arange(401)
    truth = np.sin(steps[:, None] * np.pi / 6) * [1, 2, -1] + rng.normal(0, 0.05, (401, 3))
    holes = np.broadcast_to((steps % 70 > 59)[:, None], truth.shape)
    assert error("spectral-gp", truth, holes) < 0.3 * error("linear", truth, holes)
