"""What a sweep of alternating least squares works on: a ridge regression for each row.

A row takes a few conjugate gradient steps on the quadratic model of its objective, preconditioned by the diagonal. No
Gram matrix is formed. Each column has a relaxation of its own. Those stretch the preconditioner, and the whole move is
then over-relaxed by their weighted mean, which is under 2, so that it descends. The model holds only nearby, so for
signs the move is shortened until the true loss must fall.
"""

from typing import NamedTuple

from mcbench.linalg.arrays import Array
from mcbench.linalg.compressed import Compressed


class Regressions(NamedTuple):
    """Row a minimises lam |a - centre|^2 / 2 plus the sum over its entries of loss(base + a . fixed[column], value).

    Blocks are a whole number of vectors wide. `values` and `base` are in the pattern's order and the blocks' precision.
    """

    pattern: Compressed
    values: Array
    fixed: Array
    lam: float | Array
    loss: str
    base: Array | None = None
    centres: Array | None = None
    rough: bool = False  # whether `fixed` may be rounded to 16 bits
