"""Learning the noise from the leave-one-out residuals."""

import math
from typing import NamedTuple

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.messages import Noise

NORMAL = 1e6  # degrees of freedom
FREEDOMS = (NORMAL, 12.0, 6.0, 3.0)  # the last withstands a quarter of the entries' being wrong
LEAST_VARIANCE = 1e-30  # of values whose mean square is 1
FALL = 0.2  # in a sweep, the variance falls to this share at most, or halfway to its aim in the logarithm
PRICE = 0.15  # over the degrees of freedom: what heavy tails must gain


class Residuals(NamedTuple):
    """Of a sample of the entries."""

    misses: Array
    variances: Array  # the variances that the factors leave in them

    def surprise(self, noise: Noise) -> float:
        """Minus twice their mean log likelihood."""
        (variance, freedom), half = noise, noise.freedom / 2
        totals, constant = variance + self.variances, math.log(half) + 2 * (math.lgamma(half) - math.lgamma(half + 0.5))
        return constant + float(np.mean(np.log(totals) + (freedom + 1) * np.log1p(self.misses**2 / (freedom * totals))))

    def rescaled(self, noise: Noise) -> Noise:
        """A step towards the likeliest variance. It falls slowly, since the factors need time to follow it."""
        weights = 1 / (noise.variance + self.variances)
        squares = self.misses**2 * weights
        ratio = weights @ (squares * (noise.freedom + 1) / (noise.freedom + squares)) / weights.sum()
        ratio = float(np.clip(ratio, min(FALL, math.sqrt(ratio)), 2))
        return Noise(max(noise.variance * ratio, LEAST_VARIANCE), noise.freedom)

    def with_tails(self, noise: Noise) -> Noise:
        """The same for the degrees of freedom."""
        at = FREEDOMS.index(noise.freedom)
        near = FREEDOMS[max(at - 1, 0) : at + 2]
        choices = (self.rescaled(Noise(noise.variance, freedom)) for freedom in near)
        return min(choices, key=lambda choice: self.surprise(choice) + PRICE / choice.freedom)

    def weight(self, noise: Noise, order: int) -> float:
        """An entry's mean weight in a regression, which counts the variances of the other modes."""
        return float(np.mean(1 / (noise.variance + self.variances * (1 - 1 / order))))
