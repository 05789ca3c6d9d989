"""Small problems, and cvxpy's answers to them."""

import cvxpy as cp
import numpy as np

from mcbench.core.losses import LOSSES
from mcbench.core.models.factored import Cp
from mcbench.core.observed import Observed
from mcbench.core.problems.base import MatrixProblem
from mcbench.solving.solve import Solve
from mcbench.solving.stop import Stop

LOSS_NAMES = ["square", "logistic", "squared-hinge"]


def noisy_entries(seed, shape=(14, 11), rank=2, observed=0.6, noise=0.3, signs=False):
    rng = np.random.default_rng(seed)
    full = rng.standard_normal((shape[0], rank)) @ rng.standard_normal((rank, shape[1]))
    full += noise * rng.standard_normal(shape)
    full = np.sign(full) if signs else full
    return Observed.from_dense(np.where(rng.random(shape) < observed, full, np.nan))


def small_problem(seed, loss="square", fraction=0.3, **options):
    problem = MatrixProblem(noisy_entries(seed, signs=loss != "square", **options), loss=LOSSES[loss]())
    return problem.at(fraction * problem.lambda_max)


def cvxpy_loss(name, fitted, values):
    if name == "square":
        return cp.sum_squares(fitted - values) / 2
    margins = cp.multiply(values, fitted)
    return cp.sum(cp.logistic(-margins)) if name == "logistic" else cp.sum_squares(cp.pos(1 - margins))


def cvxpy_optimum(problem):
    """The objective at cvxpy's solution: an upper bound on the optimum, and within about 1e-8 of it."""
    x = cp.Variable(problem.data.shape)
    loss = cvxpy_loss(problem.loss.name, x[problem.data.indices], problem.data.values)
    objective = loss + problem.lam * cp.normNuc(x)
    cp.Problem(cp.Minimize(objective)).solve(solver=cp.CLARABEL)
    return float(objective.value)


def solve(solver, problem, start=None, seed=0, **stop):
    """The harness's outcome; `.trace[-1]` has the objective, gap and rank."""
    start = problem.zero() if start is None else start
    return Solve(solver, problem, Stop(**stop), np.random.default_rng(seed)).run(start)


def tensor_entries(seed, shape=(5, 4, 3), rank=2, observed=0.7, noise=0.3, signs=False):
    rng = np.random.default_rng(seed)
    full = Cp(tuple(rng.standard_normal((side, rank)) for side in shape)).dense() + noise * rng.standard_normal(shape)
    return Observed.from_dense(np.where(rng.random(shape) < observed, np.sign(full) if signs else full, np.nan))


def cvxpy_tensor_optimum(problem):
    """Of a latent or overlapped problem, written out from the definitions of the norms."""
    data, is_latent = problem.data, problem.structure == "latent"
    cells = np.arange(np.prod(data.shape)).reshape(data.shape)
    shared = cp.Variable(cells.size)
    parts = {mode: cp.Variable(cells.size) if is_latent else shared for mode in problem.modes}
    norm = 0
    for mode, weight in problem.modes.items():
        flat = parts[mode][np.moveaxis(cells, mode, 0).ravel()]
        norm += weight * cp.normNuc(cp.reshape(flat, (data.shape[mode], -1), order="C"))
    fitted = (sum(parts.values()) if is_latent else shared)[cells[data.indices]]
    if problem.penalty.name == "exact-fit":
        posed = cp.Problem(cp.Minimize(norm / sum(problem.modes.values())), [fitted == data.values])
    else:
        posed = cp.Problem(cp.Minimize(cvxpy_loss(problem.loss.name, fitted, data.values) + problem.lam * norm))
    return float(posed.solve(solver=cp.CLARABEL))
