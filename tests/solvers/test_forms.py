"""The forms in which a solver in Python may come, and those in which it may hand over a model."""

import sys
import threading
import time
import types

import numpy as np
import pytest

from mcbench import testing
from mcbench.core.penalties.base import NoPenalty
from mcbench.core.problems.base import STRUCTURES, LatentProblem
from mcbench.errors import InputError
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import NUCLEAR_MATRIX, SOLVERS, Scope, Solver, declare, solver
from mcbench.solvers.forms import Fit, Loop
from mcbench.solving import clock
from mcbench.solving.solve import Solve
from mcbench.solving.stop import Stop
from tests.problems import small_problem, solve, tensor_entries

PROBLEM = small_problem(0)
LEFT, RIGHT = (np.random.default_rng(size).normal(size=(size, 2)) for size in PROBLEM.data.shape)


class Pending:
    """As a JAX array: it is computed only when something waits for it."""

    def __init__(self, array):
        self._array, self.shape, self.is_ready = array, array.shape, False

    def block_until_ready(self):
        self.is_ready = True

    def __array__(self, dtype=None, copy=None):
        assert self.is_ready, "its work would be done off the clock"
        return self._array


class Parameter:
    """As a PyTorch tensor that needs its gradient."""

    def __init__(self, array, is_detached=False):
        self._array, self._is_detached = array, is_detached

    def detach(self):
        return Parameter(self._array, True)

    def cpu(self):
        return self

    def element_size(self):
        return self._array.itemsize

    def __array__(self, dtype=None, copy=None):
        assert self._is_detached
        return self._array


def yielding(*models):
    class Yielding(Solver):
        def iterate(self, problem, start, rng):
            yield from models

    return Yielding()


@pytest.mark.parametrize(
    "model",
    [
        LEFT @ RIGHT.T,
        (LEFT @ RIGHT.T).astype(np.float32),
        (LEFT, RIGHT),
        [LEFT, np.array([2.0, 2.0]), RIGHT / 2],
        (Pending(LEFT), Pending(RIGHT)),
        Pending(LEFT @ RIGHT.T),
        LowRank.from_factors(Pending(LEFT), Pending(RIGHT)),
        (Parameter(LEFT), Parameter(RIGHT)),
    ],
)
def test_every_form_of_one_matrix_is_judged_alike(model):
    dense, data = LEFT @ RIGHT.T, PROBLEM.data
    objective = np.square(dense[data.indices] - data.values).sum() / 2 + PROBLEM.lam * np.linalg.norm(dense, "nuc")
    row = solve(yielding(model), PROBLEM).trace[-1]
    assert (row["objective"], row["rank"]) == (pytest.approx(objective, rel=1e-6), 2)


@pytest.mark.parametrize("structure", ["factored", "overlapped"])
def test_a_tensor_may_be_dense_or_in_factors(structure):
    data = tensor_entries(0)
    factors = [np.random.default_rng(size).normal(size=(size, 2)) for size in data.shape]
    dense = np.einsum("ir,jr,kr->ijk", *factors)
    for model in dense, factors:
        outcome = solve(yielding(model), STRUCTURES[structure](data, 1.0))
        np.testing.assert_allclose(outcome.model.dense(), dense, atol=1e-12)
    assert "Yield a Latent" in solve(yielding(dense), LatentProblem(data, 1.0)).message


@pytest.mark.parametrize("model", [(LEFT, np.nan * RIGHT), np.full(PROBLEM.data.shape, np.inf)])
def test_arrays_that_are_not_finite_have_diverged(model):
    assert solve(yielding(model), PROBLEM).status == "diverged"


def sweeps(problem, rng):
    """Block power iteration on the filled matrix, with factors that change in place."""
    data = problem.data
    left, right = np.zeros((data.shape[0], problem.max_rank)), rng.normal(size=(data.shape[1], problem.max_rank))
    while True:
        filled = left @ right.T
        filled[data.indices] = data.values
        left[:] = np.linalg.qr(filled @ right)[0]
        right[:] = filled.T @ left
        yield left, right


