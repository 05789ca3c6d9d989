"""Keeping predictions within the range of the data."""

from dataclasses import dataclass, replace

from mcbench.core.models.base import Model, moved
from mcbench.core.observed import Indices
from mcbench.core.postprocess.base import POSTPROCESSES
from mcbench.core.problems.base import Problem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import Device


@dataclass(frozen=True, eq=False)
class Clipped:
    """Its ranks are those from before the clipping."""

    model: Model
    low: float
    high: float

    @property
    def ranks(self) -> tuple[int, ...]:
        return self.model.ranks

    def predict(self, indices: Indices) -> Array:
        return self.model.predict(indices).clip(self.low, self.high)

    def to(self, device: Device) -> "Clipped":
        return replace(self, model=moved(self.model, device))

    def canonical(self) -> "Clipped":
        return replace(self, model=self.model.canonical())


@POSTPROCESSES.register("clip")
def clip(problem: Problem, model: Model) -> Model:
    """Cut each prediction to the range of the training values."""
    return Clipped(model, float(problem.data.values.min()), float(problem.data.values.max()))
