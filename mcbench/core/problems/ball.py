"""The latent nuclear norm as a constraint, which is how Frank-Wolfe takes it."""

from functools import cached_property

from mcbench.core.losses import total
from mcbench.core.models.base import Model
from mcbench.core.problems.base import STRUCTURES, LatentProblem
from mcbench.linalg.arrays import Array


@STRUCTURES.register("latent-ball")
class BallProblem(LatentProblem):
    """The loss alone, among models whose scaled latent norm is at most 1 / lambda."""

    structure = "latent-ball"
    stands_for = ("latent", "overlapped")

    @property
    def radius(self) -> float:
        return 1 / self.lam

    def dual_norm(self, values: Array) -> float:
        return self.lambda_for(self.spectral_norms(values))

    def penalty_value(self, model: Model) -> float:
        return 0.0

    def lower_bound(self, model: Model, fitted: Array | None = None) -> float:
        """Frank-Wolfe's own bound."""
        residual = self.residual_of(self.fitted(model) if fitted is None else fitted)
        return total(self.loss.dual, residual, self.data.values) - self.radius * self.dual_norm(residual)

    @cached_property
    def lambda_max(self) -> float:
        """No lambda gives zero. At this one, the radius is a tenth of a lower bound on the norm of an exact fit."""
        values = self.data.values
        return 10 * self.dual_norm(values) / float(values @ values) if values.any() else 1.0
