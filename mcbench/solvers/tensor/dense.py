"""What the solvers that hold whole tensors share."""

import math
from typing import ClassVar

from mcbench.core.problems.base import Problem
from mcbench.linalg.arrays import Array
from mcbench.linalg.gram import threshold_all
from mcbench.linalg.svd import Shrink
from mcbench.linalg.unfoldings import fold, unfolding
from mcbench.solvers.base import Solver


class DenseSolver(Solver):
    dense = True
    # Arrays of the tensor's size that it and the harness hold at once: a fixed number, and more for each mode.
    arrays: ClassVar[tuple[int, int]]

    def memory(self, problem: Problem) -> int:
        fixed, per_mode = self.arrays
        return 8 * math.prod(problem.data.shape) * (fixed + per_mode * len(problem.modes))


def threshold_mode(tensor: Array, mode: int, shrink: Shrink) -> Array:
    return fold(threshold_all(unfolding(tensor, mode), shrink).dense(), mode, tensor.shape)
