"""The spectral norm, bounded from above even where the top singular values cluster."""

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import on_host
from mcbench.linalg.lanczos import Lanczos
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator
from mcbench.linalg.tall import inner, times

# With a side this short, the Gram matrix is cheaper than Lanczos's method.
_SHORT_SIDE = 48
_CHECK_EVERY = 6
_COLUMNS = 32  # taken to the long side at once, to save memory


def spectral_bound(operator: Operator, u: Array, v: Array, level: float | None = None) -> float:
    """An upper bound on the largest singular value. It is tight if u and v are near singular vectors.

    In the basis of v and its complement, the Gram matrix is [[A, B'], [B, C]]. A and B are computed whole, so a
    cluster in the span of v hides nothing. C is replaced by its top eigenvalue times the identity, which can
    only raise the norm. With a `level`, that eigenvalue is found only as closely as its distance from it needs.
    """
    if operator.shape[0] < operator.shape[1]:
        operator, v = operator.T, u
    side, rank = v.shape
    if side <= max(_SHORT_SIDE, 2 * rank):
        gram = on_host(operator.normal(operator.device.put(np.eye(side))))
        return float(np.sqrt(max(np.linalg.eigvalsh(gram)[-1], 0)))
    rest = _top_outside(operator, v, level)
    if rank == 0:
        return float(np.sqrt(rest))
    image = np.hstack([operator.normal(v[:, at : at + _COLUMNS]) for at in range(0, rank, _COLUMNS)])
    within = inner(v, image)
    image -= times(v, within)
    squares, directions = np.linalg.eigh(inner(image, image))
    coupling = directions * np.sqrt(np.maximum(squares, 0))
    bordered = np.block([[within, coupling], [coupling.T, rest * np.eye(rank)]])
    return float(np.sqrt(np.linalg.eigvalsh(bordered)[-1]))


def spectral_norm(operator: Operator) -> float:
    nothing = LowRank.zero(operator.shape, operator.device)
    return spectral_bound(operator, nothing.u, nothing.v)


def _top_outside(operator: Operator, v: Array, level: float | None) -> float:
    """The Gram matrix's top eigenvalue on the complement of v, by Lanczos's method, plus its residual."""
    lanczos = Lanczos(operator, v, np.random.default_rng(0))  # a fixed start keeps the bound a function of its input
    while True:
        lanczos.step()
        if lanczos.has_closed or len(lanczos) % _CHECK_EVERY == 0:
            (top,), (residual,), _ = lanczos.top(1)
            wanted = 0.0 if level is None else min(0.01 * abs(top - level**2), 1e-3 * top)
            if lanczos.has_closed or residual <= max(wanted, 1e-12 * top):
                return max(float(top + residual), 0.0)
