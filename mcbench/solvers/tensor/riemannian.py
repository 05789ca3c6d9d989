"""Conjugate gradients on Tucker tensors of fixed rank. `geomcg` and `tucker-rp` each give it a geometry.

A tangent vector is a change of each factor and of the core, so it is held as a `Tucker` too.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.models.factored import Tucker
from mcbench.core.problems.factored import FactoredProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.unfoldings import unfolding
from mcbench.solvers.tensor.fixed_rank import Multilinear, random_start, spectral_start

ARMIJO = 1e-4


class RiemannianCg(Multilinear):
    init: Literal["svd", "random"] = "svd"

    @abstractmethod
    def tangent(self, x: Tucker, change: Tucker) -> Tucker:
        """The change with its factors projected on the tangent space."""

    @abstractmethod
    def transport(self, x: Tucker, vector: Tucker, to: Tucker) -> Tucker: ...

    @abstractmethod
    def retract(self, x: Tucker, vector: Tucker, step: float) -> Tucker: ...

    def iterate(self, problem: FactoredProblem, start: Model, rng: Generator) -> Iterator[Tucker]:
        data = problem.data
        x = (spectral_start if self.init == "svd" else random_start)(problem, self.ranks_of(problem), rng)
        fitted = x.at(data)
        direction = descent = self.tangent(x, raised(x, x.derivative(data, problem.residual_of(fitted))))
        yield x
        while (squared := metric(x, descent, descent)) > 0:
            if (slope := metric(x, descent, direction)) <= 0:
                direction, slope = descent, squared
            change, misfit = ambient(x, direction).at(data), problem.misfit(fitted)
            for step in slope / (change @ change) * 0.5 ** np.arange(20):
                moved = self.retract(x, direction, step)
                if problem.misfit(fitted := moved.at(data)) <= misfit - ARMIJO * step * slope:
                    break
            else:
                return
            descent_before, direction = (self.transport(x, vector, moved) for vector in (descent, direction))
            x = moved
            descent = self.tangent(x, raised(x, x.derivative(data, problem.residual_of(fitted))))
            beta = max(metric(x, descent, added(descent, -1.0, descent_before)) / squared, 0.0)
            direction = added(descent, beta, direction)
            yield x


def grams(x: Tucker) -> list[Array]:
    """The core's Gram matrix in each mode."""
    return [(flat := unfolding(x.core, mode)) @ flat.T for mode in range(x.core.ndim)]


def metric(x: Tucker, first: Tucker, second: Tucker) -> float:
    factors = sum(np.vdot(a @ gram, b) for a, b, gram in zip(first.factors, second.factors, grams(x), strict=True))
    return float(factors + np.vdot(first.core, second.core))


def raised(x: Tucker, derivative: Tucker) -> Tucker:
    """A derivative as a gradient in that metric."""
    pairs = zip(derivative.factors, grams(x), strict=True)
    return Tucker(tuple(factor @ np.linalg.pinv(gram, hermitian=True) for factor, gram in pairs), derivative.core)


def added(first: Tucker, weight: float, second: Tucker) -> Tucker:
    pairs = zip(first.factors, second.factors, strict=True)
    return Tucker(tuple(a + weight * b for a, b in pairs), first.core + weight * second.core)


def ambient(x: Tucker, vector: Tucker) -> Tucker:
    """The tensor by which the vector changes x, to first order. Its ranks are twice those of x."""
    core, own = np.zeros([2 * rank for rank in x.ranks]), tuple(slice(rank) for rank in x.ranks)
    core[own] = vector.core
    for mode, rank in enumerate(x.ranks):
        core[*own[:mode], rank:, *own[mode + 1 :]] = x.core
    return Tucker(tuple(map(np.hstack, zip(x.factors, vector.factors, strict=True))), core)
