"""Which cells are there at all: the observed ones have their values, and every other is a zero of small weight."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from mcbench.core.losses import entrywise, total
from mcbench.core.models.base import Model
from mcbench.core.problems.base import STRUCTURES, MatrixProblem, SideFeatures
from mcbench.core.problems.options import ZERO_WEIGHT
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.spectral import spectral_bound


@STRUCTURES.register("one-class")
@dataclass(frozen=True, eq=False)
class OneClassProblem(MatrixProblem):
    """The square loss on the entries, plus zero_weight x^2 / 2 on every other cell, plus the penalty."""

    structure = "one-class"
    losses = ("square",)
    options = ("zero_weight",)
    postprocesses = ("clip",)

    zero_weight: float = ZERO_WEIGHT

    def configured(self, options: dict[str, Any], side_features: SideFeatures) -> Self:
        return replace(self, data=self.data.with_values(np.ones_like(self.data.values)), **options)

    def fitted(self, model: Model) -> Array:
        return super().fitted(model) if isinstance(model, LowRank) else model.predict(self.data.indices)

    def objective(self, model: Model, fitted: Array | None = None) -> float:
        """With no penalty, it is a rival's own kind of model, and only the entries count."""
        fitted = self.fitted(model) if fitted is None else fitted
        if not self.penalty.has_lambda:
            return self.misfit(fitted)
        return super().objective(model, fitted) + self._misfit_elsewhere(self.split(model)[0], fitted)

    def _misfit_elsewhere(self, x: LowRank, fitted: Array) -> float:
        return self.zero_weight * max(float(x.s @ x.s) - total(np.square, fitted), 0.0) / 2

    def sparse_descent(self, fitted: Array) -> Sparse:
        """Minus the loss's gradient is this, less zero_weight X."""
        values = self.data.values.astype(fitted.dtype, copy=False)
        return Sparse(self.data.pattern(), entrywise(lambda x, y: y - (1 - self.zero_weight) * x, fitted, values))

    def lower_bound(self, model: Model, fitted: Array | None = None) -> float:
        """The residual on all cells is sparse plus low rank. Scaled to a norm of lambda, it is a dual point."""
        x, fitted = self.split(model)[0], self.fitted(model) if fitted is None else fitted
        residual = self.sparse_descent(fitted) + -self.zero_weight * x
        share = 1 / max(spectral_bound(residual, x.u, x.v, self.lam) / self.lam, 1.0)
        observed = total(lambda x, y: self.loss.dual(share * (y - x), y), fitted, self.data.values)
        return observed - share**2 * self._misfit_elsewhere(x, fitted)
