import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

import mcbench
from mcbench.core.observed import Observed
from mcbench.estimator.candidates.convex import tuning
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, Setup
from mcbench.estimator.selection import weighing
from mcbench.linalg.threads import current_threads
from mcbench.solving.stop import Stop

pytestmark = pytest.mark.filterwarnings("ignore:.*no value")
NAN = np.nan


def error(filled, truth, holed):
    return np.sqrt(np.mean(((filled - truth) / truth.std(axis=0))[np.isnan(holed)] ** 2))


def test_holes_are_filled_whatever_the_columns_units(low_rank):
    truth, holed = low_rank()
    filled = mcbench.complete(holed)
    assert error(filled, truth, holed) < 0.25
    np.testing.assert_array_equal(filled[~np.isnan(holed)], holed[~np.isnan(holed)])
    units = np.logspace(-200, 200, 15)
    np.testing.assert_allclose(mcbench.complete((holed + 5) * units) / units - 5, filled, atol=0.02)


def test_every_container_gives_the_same_values(low_rank):
    _, holed = low_rank((20, 6))
    holed[0, 0] = 0
    filled, known = mcbench.complete(holed), np.nonzero(~np.isnan(holed))
    masked = np.ma.array(np.nan_to_num(holed, nan=np.inf), mask=np.isnan(holed))
    sparse = scipy.sparse.csr_array((holed[known], known), holed.shape)
    imputed = mcbench.LowRankImputer().fit_transform(holed)
    for given in masked, sparse, holed.tolist():
        np.testing.assert_array_equal(mcbench.complete(given), filled)
        np.testing.assert_array_equal(mcbench.LowRankImputer().fit_transform(given), imputed)
    frame = pd.DataFrame(holed, list("abcdefghijklmnopqrst")).astype({2: "Float64"}).assign(note="x", flag=True)
    result = mcbench.complete(frame)
    np.testing.assert_array_equal(result.iloc[:, :6].to_numpy(float), filled)
    pd.testing.assert_frame_equal(result[["note", "flag"]], frame[["note", "flag"]])
    assert frame.isna().sum().sum() == np.isnan(holed).sum()


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([[1, NAN], [3, 5]], [[1, 5], [3, 5]]),
        ([[1], [NAN], [3]] * 5, [[1], [2], [3]] * 5),
        ([[0, NAN, 0], [0, 0, 0]] * 6, np.zeros((12, 3))),
        ([[1, 2], [3, 4]], [[1, 2], [3, 4]]),
        ([[1, NAN], [3, NAN], [NAN, NAN]], [[1, NAN], [3, NAN], [2, NAN]]),
    ],
)
def test_tables_with_nothing_to_learn_get_means(given, expected):
    np.testing.assert_allclose(mcbench.complete(given), expected)


def test_empty_and_constant_lines_among_others(low_rank):
    truth, holed = low_rank()
    padded = np.pad(holed, ((0, 1), (0, 2)), constant_values=NAN)
    padded[:50, -1] = 0.1
    filled = mcbench.complete(padded)
    assert list(np.isfinite(filled).all(axis=0)) == [True] * 15 + [False, True]
    assert (filled[:, -1] == 0.1).all()
    assert error(filled[:-1, :-2], truth, holed) < 0.3


def test_long_integers_in_a_frame_survive():
    frame = pd.DataFrame({"size": pd.array([2**62 + 1, None, 2**62 + 3], "Int64"), "x": [1, 2, NAN]})
    assert list(mcbench.complete(frame, typed=False)["size"]) == [2**62 + 1, 2.0**62, 2**62 + 3]


def test_noise_is_not_said_to_be_predictable():
    rng = np.random.default_rng(0)
    result = estimate(Observed.from_dense(rng.normal(size=(300, 20))), Facts(is_table=True), Setup())
    assert result.error == pytest.approx(result.baseline_error, rel=0.02)