class AsLoop(Loop):
    needs_rank = True

    def train(self, problem, start, rng, report):
        for factors in sweeps(problem, rng):
            report(*factors)


class AsFit(Fit):
    needs_rank = True

    def fit(self, problem, rng, iterations):
        return next(factors for done, factors in enumerate(sweeps(problem, rng), 1) if done == iterations)


class AsGenerator(Solver):
    def iterate(self, problem, start, rng):
        return sweeps(problem, rng)


def test_a_loop_and_a_fit_give_the_generators_curve():
    problem, threads = type(PROBLEM)(PROBLEM.data, penalty=NoPenalty(), max_rank=2), threading.active_count()
    generator, loop, fit = (
        {row["iteration"]: row["objective"] for row in solve(each, problem, max_iter=10).trace}
        for each in (AsGenerator(), AsLoop(), AsFit(iterations=10))
    )
    assert loop == generator
    assert fit == {budget: generator[budget] for budget in (0, 1, 2, 4, 8, 10)}
    assert threading.active_count() == threads


def test_a_loop_meets_the_contract():
    declare(AsLoop, "as-loop", Scope(losses=("square",)))
    testing.check_solver(AsLoop())


def returning(*_):
    return LEFT, RIGHT


def returning_from_a_generator(*_):
    return LEFT, RIGHT
    yield


@pytest.mark.parametrize(
    ("base", "method", "body", "advice"),
    [
        (Solver, "iterate", returning, "Write `yield left, right`"),
        (Solver, "iterate", returning_from_a_generator, "Write `yield left, right`"),
        (Loop, "train", returning, "Call report(left, right)"),
        (Loop, "train", lambda *_: 1 / 0, "ZeroDivisionError"),
        (Fit, "fit", lambda *_: None, "return left, right"),
    ],
)
def test_a_mistake_says_what_to_write(base, method, body, advice):
    outcome = solve(type("Mistaken", (base,), {method: body, "__module__": __name__})(), PROBLEM)
    assert (outcome.status, advice in outcome.message) == ("failed", True)


def test_a_method_of_the_wrong_form_is_refused():
    class Mixed(Solver):
        def fit(self, problem, rng, iterations): ...

    with pytest.raises(InputError, match=r"lacks the method iterate.*a Fit has fit"):
        solver("mixed", NUCLEAR_MATRIX)(Mixed)


@pytest.fixture
def now(monkeypatch):
    """A clock that moves only when the test moves it."""
    seconds = [0.0]
    monkeypatch.setattr(clock, "time", types.SimpleNamespace(perf_counter=lambda: seconds[0], monotonic=time.monotonic))
    return seconds


def test_any_compiler_does_its_work_before_the_clock_starts(now):
    compiling = [100.0]

    class Compiled(SOLVERS["soft-impute"]):
        def iterate(self, problem, start, rng):
            for model in super().iterate(problem, start, rng):
                now[0] += 1 + (compiling.pop() if compiling else 0)
                yield model

    run = Solve(Compiled(), PROBLEM, Stop(max_iter=3), np.random.default_rng(0), warms_up=True)
    assert [row["seconds"] for row in run.run(PROBLEM.zero()).trace] == [0, 1, 2, 3]


def test_what_jax_compiles_within_a_run_is_off_the_clock(now, monkeypatch):
    listeners = []
    monitoring = types.SimpleNamespace(register_event_duration_secs_listener=listeners.append)
    monkeypatch.setitem(sys.modules, "jax", types.SimpleNamespace(monitoring=monitoring))
    clock._jax_compilations.cache_clear()

    class Traced(Fit):
        def fit(self, problem, rng, iterations):
            for seconds, lasted in (30, 20), (10, 40):  # the first lies within the second
                now[0] += seconds
                listeners[0]("/jax/core/compile/jaxpr_trace_duration", lasted, fun_name="step")
            now[0] += iterations
            return iterations * LEFT, RIGHT

    assert [row["seconds"] for row in solve(Traced(iterations=4), PROBLEM).trace] == [0, 1, 2, 4]
    clock._jax_compilations.cache_clear()
