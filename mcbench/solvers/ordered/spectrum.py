"""A stationary Gaussian process, whose spectrum is learnt from the data.

In the cosine basis of the ordered modes, the channels' coefficients at one frequency are independent of all others.
Their covariance is that frequency's power times a matrix that its band shares. So smoothness, seasons and the low rank
across channels are one model.
"""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import fft

from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import current_threads

TRUST = 6.0  # the degrees of freedom of a frequency's power about its band's
SHRINK = 0.2
LEAST = 16
Map = Callable[[Array], Array]


@cache
def _bands(shape: tuple[int, ...], least: int) -> tuple[Array | slice, Array | slice, list[slice]]:
    """The frequencies from low to high, the way back, and bands that grow by half from `least` members."""
    radii = sum(np.square(axis) for axis in np.meshgrid(*(np.arange(n) / n for n in shape), indexing="ij"))
    order, edges = np.argsort(radii, axis=None), [0]
    while (edge := edges[-1] + max(least, edges[-1] // 2)) + least <= len(order):
        edges.append(edge)
    bands = [slice(*ends) for ends in pairwise([*edges, len(order)])]
    return (order, np.argsort(order), bands) if len(shape) > 1 else (slice(None), slice(None), bands)


class Spectrum:
    """The covariance that best explains an array with no holes."""

    def __init__(self, x: Array) -> None:
        width = x.shape[-1]
        self._order, self._back, self._bands = _bands(x.shape[:-1], max(LEAST, 2 * width))
        z, self._channels = self._coefficients(x), []
        self._power = np.ones((len(z), 1), x.dtype)
        for band in self._bands:
            rows, power = z[band], self._power[band]
            shrink = SHRINK * width / (width + len(rows))
            for _ in range(3):  # a fit of Student's t, so that a season's peak does not swamp its band
                moments = ((rows / power).T @ rows / len(rows)).astype(np.float64)
                moments = (1 - shrink) * moments + np.diag(shrink * moments.diagonal())
                values, vectors = np.linalg.eigh(moments)
                values = values.clip(0) + 1e-6 * values[-1] + 1e-9
                squares = np.square(rows @ (vectors / np.sqrt(values)).astype(x.dtype)).sum(axis=1, keepdims=True)
                power[:] = (TRUST + squares) / (TRUST + width)
            self._channels.append((values, vectors))

    def _coefficients(self, x: Array) -> Array:
        z = fft.dctn(x, axes=range(x.ndim - 1), norm="ortho", workers=current_threads())
        return np.asarray(z.reshape(-1, x.shape[-1])[self._order])

    def raised(self, exponent: float) -> Map:
        """The product with this power of the covariance."""
        power = self._power**exponent
        blocks = [(vectors * values**exponent @ vectors.T).astype(power.dtype) for values, vectors in self._channels]

        def times(x: Array) -> Array:
            z = self._coefficients(x)
            z *= power
            for band, block in zip(self._bands, blocks, strict=True):
                z[band] = z[band] @ block
            z = z[self._back].reshape(x.shape)
            return np.asarray(
                fft.idctn(z, axes=range(x.ndim - 1), norm="ortho", overwrite_x=True, workers=current_threads())
            )

        return times
