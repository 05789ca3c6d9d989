"""The oracle, against least squares on a dense basis of the tangent space."""

import numpy as np
import pytest

import mcbench
from mcbench.config.settings import ProblemSpec
from mcbench.core.models.factored import Cp, Tucker
from mcbench.core.observed import Observed
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.oracle import Oracle


def fitted(truth, dense, rng, structure):
    noisy = np.where(rng.random(dense.shape) < 0.6, dense + rng.normal(0, 0.3, dense.shape), np.nan)
    problem = ProblemSpec(penalty="none", structure=structure).pose(Observed.from_dense(noisy))
    (model,) = Oracle().knowing(truth).iterate(problem, problem.zero(), rng)
    return model.dense(), noisy


def least_squares(basis, noisy):
    seen = ~np.isnan(noisy.ravel())
    return (basis @ np.linalg.lstsq(basis[seen], noisy.ravel()[seen], rcond=1e-10)[0]).reshape(noisy.shape)


def test_a_matrix():
    rng = np.random.default_rng(0)
    u, v = rng.standard_normal((20, 2)), rng.standard_normal((15, 2))
    found, noisy = fitted(LowRank.from_factors(u, v), u @ v.T, rng, "matrix")
    basis = np.hstack([np.kron(u, np.eye(15)), np.kron(np.eye(20), v)])
    np.testing.assert_allclose(found, least_squares(basis, noisy), atol=1e-6)


@pytest.mark.parametrize("kind", ["Tucker", "CP"])
def test_a_tensor(kind):
    rng = np.random.default_rng(1)
    a, b, c = (rng.standard_normal((side, 2)) for side in (7, 9, 6))
    core = rng.standard_normal((2, 2, 2)) if kind == "Tucker" else np.einsum("pq,qr->pqr", np.eye(2), np.eye(2))
    truth = Tucker((a, b, c), core) if kind == "Tucker" else Cp((a, b, c))
    found, noisy = fitted(truth, np.einsum("pqr,ip,jq,kr->ijk", core, a, b, c), rng, "factored")
    derivatives = [
        np.einsum("ip,jq,kr->ijkpqr", a, b, c),
        np.einsum("pqr,il,jq,kr->ijklp", core, np.eye(7), b, c),
        np.einsum("pqr,ip,jl,kr->ijklq", core, a, np.eye(9), c),
        np.einsum("pqr,ip,jq,kl->ijklr", core, a, b, np.eye(6)),
    ]
    basis = np.hstack([each.reshape(noisy.size, -1) for each in derivatives])
    np.testing.assert_allclose(found, least_squares(basis, noisy), atol=1e-6)


@pytest.mark.parametrize("normalize", ["none", "zscore"])
def test_a_run_tells_it_the_truth_only_in_the_datas_own_units(tmp_path, normalize):
    config = tmp_path / "c.yaml"
    config.write_text("dataset: {loader: synthetic, size: 150, rank: 2, noise: 1, fraction: 0.5}\nsolvers: [oracle]")
    (row,) = mcbench.run(config, out=tmp_path, overrides={"normalize": normalize}).summary.to_dict("records")
    if normalize == "none":  # the noise, times the root of the degrees of freedom over the entries
        assert row["test_rmse"] == pytest.approx(np.sqrt(2 * (300 - 2) / 11250), rel=0.15)
    else:
        assert (row["status"], "normalize" in row["message"]) == ("skipped", True)
