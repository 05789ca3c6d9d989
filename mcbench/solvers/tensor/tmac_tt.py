import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import Literal

import numpy as np
from numpy.random import Generator
from pydantic import PositiveInt

from mcbench.core.models.base import Model
from mcbench.core.models.full import Full
from mcbench.core.observed import Shape
from mcbench.core.problems.factored import FactoredProblem
from mcbench.errors import InputError
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES, zeros
from mcbench.linalg.tall import orthonormalize
from mcbench.solvers.base import solver
from mcbench.solvers.tensor.dense import DenseSolver
from mcbench.solvers.tensor.fixed_rank import FACTORED


@solver("tmac-tt", solves=FACTORED, devices=DEVICES)
class TMacTt(DenseSolver):
    """Bengua, Phien, Tuan and Do (2017), TMac on the tensor-train unfoldings of a reshaped tensor."""

    needs_rank = True
    arrays = (7, 1)

    reshape: Literal["ket"] | tuple[PositiveInt, ...] | None = None

    def iterate(self, problem: FactoredProblem, start: Model, rng: Generator) -> Iterator[Full]:
        data, device = problem.data, problem.data.device
        cells = self._arranged(np.arange(math.prod(data.shape)).reshape(data.shape))
        heights, places = np.cumprod(cells.shape)[:-1], device.put(np.argsort(cells.ravel()).reshape(data.shape))
        sides, known = np.minimum(heights, cells.size // heights), places[data.indices]
        rights = [device.put(rng.standard_normal((cells.size // height, problem.rank))) for height in heights]
        x = zeros((cells.size,), device) + data.values.mean()
        while True:
            x[known] = data.values
            filled, x = x, np.zeros_like(x)
            for k, height in enumerate(heights):
                flat = filled.reshape(height, -1)
                left = orthonormalize(flat @ rights[k])
                rights[k] = flat.T @ left
                x += ((sides[k] / sides.sum() * left) @ rights[k].T).ravel()
            yield Full(x[places])

    def _arranged(self, tensor: Array) -> Array:
        if self.reshape == "ket":
            return _ket(tensor)
        if self.reshape and (len(self.reshape) < 2 or math.prod(self.reshape) != tensor.size):
            raise InputError(f"reshape needs two or more sizes whose product is {tensor.size:,}")
        return tensor.reshape(self.reshape or tensor.shape)


def _ket(image: Array) -> Array:
    """Ket augmentation: each mode picks a block within a block, from the finest. Further modes come last."""
    rows, columns = zip(*zip_longest(_primes(image.shape[0]), _primes(image.shape[1]), fillvalue=1), strict=True)
    depth = len(rows)
    split = image.reshape(*rows[::-1], *columns[::-1], *image.shape[2:])
    order = [axis for level in reversed(range(depth)) for axis in (level, depth + level)]
    return split.transpose(*order, *range(2 * depth, split.ndim)).reshape(*np.multiply(rows, columns), *image.shape[2:])


def _primes(number: int) -> Shape:
    least = next((divisor for divisor in range(2, math.isqrt(number) + 1) if number % divisor == 0), None)
    return (number,) if least is None else (least, *_primes(number // least))
