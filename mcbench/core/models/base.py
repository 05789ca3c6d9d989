"""What a solver yields. `LowRank`, the model of a matrix, is in `linalg`."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from mcbench.core.observed import Indices, Observed, Shape, unfold
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import Device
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

    def predict(self, indices: Indices) -> Array:
        total = np.zeros(len(indices[0]))
        for mode, part in self.parts.items():
            total += part.at(unfold(self.shape, indices, mode))
        return total

    def at(self, data: Observed) -> Array:
        """`predict` at the data's entries, through its stored patterns."""
        terms = (part.at(data.pattern(mode)) for mode, part in self.parts.items())
        total = next(terms)
        for term in terms:
            total += term
        return total

    def dense(self) -> Array:
        total = np.zeros(self.shape)
        for mode, part in self.parts.items():
            # The last mode's unfolding is formed by columns, so that the sum reads it in memory order.
            unfolded = part.T.dense().T if mode == len(self.shape) - 1 else part.dense()
            total += fold(unfolded, mode, self.shape)
        return total

    def canonical(self) -> "Latent":
        return Latent(self.shape, {mode: part.canonical() for mode, part in self.parts.items()})


def moved(model: Model, device: Device) -> Model:
    """Only the models of matrices can leave the CPU, and they have the method `to`."""
    return model.to(device) if hasattr(model, "to") else model
