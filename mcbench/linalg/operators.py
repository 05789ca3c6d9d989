"""Matrices that are multiplied by blocks and never formed."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.cpu import scattered
from mcbench.linalg.device import CPU, Device, device_of
from mcbench.linalg.pattern import Pattern, arrange


class Operator(ABC):
    """Operators add, so `x + residual` is sparse plus low rank."""

    # Makes numpy's scalars defer to __rmul__.
    __array_ufunc__ = None

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @property
    @abstractmethod
    def T(self) -> "Operator": ...

    @property
    def device(self) -> Device:
        """Where it takes its blocks."""
        return CPU

    @property
    def sparse_entries(self) -> int:
        """How many a product reads, if it has a sparse part."""
        return 0

    @abstractmethod
    def __matmul__(self, block: Array) -> Array:
        """The product with a two-dimensional block, as a new array."""

    @abstractmethod
    def dense(self) -> Array: ...

    def normal(self, block: Array) -> Array:
        """The product of the Gram matrix with a block."""
        return self.T @ (self @ block)

    def __add__(self, other: "Operator") -> "Operator":
        return Sum(self, other)


@dataclass(frozen=True, eq=False)
class Sum(Operator):
    first: Operator
    second: Operator

    @property
    def shape(self) -> tuple[int, int]:
        return self.first.shape

    @property
    def device(self) -> Device:
        return self.first.device

    @property
    def sparse_entries(self) -> int:
        return self.first.sparse_entries + self.second.sparse_entries

    @cached_property
    def T(self) -> "Sum":
        return Sum(self.first.T, self.second.T)

    def __matmul__(self, block: Array) -> Array:
        out = self.first @ block
        out += self.second @ block
        return out

    def dense(self) -> Array:
        return self.first.dense() + self.second.dense()


@dataclass(frozen=True, eq=False)
class Sparse(Operator):
    """`values` on a pattern, in its entry order."""

    pattern: Pattern
    values: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.pattern.shape

    @property
    def device(self) -> Device:
        return self.pattern.device

    @property
    def sparse_entries(self) -> int:
        return len(self.values)

    def to(self, device: Device) -> "Sparse":
        return Sparse(self.pattern.to(device), device.put(self.values))

    @cached_property
    def T(self) -> "Sparse":
        return Sparse(self.pattern.T, self.values)

    @cached_property
    def _values_by_row(self) -> Array:
        return arrange(self.values, self.pattern.by_row.order)

    def __matmul__(self, block: Array) -> Array:
        # For the transpose of sorted entries, scattering saves putting the values in another order.
        rows, width = self.pattern.by_row, block.shape[1]
        if self.device is CPU and rows.order is not None and width > 1:
            columns = self.pattern.by_column
            if columns.order is None and scattered.pays(columns, self.shape[0]):
                return scattered.transposed(columns, self.values, block, self.shape[0])
        return self.device.product(rows, self._values_by_row, block)

    def normal(self, block: Array) -> Array:
        if self.device is CPU and scattered.pays(self.pattern.by_row, self.shape[1]):
            return scattered.normal(self.pattern.by_row, self._values_by_row, block)
        return super().normal(block)

    def frobenius(self) -> float:
        column = self.values[:, None]
        return float(np.sqrt(self.device.inner(column, column)[0, 0]))

    def row_sums(self) -> Array:
        """As a column."""
        return self @ self.device.put(np.ones((self.shape[1], 1)))

    def __rmul__(self, factor: float) -> "Sparse":
        return self if factor == 1 else Sparse(self.pattern, factor * self.values)

    def dense(self) -> Array:
        array = self.device.put(np.zeros(self.shape))
        array[self.pattern.rows, self.pattern.columns] = self.values
        return array


@dataclass(frozen=True, eq=False)
class Dense(Operator):
    """An array, for methods that hold one and share the partial SVDs."""

    array: Array

    @property
    def shape(self) -> tuple[int, int]:
        return self.array.shape[0], self.array.shape[1]

    @property
    def device(self) -> Device:
        return device_of(self.array)

    @property
    def T(self) -> "Dense":
        return Dense(self.array.T)

    def __matmul__(self, block: Array) -> Array:
        return self.array @ block

    def dense(self) -> Array:
        return self.array
