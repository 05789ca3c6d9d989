"""Tucker and CP models.

Each is evaluated as a low-rank matrix, its unfolding along the longest mode. So it runs on the matrix kernels,
and takes the memory of one cross-section of the tensor for each unit of rank.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Self

import numpy as np
from scipy.linalg import khatri_rao

from mcbench.core.models.base import Latent
from mcbench.core.observed import Indices, Observed, Shape, unfold
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import device_of
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.unfoldings import fold, mode_products, unfolding


@dataclass(frozen=True, eq=False)
class Factored(ABC):
    factors: tuple[Array, ...]

    @property
    def shape(self) -> Shape:
        return tuple(map(len, self.factors))

    @property
    def lead(self) -> int:
        return int(np.argmax(self.shape))

    @property
    def others(self) -> dict[int, Array]:
        return {mode: factor for mode, factor in enumerate(self.factors) if mode != self.lead}

    @property
    @abstractmethod
    def ranks(self) -> tuple[int, ...]: ...

    @abstractmethod
    def _right(self) -> Array:
        """What the leading factor is multiplied by."""

    @cached_property
    def unfolded(self) -> LowRank:
        return LowRank.from_factors(self.factors[self.lead], self._right())

    def predict(self, indices: Indices) -> Array:
        return self.unfolded.to(device_of(indices[0])).at(unfold(self.shape, indices, self.lead))

    def at(self, data: Observed) -> Array:
        return self.unfolded.to(data.device).at(data.pattern(self.lead))

    def canonical(self) -> Self:
        return self

    def dense(self) -> Array:
        return fold(self.unfolded.dense(), self.lead, self.shape)

    def latent(self) -> Latent:
        return Latent(self.shape, {self.lead: self.unfolded})

    def _contract(self, data: Observed, values: Array) -> tuple[Array, Array]:
        """For `values` on the observed entries: the leading factor's derivative, and their product with it."""
        sparse = Sparse(data.pattern(self.lead), values)
        return sparse @ self.unfolded.v, fold((sparse.T @ self.unfolded.u).T, self.lead, self.shape)


@dataclass(frozen=True, eq=False)
class Cp(Factored):
    """The sum of the outer products of the factors' columns."""

    @property
    def ranks(self) -> tuple[int, ...]:
        return (self.factors[0].shape[1],)

    def _right(self) -> Array:
        return np.asarray(reduce(khatri_rao, self.others.values()))

    def derivative(self, data: Observed, values: Array) -> "Cp":
        """The gradient of <model, values> in each factor."""
        leading, contracted = self._contract(data, values)
        factors = {self.lead: leading}
        for mode in self.others:
            # The leading mode's axis now counts components.
            rest = [
                item for other, factor in self.others.items() if other != mode for item in (factor, [other, self.lead])
            ]
            factors[mode] = np.einsum(contracted, list(range(contracted.ndim)), *rest, [mode, self.lead])
        return Cp(tuple(factors[mode] for mode in sorted(factors)))


@dataclass(frozen=True, eq=False)
class Tucker(Factored):
    """The core, multiplied in each mode by that mode's factor."""

    core: Array

    @property
    def ranks(self) -> tuple[int, ...]:
        return tuple(self.core.shape)

    def truncated(self, ranks: Shape) -> "Tucker":
        """The truncated higher-order SVD, whose factors are orthonormal."""
        bases, weights = zip(*map(np.linalg.qr, self.factors), strict=True)
        core, factors = mode_products(self.core, dict(enumerate(weights))), []
        for mode, rank in enumerate(ranks):
            flat = unfolding(core, mode)
            leading = np.linalg.eigh(flat @ flat.T)[1][:, ::-1][:, :rank]
            core = mode_products(core, {mode: leading.T})
            factors.append(bases[mode] @ leading)
        return Tucker(tuple(factors), core)

    def _right(self) -> Array:
        return unfolding(mode_products(self.core, self.others), self.lead).T

    def derivative(self, data: Observed, values: Array) -> "Tucker":
        """The gradient of <model, values> in each factor and in the core."""
        leading, contracted = self._contract(data, values)
        factors = {self.lead: leading}
        for mode in self.others:
            rest = mode_products(contracted, {other: u.T for other, u in self.others.items() if other != mode})
            factors[mode] = unfolding(rest, mode) @ unfolding(self.core, mode).T
        core = mode_products(rest, {mode: self.factors[mode].T})
        return Tucker(tuple(factors[mode] for mode in sorted(factors)), core)
