import numpy as np
import pytest

from mcbench.core.problems.base import MatrixProblem
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.core.problems.options import Parts
from mcbench.linalg import cpu
from mcbench.linalg.arrays import padded
from mcbench.linalg.cpu import halves, tiles
from mcbench.linalg.cpu.simd import processor_has
from mcbench.linalg.derivatives import LOSSES
from mcbench.linalg.regressions import Regressions
from mcbench.solvers.als.certified_als import CertifiedAls
from tests.problems import noisy_entries, solve

pytestmark = pytest.mark.skipif(not processor_has("f16c"), reason="the processor has no 16-bit floats")


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(halves, "FEWEST_BYTES", 0)


@pytest.mark.parametrize("scale", [0, 1e-8, 1, 1e8])
def test_rounding_is_numpys_at_any_scale(scale):
    numbers = np.random.default_rng(0).standard_normal((50, 32)) * np.geomspace(scale or 1, 1e-5 * (scale or 1), 32)
    block = padded(numbers * bool(scale), np.float32)
    bits, unit = halves.rounded(block)
    np.testing.assert_array_equal(bits.view(np.float16), (block / unit).astype(np.float16))
    np.testing.assert_allclose(unit * bits.view(np.float16).astype(float), block, rtol=5e-4, atol=1e-7 * scale)


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("tile_bytes", [4500, tiles.TILE_BYTES])
def test_a_rough_sweep_is_the_exact_one_on_the_rounded_block(loss, tile_bytes, monkeypatch):
    monkeypatch.setattr(tiles, "TILE_BYTES", tile_bytes)
    rng, rows = np.random.default_rng(0), noisy_entries(0, (7, 900)).pattern().by_row
    start, centres, fixed = (padded(0.1 * rng.standard_normal((side, 32)), np.float32) for side in (7, 7, 900))
    values, base = np.sign(rng.standard_normal((2, len(rows.others)), np.float32))
    bits, unit = halves.rounded(fixed)
    assert tiles.pays(rows, bits) == (tile_bytes == 4500)

    def swept(block, rough):
        regressions, moved = (
            Regressions(rows, values, block, np.arange(1.0, 8), loss, base, centres, rough),
            start.copy(),
        )
        return cpu.sweep(regressions, moved, 3, np.full(32, 1.5), 2.0), *moved.ravel()

    exact = swept(unit * bits.view(np.float16).astype(np.float32), False)
    np.testing.assert_allclose(swept(fixed, True), exact, rtol=1e-5, atol=1e-5)
    assert not np.allclose(swept(fixed, False), exact, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("parts", [None, Parts(offsets=4, row_pattern=0.6)])
@pytest.mark.parametrize(("scale", "level"), [(1e-7, 0), (1e7, 0), (1, 30)])
def test_rough_sweeps_give_way_to_a_tight_certificate(parts, scale, level):
    data = noisy_entries(0, (40, 30))
    data = data.with_values(scale * data.values + level)
    problem = FeaturedProblem(data, parts=parts) if parts else MatrixProblem(data)
    outcome = solve(CertifiedAls(), problem.at(0.2 * problem.lambda_max), gap=1e-7, max_iter=500)
    assert outcome.status == "converged"
