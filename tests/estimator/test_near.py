"""A large picture is mended from what lies near its holes."""

import numpy as np
import pytest
from skimage import data

import mcbench
from mcbench.estimator import near


@pytest.mark.parametrize("width", [2, 14])
def test_a_scratch_is_mended_as_from_the_whole_picture(monkeypatch, width):
    truth = data.astronaut()[:400, 50:, 1].astype(float)
    down, right = np.indices(truth.shape)
    holes = (np.abs(2 * down - right) < width) & (down < 400 / width)
    holes[-1, -1] = True
    given = np.where(holes, np.nan, truth)
    whole = mcbench.complete(given, order="picture")
    monkeypatch.setattr(near, "LARGE", 0)
    assert near._mosaic(holes, np.nonzero(holes)).rows.size < truth.size / 2
    part = mcbench.complete(given, order="picture")
    np.testing.assert_array_equal(part[~holes], truth[~holes])
    assert np.linalg.norm(part - truth) < 1.1 * np.linalg.norm(whole - truth)
