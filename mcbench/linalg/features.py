"""A sparse matrix of features for the rows of another."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike
from scipy.sparse.linalg import LinearOperator, cg

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, Device, beside, on_host
from mcbench.linalg.operators import Operator, Sparse
from mcbench.linalg.tall import rowwise

CONSTANT_STEPS = 8


@dataclass(frozen=True, eq=False)
class Features:
    """F = [diag(own), C]: each row has a feature of its own, and C holds those that rows share.

    C is a row of blocks diag(scale) S, so that a block can be the data's own pattern and cost no memory.
    """

    own: Array
    blocks: tuple[tuple[Array, Sparse], ...] = ()
    _constants: dict[DTypeLike, Array] = field(default_factory=dict, repr=False)  # for each solve along a path

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.own), len(self.own) + sum(sparse.shape[1] for _, sparse in self.blocks)

    def to(self, device: Device) -> "Features":
        return Features(
            device.put(self.own), tuple((device.put(scale), part.to(device)) for scale, part in self.blocks)
        )

    def lift(self, weights: Array) -> Array:
        """F @ weights."""
        rows = len(self.own)
        own, spread = self.own.astype(weights.dtype)[:, None], self.spread(weights[rows:])
        return rowwise(lambda own, weights, spread: own * weights + spread, own, weights[:rows], spread)

    def pull(self, block: Array) -> Array:
        """F' @ block."""
        return np.vstack([_scaled(self.own, block), self.collect(block)])

    def spread(self, weights: Array) -> Array:
        """C @ weights."""
        parts, first = [], 0
        for scale, sparse in self.blocks:
            part = sparse @ weights[first : first + sparse.shape[1]]
            parts.append(_scaled(scale, part, out=part))
            first += sparse.shape[1]
        return sum(parts[1:], parts[0]) if parts else np.zeros_like(weights, shape=(len(self.own), weights.shape[1]))

    def collect(self, block: Array) -> Array:
        """C' @ block."""
        parts = [sparse.T @ _scaled(scale, block) for scale, sparse in self.blocks]
        return parts[0] if len(parts) == 1 else np.vstack([block[:0], *parts])

    def constant(self, dtype: DTypeLike) -> Array:
        """A column of small weights that F takes to ones."""
        if dtype not in self._constants:
            self._constants[dtype] = self._constant(dtype)
        return self._constants[dtype]

    def _constant(self, dtype: DTypeLike) -> Array:
        size, own = self.shape[1] - len(self.own), self.own.astype(dtype)[:, None]

        def normal(shared: Array) -> Array:
            return shared + on_host(self.collect(self.spread(beside(shared[:, None], own)) / own**2)[:, 0])

        operator = LinearOperator((size, size), normal, dtype=dtype)
        shared = beside(cg(operator, on_host(self.collect(own**-2)[:, 0]), maxiter=CONSTANT_STEPS)[0][:, None], own)
        return np.vstack([(1 - self.spread(shared)) / own, shared])

    @cached_property
    def squared(self) -> "Features":
        """Entry by entry."""
        blocks = tuple((scale**2, Sparse(sparse.pattern, sparse.values**2)) for scale, sparse in self.blocks)
        return Features(self.own**2, blocks)


def _scaled(scale: Array, block: Array, out: Array | None = None) -> Array:
    return rowwise(np.multiply, block, scale.astype(block.dtype, copy=False)[:, None], out=out)


@dataclass(frozen=True, eq=False)
class Pulled(Operator):
    """F' S G."""

    left: Features
    middle: Operator
    right: Features

    @property
    def shape(self) -> tuple[int, int]:
        return self.left.shape[1], self.right.shape[1]

    @property
    def device(self) -> Device:
        return self.middle.device

    @cached_property
    def T(self) -> "Pulled":
        return Pulled(self.right, self.middle.T, self.left)

    def __matmul__(self, block: Array) -> Array:
        return self.left.pull(self.middle @ self.right.lift(block))

    def dense(self) -> Array:
        return self.T.dense().T if self.shape[0] < self.shape[1] else self @ self.device.put(np.eye(self.shape[1]))


def identity(size: int, device: Device = CPU) -> Features:
    return Features(device.put(np.ones(size)))
