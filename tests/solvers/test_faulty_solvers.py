"""Every check in mcbench.testing rejects some solver."""

import numpy as np
import pytest

from mcbench import testing
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import SOLVERS


def constant(problem, value):
    height, width = problem.data.shape
    return LowRank.from_factors(np.full((height, 1), value), np.ones((width, 1)))


class Constant(SOLVERS["soft-impute"]):
    value: float

    def iterate(self, problem, start, rng):
        return [constant(problem, self.value)] * 5


class Unshrunk(SOLVERS["soft-impute"]):
    def iterate(self, problem, start, rng):
        return [LowRank.from_factors(problem.data.dense(), np.eye(problem.data.shape[1]))] * 5


class Scribbler(SOLVERS["soft-impute"]):
    def iterate(self, problem, start, rng):
        problem.data.values[0] += 1
        return super().iterate(problem, start, rng)


class Crashing(SOLVERS["soft-impute"]):
    def iterate(self, problem, start, rng):
        raise ZeroDivisionError


class Hasty(SOLVERS["lmafit"]):
    def iterate(self, problem, start, rng):
        yield next(super().iterate(problem, start, rng))


class Idle(SOLVERS["lmafit"]):
    def iterate(self, problem, start, rng):
        return [start] * 5


class Inflated(SOLVERS["hard-impute"]):
    def iterate(self, problem, start, rng):
        return [LowRank.from_factors(9 * problem.data.dense(), np.eye(problem.data.shape[1]))] * 5


FAULTS = [
    (testing.check_rank_zero, Idle(), "far from the data"),
    (testing.check_rank_zero, Inflated(), "far from zero"),
    (testing.check_iterates, Constant(value=0), "never left zero"),
    (testing.check_iterates, Scribbler(), "data changed"),
    (testing.check_rank_zero, Constant(value=300), "not zero on zero data"),
    (testing.check_rank_zero, Unshrunk(), "far from zero"),
    (testing.check_optimum, Crashing(), "failed"),
    (testing.check_recovery, Hasty(), "relative error"),
    (testing.check_solver, Constant(value=300), "not zero on zero data"),
]


@pytest.mark.parametrize(("check", "solver", "complaint"), FAULTS)
def test_a_fault_is_caught(check, solver, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check(solver) if check is testing.check_solver else check(solver, "matrix")


def test_no_check_is_left_out():
    assert {check.__name__ for check, _, _ in FAULTS} == {name for name in vars(testing) if name.startswith("check_")}
