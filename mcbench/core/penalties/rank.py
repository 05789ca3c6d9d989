"""The penalties of Hard-Impute and generalized Soft-Impute."""

from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat, field_validator

from mcbench.core.penalties.base import PENALTIES, Penalty
from mcbench.linalg.arrays import Array


@PENALTIES.register("rank")
class Rank(Penalty):
    """Lambda^2 / 2 times the rank, so that lambda is the threshold, as it is for the nuclear norm."""

    name = "rank"

    def value(self, s: Array, lam: float) -> float:
        return lam**2 / 2 * int(np.count_nonzero(s))

    def shrink(self, s: Array, lam: float, step: float = 1.0) -> Array:
        return np.where(s > lam * np.sqrt(step), s, 0.0)


@PENALTIES.register("weighted")
class Weighted(Penalty):
    """Lambda times a weighted sum of the singular values. The last weight holds for all the rest."""

    name = "weighted"
    weights: Annotated[tuple[NonNegativeFloat, ...], Field(min_length=1)] = (1.0,)

    @field_validator("weights")
    @classmethod
    def _rising(cls, weights: tuple[float, ...]) -> tuple[float, ...]:
        if list(weights) != sorted(weights):
            raise ValueError("must not fall, or shrinking each value alone would not be the proximal step")
        return weights

    def _weights_of(self, s: Array) -> Array:
        return np.take(self.weights, np.arange(len(s)), mode="clip")

    def value(self, s: Array, lam: float) -> float:
        return lam * float(self._weights_of(s) @ s)

    def shrink(self, s: Array, lam: float, step: float = 1.0) -> Array:
        return np.asarray(np.maximum(s - step * lam * self._weights_of(s), 0))
