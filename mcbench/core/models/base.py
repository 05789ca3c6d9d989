"""What a solver yields. `LowRank`, the model of a matrix, is in `linalg`."""

from dataclasses import dataclass
from functools import reduce
from operator import iadd
from typing import Protocol, Self

from mcbench.core.observed import Indices, Observed, Shape, unfold
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import Device, zeros
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.unfoldings import fold


class Model(Protocol):
    @property
    def ranks(self) -> tuple[int, ...]: ...

    def predict(self, indices: Indices) -> Array:
        """The model's entries at the indices."""

    def canonical(self) -> Self:
        """The same model in float64, in the form that its ranks and norms are read from."""


@dataclass(frozen=True, eq=False)
class Latent:
    """A sum of tensors, each held as the low-rank unfolding along its own mode."""

    shape: Shape
    parts: dict[int, LowRank]

    @property
    def ranks(self) -> tuple[int, ...]:
        return tuple(part.rank for part in self.parts.values())

    @property
    def device(self) -> Device:
        return next(iter(self.parts.values())).device

    def to(self, device: Device) -> "Latent":
        return Latent(self.shape, {mode: part.to(device) for mode, part in self.parts.items()})

    def predict(self, indices: Indices) -> Array:
        indices = tuple(map(self.device.put, indices))
        return reduce(iadd, (part.at(unfold(self.shape, indices, mode)) for mode, part in self.parts.items()))

    def at(self, data: Observed) -> Array:
        """`predict` at the data's entries, through its stored patterns."""
        return reduce(iadd, (part.at(data.pattern(mode)) for mode, part in self.parts.items()))

    def dense(self) -> Array:
        total = zeros(self.shape, self.device)
        for mode, part in self.parts.items():
            # The last mode's unfolding is formed by columns, so that the sum reads it in memory order.
            unfolded = part.T.dense().T if mode == len(self.shape) - 1 else part.dense()
            total += fold(unfolded, mode, self.shape)
        return total

    def canonical(self) -> "Latent":
        return Latent(self.shape, {mode: part.canonical() for mode, part in self.parts.items()})


def moved(model: Model, device: Device) -> Model:
    """The models that can leave the CPU have the method `to`."""
    return model.to(device) if hasattr(model, "to") else model
