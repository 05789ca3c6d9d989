"""What the outside programs share. None takes a warm start."""

import importlib.util
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mcbench.errors import how_to_install
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.forms import Restarted


class Peer(Restarted):
    """Someone else's method, which may not be installed."""

    module: ClassVar[str]

    def missing(self) -> str | None:
        if importlib.util.find_spec(self.module):
            return None
        return f"{self.module} is not installed; {how_to_install('peers')}"


@dataclass(frozen=True, eq=False)
class OwnModel(LowRank):
    """A peer's own kind of model, with offsets. Only its predictions are judged, so it needs no SVD."""

    factors: int

    @classmethod
    def of(cls, left: Array, right: Array, row_offsets: Array, column_offsets: Array, factors: int) -> "OwnModel":
        left = np.column_stack([left, row_offsets.astype(left.dtype), np.ones(len(left), left.dtype)])
        right = np.column_stack([right, np.ones(len(right), right.dtype), column_offsets.astype(right.dtype)])
        return cls(left, np.ones(left.shape[1]), right, factors)

    @property
    def ranks(self) -> tuple[int, ...]:
        return (self.factors,)

    def canonical(self) -> "OwnModel":
        return self
