"""cavity-als: its regressions against dense ones, and what it learns against the generator's truth."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mcbench.core.models.factored import Cp
from mcbench.core.observed import Observed
from mcbench.core.penalties.base import PENALTIES
from mcbench.core.problems.base import STRUCTURES
from mcbench.datasets.loaders.synthetic import Synthetic
from mcbench.linalg.messages import Messages, Noise, Prior
from mcbench.linalg.threads import use_threads
from mcbench.solvers.base import SOLVERS
from mcbench.solvers.cavity.beliefs import Beliefs
from tests.problems import solve, tensor_entries


def solved(data, ranks=None, **options):
    structure = STRUCTURES["matrix" if len(data.shape) == 2 else "factored"]
    problem = structure(data, penalty=PENALTIES["none"]()).at(0.0, ranks)
    *_, last = SOLVERS["cavity-als"](**options).iterate(problem, problem.zero(), np.random.default_rng(0))
    return last


def generated(**options):
    return Synthetic(**{"size": 200, "rank": 3} | options).load(None, np.random.default_rng(0))


def error(model, truth):
    return np.linalg.norm(model.dense() - truth) / np.linalg.norm(truth)


@pytest.mark.parametrize(("shape", "width"), [((6, 200), 3), ((7, 6, 5), 11)])
def test_a_regression_leaves_each_entry_out(shape, width):
    rng, data = np.random.default_rng(0), tensor_entries(0, shape)
    data = data.subset(rng.permutation(len(data)))
    factors = [rng.normal(size=(side, width)) for side in shape]
    messages = Messages(shape, data.indices, data.values)
    messages.widen(factors)
    centre, precision = rng.normal(size=width), np.cov(rng.normal(size=(width, 40)))
    messages.regress(0, Prior(centre, precision), Noise(0.5, 1e9), 0.0)
    design = np.prod([factor[index] for factor, index in zip(factors[1:], data.indices[1:], strict=True)], axis=0)

    def posterior(chosen):
        covariance = np.linalg.inv(precision + design[chosen].T @ design[chosen] / 0.5)
        return covariance @ (precision @ centre + design[chosen].T @ data.values[chosen] / 0.5), covariance

    mean, covariance = posterior(data.indices[0] == 2)
    assert_allclose([messages.means[0][2], messages.variances[0][2]], [mean, covariance.diagonal()], rtol=1e-6)
    for entry, (row, x, y) in enumerate(zip(data.indices[0], design, data.values, strict=True)):
        mean, covariance = posterior((data.indices[0] == row) & (np.arange(len(data)) != entry))
        assert_allclose(messages.left_out(entry), [y - mean @ x, x @ covariance @ x], rtol=1e-4, atol=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {"oversampling": 1.5, "condition": 1e5},
        {"oversampling": 4, "outliers": 0.05},
        {"oversampling": 2, "sampling": "power-law"},
        {"oversampling": 2, "rank": 12, "size": [150, 90]},
    ],
)
def test_it_recovers_a_matrix_and_its_rank(options):
    data = generated(**{"sampling": "covered"} | options)
    model = solved(data.train)
    assert model.rank == data.truth.rank
    assert error(model, data.truth.dense()) < 1e-9


@pytest.mark.parametrize("shape", [(20, 15, 10), (9, 8, 7, 6)])
def test_it_recovers_a_cp_tensor(shape):
    rng = np.random.default_rng(0)
    truth = Cp(tuple(rng.normal(size=(side, 3)) for side in shape)).dense()
    assert error(solved(Observed.from_dense(np.where(rng.random(shape) < 0.3, truth, np.nan))), truth) < 1e-9


@pytest.mark.parametrize(("outliers", "is_heavy"), [(0, False), (0.05, True)])
def test_it_learns_the_noise(outliers, is_heavy):
    beliefs = Beliefs(generated(noise=0.2, outliers=outliers).train, None, np.random.default_rng(0))
    list(SOLVERS["cavity-als"]().sweeps(beliefs))
    assert (beliefs.noise.freedom < 10) == is_heavy
    assert beliefs.unit * beliefs.noise.variance**0.5 == pytest.approx(0.2, rel=0.1)


def test_the_harness_lets_it_run_on_when_outliers_swamp_the_objective():
    data = generated(oversampling=4, outliers=0.05, sampling="covered")
    outcome = solve(SOLVERS["cavity-als"](), STRUCTURES["matrix"](data.train, penalty=PENALTIES["none"]()))
    assert outcome.status == "converged"
    assert error(outcome.model, data.truth.dense()) < 1e-10


def test_ranks_caps_it():
    assert solved(generated().train, ranks=2).rank == 2


def test_offsets_help_rows_with_few_entries():
    rng = np.random.default_rng(0)
    truth = 3 + rng.normal(0, 0.3, (300, 1)) + rng.normal(0, 0.3, 200)
    data = Observed.from_dense(np.where(rng.random(truth.shape) < 0.02, rng.normal(truth, 0.5), np.nan))
    assert error(solved(data), truth) < 0.7 * error(solved(data, offsets=False), truth)


@pytest.mark.parametrize("scale", [2.0**-600, 2.0**600])
def test_neither_units_nor_threads_matter(scale):
    data = generated(noise=0.1, fraction=0.5).train
    with use_threads(2):
        scaled = solved(data.with_values(scale * data.values))
    assert_allclose(scaled.dense() / scale, solved(data).dense(), atol=1e-9)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (2, 2), (40, 2), (1, 5, 1), (3, 3, 3), (30, 30)])
@pytest.mark.parametrize("kind", ["constant", "noise", "spike"])
def test_it_ends_with_a_sane_holes_on_degenerate_data(shape, kind):
    rng = np.random.default_rng(0)
    array = {"constant": np.ones(shape), "noise": rng.uniform(-1, 1, shape), "spike": np.zeros(shape)}[kind]
    array[rng.random(shape) < 0.5] = np.nan
    array.flat[0] = 1
    assert np.abs(solved(Observed.from_dense(array)).dense()[np.isnan(array)]).max(initial=0) < 3