def test_a_tensor_is_unfolded_along_its_low_rank_mode():
    rng = np.random.default_rng(0)
    truth = np.einsum("j,ik->ijk", rng.normal(size=20), rng.normal(size=(9, 8)))
    holed = np.where(rng.random(truth.shape) < 0.3, NAN, truth)
    assert np.sqrt(np.mean((mcbench.complete(holed) - truth)[np.isnan(holed)] ** 2)) < 0.1 * truth.std()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([[1, np.inf], [NAN, 2]], r"infinity at \(0, 1\)"),
        (np.nan, "one or more dimensions"),
        ([[NAN, NAN]], "no value"),
        ([[1j, NAN]], "real numbers"),
        (scipy.sparse.coo_array(([1, 2], ([0, 0], [1, 1]))), r"\(0, 1\) twice"),
        (scipy.sparse.coo_array((10**7, 10**7)), "GB"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(ValueError, match=message):
        mcbench.complete(given)


def test_folding_in_a_training_row_gives_the_fitted_row(monkeypatch):
    """The solver and the ridge regression share no code, and agree only if every part is carried over."""
    rng = np.random.default_rng(0)
    taste, items = rng.normal(size=(150, 2)), rng.normal(size=(2, 60))
    seen = rng.random((150, 60)) < 0.3 / (1 + np.exp(-3 * taste @ items)) * rng.uniform(0.3, 2, (150, 1))
    values = taste @ items + 2 * rng.normal(size=(150, 1)) + rng.normal(size=seen.shape)
    data = Observed.from_dense(np.where(seen, values, NAN))
    monkeypatch.setattr(tuning, "REFIT", Stop(gap=1e-8))
    for part, value in {"offsets": 4, "row_pattern": 0.6, "column_pattern": 0.6, "count_weight": 0.5}.items():
        monkeypatch.setitem(tuning.CHOICES, part, [value])
    result = estimate(data, Facts(), Setup())
    model = result.blend.parts[0]
    assert model.rank >= 2
    np.testing.assert_allclose(model.fold_in(result.task.data, np.arange(150)).rows, model.rows, atol=2e-3)


def test_the_imputer_in_a_pipeline_on_new_rows(low_rank):
    truth, holed = low_rank((120, 15))
    frame, target = pd.DataFrame(holed).add_prefix("x"), truth.sum(axis=1)
    pipeline = make_pipeline(mcbench.LowRankImputer(), LinearRegression()).set_output(transform="pandas")
    assert pipeline.fit(frame[:80], target[:80]).score(frame[80:], target[80:]) > 0.95
    assert error(pipeline[0].transform(frame[80:]).to_numpy(), truth[80:], holed[80:]) < 0.25


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_scikit_learns_checks():
    check_estimator(mcbench.LowRankImputer())


@pytest.mark.parametrize("threads", [1, 3])
def test_threads_reach_the_fit(low_rank, monkeypatch, threads):
    used, select = [], weighing.select
    monkeypatch.setattr(
        "mcbench.estimator.estimate.select", lambda task: used.append(current_threads()) or select(task)
    )
    holed = low_rank((8, 4))[1]
    entries = scipy.sparse.coo_array(np.nan_to_num(holed))
    for call, given in (mcbench.complete, holed), (mcbench.intervals, holed), (mcbench.fit, entries):
        call(given, threads=threads)
    mcbench.LowRankImputer(threads=threads).fit(holed)
    assert used == [threads] * 4
    with pytest.raises(ValueError, match="threads must be"):
        mcbench.complete(holed, threads=0)


def test_run_returns_the_csv_files(tmp_path):
    overrides = {"repeats": np.int64(1), "dataset.size": 30, "solvers": ["soft-impute"], "stop.max_iter": 3}
    summary, traces = mcbench.run("quickstart", out=tmp_path, overrides=overrides)
    stored = pd.read_csv(tmp_path / "quickstart/summary.csv")
    np.testing.assert_allclose(summary["test_rmse"], stored["test_rmse"])
    assert traces["iteration"].max() == 3
    with pytest.raises(ValueError, match="quickstart"):
        mcbench.run("quikstart")


def test_importing_is_light():
    code = "import sys, mcbench.cli; assert not {'numpy', 'numba', 'pandas', 'matplotlib'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
