"""The problem of singular value thresholding."""

import numpy as np

from mcbench.core.models.base import Model
from mcbench.core.problems.base import STRUCTURES, MatrixProblem
from mcbench.linalg.arrays import Array


@STRUCTURES.register("constrained")
class ConstrainedProblem(MatrixProblem):
    """Minimise lambda |X|_* + |X|_F^2 / 2 among the matrices that match the observed entries (ASVT's equation 5).

    The objective leaves the constraint out, so dual methods approach the optimum from below.
    """

    structure = "constrained"
    interpolates = True

    def objective(self, model: Model, fitted: Array | None = None) -> float:
        return self.penalty_value(model) + float(np.square(self.split(model)[0].s).sum()) / 2

    @property
    def has_dual(self) -> bool:
        return False
