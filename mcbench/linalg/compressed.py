"""A sparse matrix's positions by row, as the kernels of every device take them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcbench.linalg.arrays import Array


@dataclass(frozen=True, eq=False)
class Compressed:
    """Row i has the columns `others[starts[i]:starts[i + 1]]`. `order` leads from entry order to this."""

    starts: Array
    others: Array
    order: Array | None

    @cached_property
    def counts(self) -> Array:
        return np.diff(self.starts)
