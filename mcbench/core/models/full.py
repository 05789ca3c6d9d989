"""Models that are dense arrays."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self, runtime_checkable

import numpy as np

from mcbench.core.models.base import Model
from mcbench.core.observed import Indices, Shape
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import Device, device_of
from mcbench.linalg.gram import singular_values
from mcbench.linalg.unfoldings import unfolding


@dataclass(frozen=True, eq=False)
class Full:
    """Its ranks are the numerical ranks of its unfoldings."""

    array: Array

    @classmethod
    def zero(cls, shape: Shape, device: Device) -> Self:
        """It takes no memory, so that a solver that is too large can be skipped."""
        return cls(np.broadcast_to(device.put(np.zeros(1)), shape))

    @cached_property
    def spectra(self) -> list[Array]:
        """Each unfolding's singular values."""
        return [singular_values(unfolding(self.array, mode)) for mode in range(self.array.ndim)]

    @property
    def ranks(self) -> tuple[int, ...]:
        return tuple(int(np.count_nonzero(s)) for s in self.spectra)

    def to(self, device: Device) -> Self:
        return self if device is device_of(self.array) else type(self)(device.put(self.array))

    def predict(self, indices: Indices) -> Array:
        return self.array[indices]

    def canonical(self) -> Self:
        return self

    def dense(self) -> Array:
        return self.array


@runtime_checkable
class _Formable(Protocol):
    def dense(self) -> Array: ...


def every_entry(model: Model, shape: Shape) -> Array:
    if isinstance(model, _Formable):
        return model.dense()
    return model.predict(tuple(np.indices(shape, np.int32).reshape(-1, math.prod(shape)))).reshape(shape)
