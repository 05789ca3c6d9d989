"""A stationary Gaussian process, whose spectrum is learnt from the data.

In the cosine basis of the ordered modes, the channels' coefficients at one frequency are independent of all others.
Their covariance is that frequency's power times a matrix that its band shares. So smoothness, seasons and the low rank
across channels are one model.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Self

import numpy as np
from scipy import fft

from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import current_threads

TRUST = 6.0  # the degrees of freedom of a frequency's power about its band's
SHRINK = 0.2
LEAST = 16  # frequencies in a band
Map = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Spectrum:
    power: Array  # (frequencies,), from low to high
    edges: Array  # (bands + 1,): where each band begins among them
    values: Array  # (bands, channels): the eigenvalues of each band's matrix
    vectors: Array  # (bands, channels, channels)

    @classmethod
    def of(cls, draws: Sequence[Array]) -> Self:
        """The one that best explains some draws of one array, which have no holes."""
        z = np.stack([_coefficients(x) for x in draws], axis=1)
        count, _, width = z.shape
        power, edges, found = np.ones(count, z.dtype), _edges(count, max(LEAST, 2 * width)), []
        for start, stop in pairwise(edges):
            rows, own = z[start:stop].reshape(-1, width), power[start:stop]
            shrink = SHRINK * width / (width + len(own))
            for _ in range(3):  # a fit of Student's t, so that a season's peak does not swamp its band
                moments = (rows.T / own.repeat(len(draws)) @ rows / len(rows)).astype(np.float64)
                moments = (1 - shrink) * moments + np.diag(shrink * moments.diagonal())
                values, vectors = np.linalg.eigh(moments)
                values = values.clip(0) + 1e-6 * values[-1] + 1e-9
                whitened = rows @ (vectors / np.sqrt(values)).astype(z.dtype)
                squares = np.square(whitened).reshape(len(own), -1).sum(axis=1) / len(draws)
                own[:] = (TRUST + squares) / (TRUST + width)
            found.append((values, vectors))
        return cls(power.astype(np.float64), edges, *map(np.array, zip(*found, strict=True)))

    def resized(self, count: int) -> Self:
        """For a series of another length. Each of its frequencies gets the mean power of those that it covers."""
        if count == len(self.power):
            return self
        ratio, sums = len(self.power) / count, np.append(0, self.power.cumsum())
        power = np.diff(np.interp(np.arange(count + 1) * ratio, np.arange(len(sums)), sums)) / ratio
        return replace(self, power=power, edges=np.ceil(self.edges / ratio).astype(int).clip(max=count))

    def raised(self, exponent: float) -> Map:
        """The product with this power of the covariance, in float32."""
        power = (self.power[:, None] ** exponent).astype(np.float32)
        blocks = (self.vectors * self.values[:, None] ** exponent @ self.vectors.mT).astype(np.float32)
        bands = [slice(*ends) for ends in pairwise(self.edges)]

        def times(x: Array) -> Array:
            z = _coefficients(x)
            z *= power
            for band, block in zip(bands, blocks, strict=True):
                z[band] = z[band] @ block
            z = z[_rising(x.shape[:-1])[1]].reshape(x.shape)
            return np.asarray(
                fft.idctn(z, axes=range(x.ndim - 1), norm="ortho", overwrite_x=True, workers=current_threads())
            )

        return times

    def is_sound(self) -> bool:
        bands, width = self.values.shape
        return (
            (self.power.ndim, self.edges.shape, self.vectors.shape) == (1, (bands + 1,), (bands, width, width))
            and self.edges.dtype.kind == "i"
            and self.edges[-1] == len(self.power)
            and min(self.power.min(), self.values.min()) > 0
        )


def _coefficients(x: Array) -> Array:
    """(frequencies, channels)"""
    z = fft.dctn(x, axes=range(x.ndim - 1), norm="ortho", workers=current_threads())
    return np.asarray(z.reshape(-1, x.shape[-1])[_rising(x.shape[:-1])[0]])


@cache
def _rising(shape: tuple[int, ...]) -> tuple[Array | slice, Array | slice]:
    """The frequencies from low to high, and the way back."""
    if len(shape) == 1:
        return slice(None), slice(None)
    radii = sum(np.square(axis) for axis in np.meshgrid(*(np.arange(n) / n for n in shape), indexing="ij"))
    order = np.argsort(radii, axis=None)
    return order, np.argsort(order)


def _edges(count: int, least: int) -> Array:
    """Of bands that grow by half from `least` frequencies."""
    edges = [0]
    while (edge := edges[-1] + max(least, edges[-1] // 2)) + least <= count:
        edges.append(edge)
    return np.array([*edges, count])
