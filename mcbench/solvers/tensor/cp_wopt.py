from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.models.factored import Cp
from mcbench.core.problems.factored import FactoredProblem
from mcbench.linalg.arrays import Array
from mcbench.solvers.base import Solver, solver
from mcbench.solvers.descent import conjugate_gradient
from mcbench.solvers.tensor.fixed_rank import FACTORED, attainable, spectral_start


@solver("cp-wopt", solves=FACTORED)
class CpWopt(Solver):
    """Acar, Dunlavy, Kolda and Morup (2011), nonlinear conjugate gradients on all the factors of a CP model."""

    needs_rank = True

    def iterate(self, problem: FactoredProblem, start: Model, rng: Generator) -> Iterator[Cp]:
        data, rank = problem.data, problem.rank
        # In these units the factors' columns are near unit length, and the loss starts near 1.
        energy = float(data.values @ data.values) or 1.0
        unit = (energy / data.density / rank) ** (0.5 / len(data.shape))

        def model(flat: Array) -> Cp:
            return Cp(tuple(np.split(unit * flat.reshape(-1, rank), np.cumsum(data.shape)[:-1])))

        def value_and_gradient(flat: Array) -> tuple[float, Array]:
            x = model(flat)
            fitted = x.at(data)
            descent = np.vstack(x.derivative(data, problem.residual_of(fitted)).factors)
            return problem.misfit(fitted) / energy, -unit / energy * descent.ravel()

        leading = spectral_start(problem, attainable((rank,) * len(data.shape), data.shape), rng).factors
        filled = [np.hstack([u, rng.normal(0, len(u) ** -0.5, (len(u), rank - u.shape[1]))]) for u in leading]
        return map(model, conjugate_gradient(value_and_gradient, np.vstack(filled).ravel()))
