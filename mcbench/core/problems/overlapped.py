"""Problems that ask one tensor to be of low rank in several modes at once."""

import numpy as np

from mcbench.core.models.base import Model
from mcbench.core.models.full import Full
from mcbench.core.penalties.base import PENALTIES, Penalty
from mcbench.core.problems.base import STRUCTURES, LatentProblem, Problem
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES


def shares(problem: Problem) -> dict[int, float]:
    """Each mode's part of the weights: TCNR's alpha."""
    return {mode: weight / sum(problem.modes.values()) for mode, weight in problem.modes.items()}


def total_lambda(problem: Problem) -> float:
    return problem.lam * sum(problem.modes.values())


class _Overlapping(Problem):
    def _penalty(self, spectra: dict[int, Array]) -> float:
        """Written on the total, so that a theta that follows lambda is the same in every mode."""
        lam = total_lambda(self)
        return sum(alpha * self.penalty.value(spectra[mode], lam) for mode, alpha in shares(self).items())

    def lambda_for(self, norms: dict[int, float]) -> float:
        """For the proximal average. The overlapped norm's own solution may be zero at a smaller lambda."""
        return self.penalty.lambda_for(max(norms.values())) / sum(self.modes.values())


@PENALTIES.register("exact-fit")
class ExactFit(Penalty):
    """The nuclear norm alone, among models that equal the observed entries: the limit of a small lambda."""

    name = "exact-fit"
    has_lambda = False

    def value(self, s: Array, lam: float) -> float:
        return float(s.sum())

    def shrink(self, s: Array, lam: float, step: float = 1.0) -> Array:
        return np.asarray(np.maximum(s - step, 0))


@STRUCTURES.register("overlapped")
class OverlappedProblem(_Overlapping):
    """One dense tensor, penalised in every mode."""

    structure = "overlapped"
    devices = DEVICES

    def zero(self) -> Full:
        return Full.zero(self.data.shape, self.data.device)

    def penalty_value(self, model: Model) -> float:
        assert isinstance(model, Full)
        return self._penalty(dict(enumerate(model.spectra)))


@STRUCTURES.register("overlapped-surrogate")
class SurrogateProblem(_Overlapping, LatentProblem):
    """TCNR's objective: the model is an average of tensors, and each mode's penalty is read off its own.

    That is not the overlapped penalty of the average, so the two objectives do not compare.
    """

    structure = "overlapped-surrogate"
    stands_for = ("overlapped",)

    def penalty_value(self, model: Model) -> float:
        parts = self.split(model)
        return self._penalty({mode: parts[mode].s / alpha for mode, alpha in shares(self).items()})

    @property
    def has_dual(self) -> bool:
        return False
