"""Every registered solver, with its default options, against mcbench.testing."""

import numpy as np
import pytest

from mcbench import testing
from mcbench.core.losses import LOSSES
from mcbench.solvers.base import SOLVERS
from mcbench.solvers.peers.outside import Peer

# Outside programs that show no iterates have tests of their own.
INSTALLED = [
    kind()
    for name, kind in SOLVERS.entries.items()
    if not SOLVERS.is_from_file(name) and not issubclass(kind, Peer) and not kind().missing()
]
CASES = [(solver, structure) for solver in INSTALLED for structure in solver.solves.structures]
# A stochastic subgradient method converges as one over the root of its steps, and Frank-Wolfe as one over them.
TOLERANCES = {"ssgd": 1e-2, "ffw": 1e-2}


def name_of(value):
    return getattr(value, "name", value)


@pytest.mark.parametrize(("solver", "structure"), CASES, ids=name_of)
def test_iterates(solver, structure):
    testing.check_iterates(solver, structure)


@pytest.mark.parametrize(("solver", "structure"), CASES, ids=name_of)
def test_rank_zero(solver, structure):
    testing.check_rank_zero(solver, structure)


@pytest.mark.parametrize(
    ("solver", "structure", "loss"),
    [
        (*case, loss)
        for case in CASES
        if testing.is_certified(*case)
        for loss in case[0].solves.losses or LOSSES.entries
        if not case[0].solves.refusal(case[1], loss, "nuclear")
    ],
    ids=name_of,
)
def test_reaches_the_certified_optimum(solver, structure, loss):
    testing.check_optimum(solver, structure, loss, TOLERANCES.get(solver.name, 1e-5))


@pytest.mark.parametrize(("solver", "structure"), [case for case in CASES if case[0].needs_rank], ids=name_of)
def test_a_fixed_rank_recovers_noiseless_data(solver, structure):
    testing.check_recovery(solver, structure)


class Vandal(SOLVERS["soft-impute"]):
    def iterate(self, problem, start, rng):
        for model in super().iterate(problem, start, rng):
            yield model
            model.s[:] /= 2


class Unseeded(SOLVERS["ssgd"]):
    def iterate(self, problem, start, rng):
        return super().iterate(problem, start, np.random.default_rng())


class Timid(SOLVERS["ais-impute"]):
    def iterate(self, problem, start, rng):
        yield next(super().iterate(problem, start, rng))


@pytest.mark.parametrize(
    ("solver", "check", "complaint"),
    [
        (Vandal(), testing.check_iterates, "was changed"),
        (Unseeded(), testing.check_iterates, "two results"),
        (Timid(), testing.check_optimum, "over the optimum"),
    ],
)
def test_the_checks_catch_a_faulty_solver(solver, check, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check(solver, "matrix")
