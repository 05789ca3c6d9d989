"""The two parts of Beck and Teboulle's method that `apg` and `nesterov` share."""

import math
from collections.abc import Iterator

from mcbench.core.problems.base import Problem
from mcbench.linalg.arrays import Array


def extrapolations() -> Iterator[float]:
    """The weights (t_{k-1} - 1) / t_k."""
    t_before = t = 1.0
    while True:
        yield (t_before - 1) / t
        t_before, t = t, (1 + math.sqrt(1 + 4 * t * t)) / 2


def is_majorised(problem: Problem, at_y: Array, at_x: Array, curvature: float, distance: float) -> bool:
    """Whether the loss at X lies under its quadratic model around Y, given their fitted values and distance."""
    linear = problem.misfit(at_y) - float(problem.residual_of(at_y) @ (at_x - at_y))
    return problem.misfit(at_x) <= linear + curvature / 2 * distance**2
