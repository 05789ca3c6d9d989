"""What the methods that hold X in factors share."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from mcbench.core.losses import Square
from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.svd import top_svd
from mcbench.linalg.tall import column_dots, scaled
from mcbench.solvers.base import Scope

FIXED_RANK = Scope(losses=("square",), penalties=("none",))

# A zero column is a stationary point, so no component starts below this share of the data's norm.
FLOOR = 0.01


def width_of(problem: MatrixProblem) -> int:
    """The most columns that a factor may have."""
    return min(*problem.data.shape, problem.max_rank or problem.data.shape[0])


def balanced(x: LowRank) -> Array:
    """[A; B] with X = A B', from an SVD. Half their squared norm is the nuclear norm of X."""
    return scaled(np.vstack([x.u, x.v]), np.sqrt(x.s))


def product_of(problem: MatrixProblem, stacked: Array) -> LowRank:
    """A B' from [A; B], which may be flattened."""
    rows, columns = problem.data.shape
    return LowRank.from_factors(*np.split(stacked.reshape(rows + columns, -1), [rows]))


def starting_factors(problem: MatrixProblem, start: LowRank, rng: Generator) -> Array:
    """[A; B] near `start`, with small random columns up to the full width."""
    start = start.select(slice(width_of(problem)))
    count = width_of(problem) - start.rank
    u, v = (rng.standard_normal((side, count)) / np.sqrt(side) for side in start.shape)
    x = start.join(LowRank(u, np.zeros(count), v).to(start.device))
    return balanced(LowRank(x.u, np.maximum(x.s, FLOOR * float(np.linalg.norm(problem.data.values))), x.v))


def spectral_guess(problem: MatrixProblem, rng: Generator) -> LowRank:
    """The truncated SVD of the zero-filled entries over the observed fraction."""
    data = problem.data
    found = top_svd(Sparse(data.pattern(), data.values / data.density), width_of(problem), rng)
    return found.with_values(found.s)


def ridge_objective(problem: MatrixProblem) -> Callable[[Array], tuple[float, Array]]:
    """loss(A B') + lambda (|A|^2 + |B|^2) / 2 and its gradient, as a function of the flattened [A; B]."""

    def value_and_gradient(flat: Array) -> tuple[float, Array]:
        x = product_of(problem, flat)
        if isinstance(problem.loss, Square):
            misfit = (residual := problem.residual(x)).frobenius() ** 2 / 2
        else:
            fitted = problem.fitted(x)
            misfit, residual = problem.misfit(fitted), Sparse(problem.data.pattern(), problem.residual_of(fitted))
        gradient = product_of(problem, whole := problem.lam * flat)
        gradient.u[:] -= residual @ x.v
        gradient.v[:] -= residual.T @ x.u
        return misfit + problem.lam / 2 * float(flat @ flat), whole

    return value_and_gradient


def pruned(problem: MatrixProblem, x: LowRank) -> LowRank:
    """An SVD without the components that a proximal step on its values would zero, which factors never do."""
    step = 1 / problem.loss.smoothness
    pull = column_dots(x.u, problem.residual(x) @ x.v)
    return x.select(problem.penalty.shrink(x.s + step * pull, problem.lam, step) > 0)
