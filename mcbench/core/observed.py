"""The known entries of a matrix or tensor."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mcbench.errors import InputError
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import Device, device_of
from mcbench.linalg.operators import Sparse
from mcbench.linalg.pattern import Pattern, arrange, group

Shape = tuple[int, ...]
Indices = tuple[Array, ...]

MAX_INDEX = 2**31 - 1


def unfold(shape: Shape, indices: Indices, mode: int) -> Pattern:
    """The positions in the unfolding `np.moveaxis(x, mode, 0).reshape(shape[mode], -1)`."""
    others = [other for other in range(len(shape)) if other != mode]
    width = math.prod(shape[other] for other in others)
    if width > MAX_INDEX:
        raise InputError(f"mode {mode + 1} unfolds to {width:,} columns, too many; give it a weight of 0")
    columns = indices[others[0]]
    for other in others[1:]:
        columns = columns * np.int32(shape[other]) + indices[other]
    return Pattern((shape[mode], width), indices[mode], columns)


@dataclass(frozen=True, eq=False)
class Observed:
    """Entry e has the value `values[e]` at `indices[0][e], indices[1][e], ...`. A stored zero is known."""

    shape: Shape
    indices: Indices
    values: Array
    _patterns: dict[int, Pattern] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, shape: Sequence[int], indices: Sequence[Array], values: Array) -> "Observed":
        """Check the entries, which the kernels trust from here on. float32 values stay float32."""
        if len(shape) < 2 or len(indices) != len(shape) or any(len(i) != len(values) for i in indices):
            raise InputError("entries need an index in each of two or more modes, and a value")
        if max(*shape, len(values)) > MAX_INDEX:
            raise InputError(f"a mode's size and the number of entries are limited to {MAX_INDEX:,}")
        for size, index in zip(shape, indices, strict=True):
            if len(index) and not 0 <= index.min() <= index.max() < size:
                raise InputError(f"an index lies outside the shape {tuple(shape)}")
        if not np.isfinite(values).all():
            raise InputError("observed values must be finite")
        return cls(
            tuple(int(size) for size in shape),
            tuple(np.ascontiguousarray(index, np.int32) for index in indices),
            np.ascontiguousarray(values, np.float32 if values.dtype == np.float32 else np.float64),
        )

    @classmethod
    def from_dense(cls, array: Array) -> "Observed":
        """The entries of `array` that are not NaN."""
        indices = np.nonzero(~np.isnan(array))
        return cls.of(array.shape, indices, array[indices])

    def __len__(self) -> int:
        return len(self.values)

    @property
    def density(self) -> float:
        """The fraction of the cells that are known."""
        return len(self) / math.prod(self.shape)

    @property
    def device(self) -> Device:
        return device_of(self.values)

    def to(self, device: Device) -> "Observed":
        if device is self.device:
            return self
        return Observed(self.shape, tuple(map(device.put, self.indices)), device.put(self.values))

    def means(self, mode: int) -> Array:
        """Of a matrix's rows or columns; zero for one with no entry."""
        pattern = self.pattern().T if mode else self.pattern()
        return Sparse(pattern, self.values).row_sums()[:, 0] / np.maximum(pattern.by_row.counts, 1)

    def pattern(self, mode: int = 0) -> Pattern:
        if mode not in self._patterns:
            self._patterns[mode] = unfold(self.shape, self.indices, mode)
        return self._patterns[mode]

    def with_values(self, values: Array) -> "Observed":
        return replace(self, values=values)

    def subset(self, chosen: Array) -> "Observed":
        """The entries that a mask or a list of entry numbers picks."""
        return Observed(self.shape, tuple(index[chosen] for index in self.indices), self.values[chosen])

    def sorted(self) -> "Observed":
        """The same entries in index order, which the kernels run through fastest."""
        indices, values = self.indices, self.values
        for mode in reversed(range(len(self.shape))):
            _, order = group(indices[mode], self.shape[mode])
            indices, values = tuple(arrange(index, order) for index in indices), arrange(values, order)
        return Observed(self.shape, indices, values)

    def dense(self, fill: float = 0.0) -> Array:
        array = np.full_like(self.values, fill, np.float64, shape=self.shape)
        array[self.indices] = self.values
        return array
