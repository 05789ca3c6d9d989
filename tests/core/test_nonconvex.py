from itertools import product

import numpy as np
import pytest

from mcbench.core.penalties.base import PENALTIES

# TCNR's Table 1, with its last branches mended so that each function is continuous.
KAPPAS = {
    "capped-l1": np.minimum,
    "lsp": lambda s, theta: np.log(s / theta + 1),
    "scad": lambda s, theta: np.select(
        [s <= 1, s <= theta], [s, (2 * theta * s - s * s - 1) / (2 * theta - 2)], (theta + 1) / 2
    ),
    "mcp": lambda s, theta: np.where(s <= theta, s - s * s / (2 * theta), theta / 2),
}
VALUES, GRID = np.linspace(12, 0, 61), np.linspace(0, 12, 6001)[:, None]


@pytest.mark.parametrize("name", KAPPAS)
def test_the_proximal_step_is_as_good_as_a_search(name):
    for theta, lam, step in product([2.1, 5.0] if name == "scad" else [0.05, 1.0, 5.0], [0.1, 1, 4, 9], [0.3, 1]):
        penalty, kappa = PENALTIES[name](theta=theta), KAPPAS[name]
        found, searched = (
            (t - VALUES) ** 2 / 2 + step * lam * kappa(t, theta) for t in (penalty.shrink(VALUES, lam, step), GRID)
        )
        assert (found <= searched.min(axis=0) + 1e-12).all()
        assert (found >= searched.min(axis=0) - 1e-3).all()
        assert penalty.value(VALUES, lam) == pytest.approx(lam * kappa(VALUES, theta).sum())


def test_the_truncated_norm_is_as_good_as_a_search():
    weights = 0.5 * 7.0 * (np.arange(len(VALUES)) >= 3)
    searched = GRID[((GRID - VALUES) ** 2 / 2 + weights * GRID).argmin(axis=0), 0]
    assert PENALTIES["tnn"](theta=3).shrink(VALUES, 7.0, 0.5) == pytest.approx(searched, abs=2e-3)


@pytest.mark.parametrize("name", KAPPAS)
@pytest.mark.parametrize("value", [1e-3, 50.0])
def test_lambda_for_is_where_a_value_vanishes(name, value):
    penalty, s = PENALTIES[name](), np.array([value])
    lam = penalty.lambda_for(value)
    assert penalty.shrink(s, 0.999 * lam)[0] > penalty.shrink(s, 1.001 * lam)[0] == 0
