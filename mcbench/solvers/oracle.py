from collections.abc import Iterator
from typing import Self

import numpy as np
from numpy.random import Generator
from scipy.sparse.linalg import LinearOperator, lsqr

from mcbench.core.models.base import Model
from mcbench.core.models.factored import Cp, Tucker
from mcbench.core.observed import Observed
from mcbench.core.problems.base import MatrixProblem, Problem
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import Scope, Solver, solver

TOLERANCE = 1e-10
MOST_STEPS = 5000


@solver("oracle", solves=Scope(("matrix", "factored"), losses=("square",), penalties=("none",)))
class Oracle(Solver):
    """No rival, but a limit: least squares in the tangent space of the true subspaces, which it is told."""

    _truth: Tucker | None = None

    def knowing(self, truth: Model | None) -> Self:
        told = self.model_copy()
        told._truth = _as_tucker(truth)
        return told

    def missing(self) -> str | None:
        return None if self._truth else "needs generated data of low rank, with `normalize: none`"

    def iterate(self, problem: Problem, start: Model, rng: Generator) -> Iterator[Model]:
        assert self._truth
        x = _fit_tangent(self._truth, problem.data)
        yield LowRank.from_factors(x.factors[0] @ x.core, x.factors[1]) if isinstance(problem, MatrixProblem) else x


def _as_tucker(truth: Model | None) -> Tucker | None:
    """With orthonormal factors."""
    if isinstance(truth, LowRank):
        truth = Cp((truth.u * truth.s, truth.v))
    if isinstance(truth, Cp):
        core = np.zeros(truth.ranks * len(truth.shape))
        np.fill_diagonal(core, 1)
        truth = Tucker(truth.factors, core)
    return truth.truncated(tuple(map(min, truth.ranks, truth.shape))) if isinstance(truth, Tucker) else None


def _fit_tangent(truth: Tucker, data: Observed) -> Tucker:
    parts = [truth.core, *truth.factors]
    ends = np.cumsum([part.size for part in parts])

    def tangent(flat: Array) -> Tucker:
        """The truth with its core replaced, plus the truth with each factor in turn replaced."""
        core, *factors = (own.reshape(part.shape) for own, part in zip(np.split(flat, ends[:-1]), parts, strict=True))
        wide = np.zeros([2 * rank for rank in truth.ranks])
        true = [slice(rank) for rank in truth.ranks]
        wide[tuple(true)] = core
        for mode, rank in enumerate(truth.ranks):
            wide[(*true[:mode], slice(rank, None), *true[mode + 1 :])] = truth.core
        return Tucker(tuple(map(np.hstack, zip(truth.factors, factors, strict=True))), wide)

    def adjoint(values: Array) -> Array:
        gradient = truth.derivative(data, values)
        return np.concatenate([part.ravel() for part in (gradient.core, *gradient.factors)])

    design = LinearOperator((len(data), ends[-1]), lambda flat: tangent(flat).at(data), adjoint, dtype=float)
    return tangent(lsqr(design, data.values, atol=TOLERANCE, btol=TOLERANCE, iter_lim=MOST_STEPS)[0])
