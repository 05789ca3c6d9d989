"""What the tensor methods of fixed rank share."""

import math

import numpy as np
from numpy.random import Generator
from pydantic import PositiveInt

from mcbench.core.models.factored import Tucker
from mcbench.core.observed import Shape
from mcbench.core.problems.factored import FactoredProblem
from mcbench.errors import InputError
from mcbench.linalg.operators import Sparse
from mcbench.linalg.svd import power_svd
from mcbench.linalg.unfoldings import fold, unfolding, without
from mcbench.solvers.base import Scope, Solver

FACTORED = Scope(("factored",), losses=("square",), penalties=("none",))


class Multilinear(Solver):
    """A model with a rank for each mode."""

    needs_rank = True

    mode_ranks: tuple[PositiveInt | None, ...] | None = None  # a number replaces the grid's rank in its mode

    def ranks_of(self, problem: FactoredProblem) -> Shape:
        shape = problem.data.shape
        given = self.mode_ranks or (None,) * len(shape)
        if len(given) != len(shape):
            raise InputError(f"mode_ranks needs a rank or null for each of the {len(shape)} modes")
        return attainable(tuple(rank or problem.rank for rank in given), shape)


def attainable(ranks: Shape, shape: Shape) -> Shape:
    """No mode's rank exceeds its size, or the product of the others."""
    ranks = tuple(map(min, ranks, shape))
    return tuple(min(rank, math.prod(without(ranks, mode))) for mode, rank in enumerate(ranks))


def spectral_start(problem: FactoredProblem, ranks: Shape, rng: Generator) -> Tucker:
    """The truncated higher-order SVD of the zero-filled data, scaled to fit it. The longest mode is cut first."""
    data, lead = problem.data, problem.zero().lead
    sparse = Sparse(data.pattern(lead), data.values)
    found = power_svd(sparse, rng.standard_normal((sparse.shape[1], ranks[lead] + 5)), 4).select(slice(ranks[lead]))
    basis = np.linalg.qr(np.hstack([found.u, rng.standard_normal((len(found.u), ranks[lead] - found.rank))]))[0]
    factors, core = {lead: basis}, fold((sparse.T @ basis).T, lead, data.shape)
    for mode in set(range(len(ranks))) - {lead}:
        flat = unfolding(core, mode)
        factors[mode] = np.linalg.svd(flat, full_matrices=False)[0][:, : ranks[mode]]
        core = fold(factors[mode].T @ flat, mode, core.shape)
    x = Tucker(tuple(factors[mode] for mode in sorted(factors)), core)
    fitted = x.at(data)
    return Tucker(x.factors, core * (fitted @ data.values / (fitted @ fitted) if fitted.any() else 1))


def random_start(problem: FactoredProblem, ranks: Shape, rng: Generator) -> Tucker:
    """Random subspaces, with the data's projection on them as the core."""
    data = problem.data
    factors = tuple(np.linalg.qr(rng.standard_normal(size))[0] for size in zip(data.shape, ranks, strict=True))
    return Tucker(factors, Tucker(factors, np.zeros(ranks)).derivative(data, data.values).core)
