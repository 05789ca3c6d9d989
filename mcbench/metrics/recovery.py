"""The errors and spectra of the Soft-Impute, ASVT and Adaptive-Impute papers, and exact recovery."""

import math

from mcbench.linalg.lowrank import LowRank
from mcbench.metrics.base import metric
from mcbench.metrics.comparison import Comparison
from mcbench.metrics.standard import relative_error


@metric("relative_mse")
def relative_mse(compared: Comparison) -> float:
    """The square of relative_error: the standardised error of Soft-Impute and Adaptive-Impute."""
    return relative_error(compared) ** 2


@metric("success", higher_is_better=True)
def success(compared: Comparison) -> float:
    """1 if relative_error is under 1e-6, and otherwise 0. Its mean over the repeats is the success rate."""
    return float(relative_error(compared) < 1e-6)


@metric("total_relative_error", per_part=False, over="total")
def total_relative_error(compared: Comparison) -> float:
    """relative_error over the whole truth; without one, over the entries of all parts."""
    return relative_error(compared)


@metric("total_relative_mse", per_part=False, over="total")
def total_relative_mse(compared: Comparison) -> float:
    """The square of total_relative_error."""
    return relative_mse(compared)


@metric("denoised_relative_mse", per_part=False, over="denoised")
def denoised_relative_mse(compared: Comparison) -> float:
    """relative_mse on the training entries, against the truth and not their noisy values."""
    return relative_mse(compared)


@metric("smallest_singular_value", per_part=False)
def smallest_singular_value(compared: Comparison) -> float:
    """The last of a matrix model's singular values, on the scale that the solver saw."""
    model = compared.model
    return float(model.s.min()) if isinstance(model, LowRank) and model.rank else math.nan
