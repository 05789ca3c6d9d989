"""The papers' metrics."""

import math

import numpy as np

from mcbench.core.models.base import Latent
from mcbench.linalg.lowrank import LowRank
from mcbench.metrics.base import metric
from mcbench.metrics.comparison import Comparison


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom > 0 else math.nan


@metric("rmse")
def rmse(compared: Comparison) -> float:
    """Root mean squared error, in the data's own units."""
    return math.sqrt(_ratio(compared.squared_error, compared.count))


@metric("rmse_normalized")
def rmse_normalized(compared: Comparison) -> float:
    """Root mean squared error, on the scale that the solver saw."""
    return rmse(compared) / compared.units.spread


@metric("mae")
def mae(compared: Comparison) -> float:
    """Mean absolute error."""
    return _ratio(compared.sum(lambda x, y: np.abs(x - y)), compared.count)


@metric("nmae")
def nmae(compared: Comparison) -> float:
    """Mean absolute error over the range of the training values."""
    return _ratio(mae(compared), compared.units.extent)


@metric("relative_error")
def relative_error(compared: Comparison) -> float:
    """The error's norm over the reference's norm, not squared: AIS-Impute's "NMSE"."""
    return math.sqrt(_ratio(compared.squared_error, compared.squared_reference))


@metric("sign_accuracy", higher_is_better=True)
def sign_accuracy(compared: Comparison) -> float:
    """The share of signs that are right. Zero counts as positive."""
    return _ratio(compared.sum(lambda x, y: (x >= 0) == (y >= 0)), compared.count)


@metric("rank", per_part=False)
def rank(compared: Comparison) -> float:
    """The largest of the model's ranks. Always recorded."""
    return max(compared.model.ranks)


@metric("nuclear_norm", per_part=False)
def nuclear_norm(compared: Comparison) -> float:
    """The sum of the model's singular values, on the scale that the solver saw."""
    model = compared.model
    if isinstance(model, Latent):
        return sum(float(part.s.sum()) for part in model.parts.values())
    return float(model.s.sum()) if isinstance(model, LowRank) else math.nan
