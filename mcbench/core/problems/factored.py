"""The problem of fitting a model of fixed rank."""

import math
from functools import cached_property

import numpy as np

from mcbench.core.models.base import Latent, Model
from mcbench.core.models.factored import Cp, Factored
from mcbench.core.problems.base import STRUCTURES, Problem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES


@STRUCTURES.register("factored")
class FactoredProblem(Problem):
    """The loss alone, for a model whose rank is fixed."""

    structure = "factored"
    devices = DEVICES
    stands_for = ("matrix", "latent", "overlapped", "overlapped-surrogate", "tubal")

    @property
    def sparse_modes(self) -> tuple[int, ...]:
        return (self.zero().lead,)

    def zero(self) -> Cp:
        return Cp(tuple(np.zeros((size, 0)) for size in self.data.shape))

    def fitted(self, model: Model) -> Array:
        return model.at(self.data) if isinstance(model, Factored | Latent) else super().fitted(model)

    def penalty_value(self, model: Model) -> float:
        return 0.0

    @property
    def rank(self) -> int:
        assert self.max_rank is not None
        return self.max_rank

    @cached_property
    def lambda_max(self) -> float:
        return math.nan
