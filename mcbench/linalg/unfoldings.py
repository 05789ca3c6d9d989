"""Tensors as matrices. An unfolding's columns run through the other modes in C order."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import Device, device_of, on_host
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator
from mcbench.linalg.tall import inner, scaled, times


def without(shape: tuple[int, ...], *modes: int) -> tuple[int, ...]:
    return tuple(size for mode, size in enumerate(shape) if mode not in modes)


def unfolding(tensor: Array, mode: int) -> Array:
    return np.moveaxis(tensor, mode, 0).reshape(tensor.shape[mode], math.prod(without(tensor.shape, mode)))


def fold(matrix: Array, mode: int, shape: tuple[int, ...]) -> Array:
    """The inverse of `unfolding`, as a view. The matrix's rows decide the size of `mode`."""
    return np.moveaxis(matrix.reshape(len(matrix), *without(shape, mode)), 0, mode)


def mode_products(tensor: Array, matrices: Mapping[int, Array]) -> Array:
    """The tensor with each of these modes multiplied by its matrix."""
    # Those that shrink it most go first.
    for mode in sorted(matrices, key=lambda mode: len(matrices[mode]) / max(tensor.shape[mode], 1)):
        tensor = fold(matrices[mode] @ unfolding(tensor, mode), mode, tensor.shape)
    return tensor


def unfolded_sum(parts: Mapping[int, LowRank], shape: tuple[int, ...], mode: int) -> Operator:
    """One unfolding of a sum of tensors, each of which is given as its own mode's unfolding."""
    terms = (part if own == mode else _refolded(part, shape, own, mode) for own, part in parts.items())
    return reduce(add, terms)


def inner_product(first: Mapping[int, LowRank], second: Mapping[int, LowRank], shape: tuple[int, ...]) -> float:
    """Of two such sums."""
    products = (
        np.vdot(scaled(x.u, x.s), unfolded_sum(second, shape, mode) @ x.v) for mode, x in first.items() if x.rank
    )
    return float(sum(products))


def _refolded(part: LowRank, shape: tuple[int, ...], own: int, mode: int) -> "Refolded":
    before = math.prod(without(shape[:own], mode))
    after = math.prod(without(shape, own, mode)) // before
    return Refolded(unfolding(fold(part.v.T, own, shape), mode), scaled(part.u, part.s), before, after)


@dataclass(frozen=True, eq=False)
class Refolded(Operator):
    """A low-rank unfolding u v', seen along another mode: TCNR's Proposition 3.2, for any order.

    It is `rows` (I x u' x I), where `rows` holds the entries of v, x is the Kronecker product, and the identities
    have the sizes `before` and `after`. Nothing of the tensor's size is formed.
    """

    rows: Array
    u: Array
    before: int
    after: int
    transposed: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        height, width = len(self.rows), self.before * len(self.u) * self.after
        return (width, height) if self.transposed else (height, width)

    @property
    def device(self) -> Device:
        return device_of(self.u)

    @cached_property
    def T(self) -> "Refolded":
        return Refolded(self.rows, self.u, self.before, self.after, not self.transposed)

    def __matmul__(self, block: Array) -> Array:
        if self.transposed:
            return self._kronecker(self.u, self.device.put(inner(self.rows, block)))
        return times(self.rows, on_host(self._kronecker(self.u.T, block)))

    def _kronecker(self, matrix: Array, block: Array) -> Array:
        (height, width), columns = matrix.shape, block.shape[1]
        product = matrix @ block.reshape(self.before, width, self.after * columns)
        return product.reshape(self.before * height * self.after, columns)

    def dense(self) -> Array:
        array = self._kronecker(self.u, self.rows.T)
        return array if self.transposed else array.T
