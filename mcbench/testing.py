"""What every solver must do, as checks that raise an AssertionError. `check_solver` runs all that apply."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from mcbench.core.losses import LOSSES
from mcbench.core.models.base import Model
from mcbench.core.observed import Observed
from mcbench.core.penalties.base import PENALTIES
from mcbench.core.problems.base import STRUCTURES, MatrixProblem, Problem
from mcbench.core.problems.featured import FeaturedProblem
from mcbench.core.problems.one_class import OneClassProblem
from mcbench.core.problems.options import Parts
from mcbench.linalg.arrays import Array
from mcbench.solvers.base import SOLVERS, Rerun, Solver, iterates_of
from mcbench.solvers.yielded import SolverFault, as_model
from mcbench.solving.solve import Outcome, Solve
from mcbench.solving.stop import Stop

RANK = 2
NEAR = 1e-2  # the example's values are of the order of 1
SOUND = ("converged", "max_iter")


def example(
    solver: Solver, structure: str, *, loss: str = "square", noise: float = 0.3, transposed: bool = False
) -> tuple[Problem, Array]:
    """A small problem that the solver takes, and the array of rank `RANK` behind it."""
    kind, rng = STRUCTURES[structure], np.random.default_rng(0)
    shape = (24, 18) if issubclass(kind, MatrixProblem | FeaturedProblem) else (10, 9, 8)
    truth = np.zeros(shape)
    for _ in range(RANK):
        truth += np.prod(np.meshgrid(*map(rng.standard_normal, shape), indexing="ij"), axis=0)
    values = truth + noise * rng.standard_normal(shape)
    values = np.where(rng.random(shape) < 0.7, np.sign(values) if LOSSES[loss].needs_signs else values, np.nan)
    if transposed:
        truth, values = truth.T, values.T
    penalties = solver.solves.penalties or ("nuclear",)
    penalty = PENALTIES["nuclear" if "nuclear" in penalties else penalties[0]]()
    problem = kind(Observed.from_dense(values), loss=LOSSES[loss](), penalty=penalty)
    if isinstance(problem, FeaturedProblem):
        problem = replace(problem, parts=Parts(offsets=2, count_weight=0.5, row_pattern=0.3, column_pattern=0.3))
    return _at(solver, problem, 0.3), truth


def _at(solver: Solver, problem: Problem, fraction: float, rank: int = RANK) -> Problem:
    lam = fraction * problem.lambda_max if problem.penalty.has_lambda else 0.0
    return problem.at(lam, rank if solver.needs_rank else None)


def _everywhere(model: Model, problem: Problem) -> Array:
    cells = np.indices(problem.data.shape, np.int32).reshape(len(problem.data.shape), -1)
    return model.predict(tuple(cells)).reshape(problem.data.shape)


def _models(solver: Solver, problem: Problem, start: Model) -> Iterator[Model]:
    try:
        for iteration, yielded in enumerate(iterates_of(solver, problem, start, np.random.default_rng(1)), 1):
            yield as_model(yielded.model if isinstance(yielded, Rerun) else yielded, start, problem.data, iteration)
    except SolverFault as fault:
        raise AssertionError(str(fault)) from None


def _first_iterates(solver: Solver, problem: Problem, start: Model) -> tuple[list[Array], Model]:
    """Checks that they are finite, and that nothing which the caller holds is changed."""
    data, before = copy.deepcopy(problem.data), _everywhere(start, problem)
    models, arrays = [start], [before]
    for model in islice(_models(solver, problem, start), 3):
        models.append(model)
        arrays.append(_everywhere(model, problem))
    for model, array in zip(models, arrays, strict=True):
        assert np.isfinite(array).all(), "a model is not finite"
        assert_array_equal(_everywhere(model, problem), array, "the start or a yielded model was changed")
        assert_allclose(_everywhere(model.canonical(), problem), array, atol=1e-4, err_msg="its canonical form differs")
    assert_array_equal([problem.data.values, *problem.data.indices], [data.values, *data.indices], "data changed")
    return arrays[1:], models[-1].canonical()


def _solve(solver: Solver, problem: Problem, start: Model, stop: Stop, optimum: float | None = None) -> Outcome:
    outcome = Solve(solver, problem, stop, np.random.default_rng(1), optimum=optimum).run(start)
    assert outcome.status in SOUND, f"{outcome.status}: {outcome.message}"
    return outcome


def check_solver(solver: Solver, tolerance: float = 1e-5) -> None:
    """The whole contract. `tolerance` is on the objective, where the optimum can be certified."""
    for structure in solver.solves.structures:
        check_iterates(solver, structure)
        check_rank_zero(solver, structure)
        if is_certified(solver, structure):
            for loss in solver.solves.losses or LOSSES.entries:
                if not solver.solves.refusal(structure, loss, "nuclear"):
                    check_optimum(solver, structure, loss, tolerance)
        if solver.needs_rank:
            check_recovery(solver, structure)


def is_certified(solver: Solver, structure: str) -> bool:
    problem, _ = example(solver, structure)
    return problem.at(problem.lam).has_dual


def check_iterates(solver: Solver, structure: str) -> None:
    """It moves from zero on tall and wide data, repeats itself given a seed, and takes a warm start."""
    for transposed in False, True:
        problem, _ = example(solver, structure, transposed=transposed)
        arrays, last = _first_iterates(solver, problem, problem.zero())
        assert np.any(arrays), "it never left zero"
    assert_array_equal(_first_iterates(solver, problem, problem.zero())[0], arrays, "one seed gave two results")
    _first_iterates(solver, _at(solver, problem, 0.2), last)


def check_rank_zero(solver: Solver, structure: str) -> None:
    """It fits data that is all zero, and heads for zero at a lambda whose solution is zero, or else for the data."""
    problem, _ = example(solver, structure)
    blank = replace(problem, data=problem.data.with_values(np.zeros(len(problem.data))))
    assert _comes_to(solver, blank, lambda x: np.abs(x.predict(blank.data.indices)).max() <= NEAR), (
        "not zero on zero data"
    )
    steep = _at(solver, problem, 2.0)
    if steep.penalty.has_lambda and not steep.interpolates:
        # A subgradient method only hovers about zero. Fitting the data would cost at least four times the optimum.
        ceiling = 2 * steep.objective(steep.zero())
        assert _comes_to(solver, steep, lambda x: steep.objective(x) <= ceiling), "far from zero above lambda_max"
    elif not isinstance(problem, OneClassProblem):  # where a rival's scores only order the columns
        ceiling = problem.misfit_at_zero / 2
        assert _comes_to(solver, problem, lambda x: problem.misfit(problem.fitted(x)) <= ceiling), "far from the data"


def _comes_to(solver: Solver, problem: Problem, is_right: Callable[[Model], bool]) -> bool:
    """Whether its third iterate or a later one is right, or else its last."""
    _, third = _first_iterates(solver, problem, problem.zero())
    later = islice(_models(solver, problem, problem.zero()), 3, 300)
    return is_right(third) or any(is_right(x.canonical()) for x in later)


def check_optimum(solver: Solver, structure: str, loss: str = "square", tolerance: float = 1e-5) -> None:
    """For a nuclear-norm problem with a dual: it reaches the certified optimum from zero, and from a warm start."""
    problem, _ = example(solver, structure, loss=loss)
    reference = SOLVERS["ais-impute"]()
    reference = solver if reference.solves.refusal(structure, loss, "nuclear") else reference
    start = problem.zero()
    for fraction in 0.5, 0.25:
        posed = _at(solver, problem, fraction, rank=min(problem.data.shape))
        optimum = _optimum(reference, structure, loss, fraction, tolerance / 10)
        outcome = _solve(solver, posed, start, Stop(suboptimality=tolerance, max_iter=5000), optimum)
        excess = outcome.trace[-1]["objective"] / optimum - 1
        assert -1e-12 <= excess <= tolerance, f"{excess:.2g} over the optimum at {fraction} of lambda_max"
        start = outcome.model


@cache
def _optimum(solver: Solver, structure: str, loss: str, fraction: float, gap: float) -> float:
    """A lower bound, whichever solver found it."""
    problem, _ = example(solver, structure, loss=loss)
    return _solve(solver, problem.at(fraction * problem.lambda_max), problem.zero(), Stop(gap=gap)).lower_bound


def check_recovery(solver: Solver, structure: str, tolerance: float = 1e-3) -> None:
    """For a method with a fixed rank: given the true one and no noise, it finds the hidden entries."""
    problem, truth = example(solver, structure, noise=0)
    problem = _at(solver, problem, tolerance / 100)
    model = _solve(solver, problem, problem.zero(), Stop(residual=tolerance / 10)).model
    error = np.linalg.norm(_everywhere(model, problem) - truth) / np.linalg.norm(truth)
    assert error <= tolerance, f"the relative error is {error:.2g}"
