"""The registry of postprocesses, and unshrinking. Each structure lists those that it takes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import minimize

from mcbench.core.models.base import Model
from mcbench.core.problems.base import LatentProblem, MatrixProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.tall import column_dots
from mcbench.registry import Registry

POSTPROCESSES: Registry[Callable[[Any, Model], Model]] = Registry("postprocess", "mcbench.core")


@POSTPROCESSES.register("unshrink")
def unshrink(problem: LatentProblem, model: Model) -> Model:
    """Keep the singular vectors, and fit the values to the loss alone (AIS-Impute's equations 22 and 29)."""
    parts = problem.split(model)
    start = np.concatenate([part.s for part in parts.values()])
    misfit = problem.misfit(problem.fitted(model))
    if len(start) == 0 or misfit == 0:
        return model

    def along_components(values: Array, power: int) -> Array:
        return np.concatenate(
            [
                column_dots(part.u**power, Sparse(problem.data.pattern(mode), values) @ part.v**power)
                for mode, part in parts.items()
            ]
        )

    # In these units the loss starts at 1 and has a curvature near 1, whatever the data's scale.
    energy = problem.loss.smoothness * along_components(np.ones_like(problem.data.values), 2)
    unit = np.sqrt(misfit / np.where(energy > 0, energy, np.inf))

    def moved(step: Array) -> Model:
        values = np.split(start + unit * step, np.cumsum(model.ranks)[:-1])
        pairs = zip(parts.items(), values, strict=True)
        return problem.join({mode: LowRank(part.u, s, part.v) for (mode, part), s in pairs})

    def loss_and_gradient(step: Array) -> tuple[float, Array]:
        fitted = problem.fitted(moved(step))
        gradient = -unit * along_components(problem.residual_of(fitted), 1)
        return problem.misfit(fitted) / misfit, gradient / misfit

    options = {"maxiter": 100, "ftol": 1e-11, "gtol": 1e-7}
    best = minimize(loss_and_gradient, np.zeros(len(start)), jac=True, method="L-BFGS-B", options=options)
    return moved(best.x).canonical()


@POSTPROCESSES.register("unshrink-means")
def unshrink_with_means(problem: MatrixProblem, model: Model) -> Model:
    """`unshrink` with three more terms: a constant, the rows' means and the columns' (Soft-Impute's Section 10)."""
    data = problem.data
    centred = data.with_values(data.values - data.values.mean())
    left, right = (data.device.put(np.ones((size, 3))) for size in data.shape)
    left[:, 1], right[:, 2] = centred.means(0), centred.means(1)
    return unshrink(problem, problem.split(model)[0].join(LowRank(left, np.zeros(3), right))).canonical()
