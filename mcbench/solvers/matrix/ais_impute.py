from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.random import Generator
from pydantic import Field, NonNegativeInt

from mcbench.core.models.base import Model
from mcbench.core.problems.base import LatentProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.svd import SvdMethod, Thresholder
from mcbench.linalg.tall import project_out
from mcbench.solvers.base import Scope, Solver, solver
from mcbench.solvers.matrix.continuation import lambda_of


@solver("ais-impute", solves=Scope(("matrix", "latent", "featured")), devices=DEVICES)
class AisImpute(Solver):
    """Yao and Kwok, accelerated inexact Soft-Impute: Algorithms 5 and 6."""

    svd: SvdMethod = "power"
    power_steps: NonNegativeInt = 3
    decay: float = Field(default=0.8, ge=0, lt=1)  # nu, the rate of continuation

    def iterate(self, problem: LatentProblem, start: Model, rng: Generator) -> Iterator[Model]:
        terms = problem.terms()
        threshold = {mode: Thresholder(self.svd, rng, self.power_steps, problem.max_rank) for mode in terms}
        x = x_before = problem.split(start)
        fitted = fitted_before = problem.fitted(start)
        objective = problem.objective(start, fitted)
        lam_hat = max(problem.lam, lambda_of(problem, fitted, rng))
        # Algorithm 6's step. It can be too long, and is then cut back towards the one that is safe.
        c, boldness = 1, len(terms) ** 0.5
        for t in count(1):
            lam = (lam_hat - problem.lam) * self.decay**t + problem.lam
            theta = (c - 1) / (c + 2)
            residual = problem.residual_of((1 + theta) * fitted - theta * fitted_before)
            x_next = {}
            for mode, term in terms.items():
                step = boldness / (len(terms) * term.reach * problem.loss.smoothness)
                y = ((1 + theta) * x[mode]).join(-theta * x_before[mode]) if theta else x[mode]
                warm = self._warm_start(x[mode], x_before[mode])
                x_next[mode] = threshold[mode](y + term.descent(step * residual), term.shrinker(lam, step), warm)
            model = problem.join(x_next)
            x_before, x, fitted_before, fitted = x, x_next, fitted, problem.fitted(model)
            objective_before, objective = objective, problem.objective(model, fitted)
            if objective > objective_before and not theta:
                boldness = max(boldness / 2, 1)
            c = 1 if objective > objective_before else c + 1
            yield model

    def _warm_start(self, x: LowRank, x_before: LowRank) -> Array:
        """Steps 6 and 7: the right vectors of both iterates."""
        if self.svd == "exact":
            return x.v
        others = project_out(x_before.v, x.v)
        return np.hstack([x.v, others[:, np.linalg.norm(others, axis=0) > 1e-10]])
