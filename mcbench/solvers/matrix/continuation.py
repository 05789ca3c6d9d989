"""Where a falling lambda starts."""

from numpy.random import Generator

from mcbench.core.problems.base import LatentProblem
from mcbench.linalg.arrays import Array
from mcbench.linalg.svd import power_svd


def lambda_of(problem: LatentProblem, fitted: Array, rng: Generator) -> float:
    """About the lambda for which the start is optimal: lambda_max from zero, the last lambda on a path."""
    residual = problem.residual_of(fitted)
    norms = {}
    for mode in problem.modes:
        descent = problem.descent(residual, mode)
        probes = descent.device.put(rng.standard_normal((descent.shape[1], 4)))
        norms[mode] = float(power_svd(descent, probes, 3).s.max(initial=0))
    return problem.lambda_for(norms)
