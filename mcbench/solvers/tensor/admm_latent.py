from collections.abc import Iterator
from functools import partial

from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.problems.base import LatentProblem
from mcbench.linalg.device import DEVICES
from mcbench.linalg.gram import threshold_all
from mcbench.solvers.base import Scope, solver
from mcbench.solvers.tensor.admm import Admm, fit_entries


@solver("admm-latent", solves=Scope(("latent",)), devices=DEVICES)
class AdmmLatent(Admm):
    """Tomioka, Hayashi and Kashima (2010), ADMM for a sum of tensors, each of low rank in one mode."""

    arrays = (3, 1)

    def iterate(self, problem: LatentProblem, start: Model, rng: Generator) -> Iterator[Model]:
        """The sum's copy z and the scaled multiplier u matter on the observed entries only."""
        modes, x = problem.modes, problem.split(start)
        lightest = min(modes.values())
        step = self.step_of(problem, problem.lam * lightest, problem.lambda_max * lightest)
        z = fitted = problem.fitted(start)
        u = -step * problem.residual_of(fitted) if any(start.ranks) else 0 * fitted
        while True:
            z = fit_entries(problem, z, fitted + len(modes) * u, 1 / (len(modes) * step))
            excess = (fitted - z) / len(modes)
            u, x_before, x = u + excess, x, {}
            for mode, weight in modes.items():
                point, pattern = x_before[mode].dense(), problem.data.pattern(mode)
                point[pattern.rows, pattern.columns] -= excess + u
                x[mode] = threshold_all(point, partial(problem.penalty.shrink, lam=problem.lam * weight, step=step))
            fitted = problem.fitted(problem.join(x))
            yield problem.join(x)
