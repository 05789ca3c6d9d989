"""Each outside program's model, as mcbench reads it, against that program's own predictions."""

import sys

import numpy as np
import pytest
from scipy import sparse

from mcbench.core.penalties.base import NoPenalty
from mcbench.core.problems.base import MatrixProblem
from mcbench.core.problems.one_class import OneClassProblem
from mcbench.solvers.base import SOLVERS
from mcbench.solvers.peers import r_softimpute
from tests.problems import cvxpy_optimum, noisy_entries, small_problem, solve

DATA = noisy_entries(0, shape=(30, 20), observed=0.5)
DATA = DATA.subset(DATA.indices[0] != 4)
OWN = MatrixProblem(DATA, penalty=NoPenalty())
CELLS = tuple(np.indices(DATA.shape).reshape(2, -1))


def installed(name, **options):
    peer = SOLVERS[name](**options)
    if reason := peer.missing():
        pytest.skip(reason)
    return peer


def spy_on_fit(monkeypatch, module, name, **forced):
    fitted = []

    class Spy(getattr(module, name)):
        def fit(self, *arguments, **options):
            fitted.append((self, arguments))
            return super().fit(*arguments, **options | forced)

    monkeypatch.setattr(module, name, Spy)
    return fitted


@pytest.mark.parametrize(("name", "options"), [("r-softimpute", {}), ("r-softimpute", {"type": "svd"}), ("cmfrec", {})])
def test_solves_the_same_problem_as_cvxpy(name, options, needs):
    if name == "r-softimpute":
        needs(name, not SOLVERS[name]().missing())
    problem = small_problem(3)
    outcome = solve(installed(name, rank=6, iterations=100, first_budget=100, **options), problem, gap=1e-9)
    assert outcome.trace[-1]["objective"] == pytest.approx(cvxpy_optimum(problem), rel=1e-6), outcome.message


def test_the_svd_type_of_r_takes_a_few_sweeps_an_iteration(tmp_path, monkeypatch):
    peer, dots = installed("r-softimpute", type="svd", rank=6, iterations=40, first_budget=40), tmp_path / "dots"
    # The package measures the change with Frob after each sweep.
    (tmp_path / "counting.R").write_text(
        f"trace('Frob', quote(cat('.', file = '{dots}', append = TRUE)), where = asNamespace('softImpute'))\n"
        f"source('{r_softimpute.SCRIPT}')"
    )
    monkeypatch.setattr(r_softimpute, "SCRIPT", tmp_path / "counting.R")
    solve(peer, small_problem(3), gap=1e-9)
    assert 10 < len(dots.read_text()) < 5 * 40


@pytest.mark.parametrize(("kind", "name"), [("svd", "SVD"), ("svd++", "SVDpp")])
def test_surprise(kind, name, monkeypatch):
    peer = installed("surprise", type=kind, rank=3)
    fitted = spy_on_fit(monkeypatch, pytest.importorskip("surprise"), name)
    model, theirs = solve(peer, OWN).model, fitted[-1][0]
    theirs.trainset.ur.pop(4, None)
    own = [theirs.predict(row, column, clip=False).est for row, column in zip(*CELLS, strict=True)]
    np.testing.assert_allclose(model.predict(CELLS), own, atol=1e-9)


@pytest.mark.parametrize("implicit", [0, 0.5])
def test_cmfrec(implicit, monkeypatch):
    peer = installed("cmfrec", rank=3, ridge=1, implicit=implicit)
    fitted = spy_on_fit(monkeypatch, pytest.importorskip("cmfrec"), "CMF")
    model, known = solve(peer, OWN).model, tuple(index[CELLS[0] != 4] for index in CELLS)
    np.testing.assert_allclose(model.predict(known), fitted[-1][0].predict(*known), atol=1e-5)


def test_myfm(monkeypatch):
    peer = installed("myfm", rank=3, iterations=20)
    myfm = pytest.importorskip("myfm")
    fitted = spy_on_fit(monkeypatch, myfm, "MyFMRegressor", n_kept_samples=15)
    model, (theirs, (_, _, blocks)) = solve(peer, OWN).model, fitted[-1]
    everywhere = [myfm.RelationBlock(index.tolist(), block.data) for index, block in zip(CELLS, blocks, strict=True)]
    np.testing.assert_allclose(model.predict(CELLS), theirs.predict(sparse.csr_matrix((600, 0)), everywhere), atol=1e-4)


def test_libmf_fits_and_gives_an_empty_row_the_mean():
    model = solve(installed("libmf", rank=8, iterations=300, first_budget=300, ridge=0.001, level=2), OWN).model
    assert np.abs(model.predict(DATA.indices) - DATA.values).mean() < 0.1
    np.testing.assert_allclose(model.dense()[4], DATA.values.mean(), atol=1e-5)


def test_implicit_solves_the_one_class_problem_too():
    ones = DATA.with_values(np.ones(len(DATA)))
    peer = installed("implicit", rank=20, iterations=300, first_budget=300, ridge=6, confidence=4)
    theirs = solve(peer, OneClassProblem(ones, penalty=NoPenalty())).model
    ours = solve(SOLVERS["certified-als"](), OneClassProblem(ones, 6 / 4, zero_weight=1 / 4), gap=1e-7).model
    np.testing.assert_allclose(theirs.dense(), ours.dense(), atol=1e-2)


def test_budgets_grow_to_the_last_and_tuning_runs_that_alone():
    peer = SOLVERS["surprise"](iterations=20)
    assert list(peer.budgets()) == [1, 2, 4, 8, 16, 20]
    assert list(peer.for_tuning().budgets()) == [20]


@pytest.mark.parametrize("name", ["r-softimpute", "cmfrec", "surprise", "myfm"])
def test_a_peer_that_is_not_installed_is_skipped_with_the_command(name, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, name, None)
    outcome = solve(SOLVERS[name](), small_problem(0))
    assert outcome.status == "skipped"
    assert "pip install '.[peers]'" in outcome.message or "micromamba install" in outcome.message
