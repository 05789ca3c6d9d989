from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import Generator
from scipy import fft, ndimage
from scipy.sparse.linalg import LinearOperator, cg

from mcbench.core.models.mixture import Marginals
from mcbench.linalg.arrays import Array
from mcbench.solvers.base import solver
from mcbench.solvers.matrix.gaussian_mixture import first_guess
from mcbench.solvers.ordered.base import ORDERED, Filler
from mcbench.solvers.ordered.interpolation import straight_lines
from mcbench.solvers.ordered.spectrum import Map, Spectrum

MOST_CHANNELS = 256  # in one spectrum, which costs their square
FEW_CHANNELS = 64  # of which a Gaussian fills a step, at the cube of its holes
# Rounds of EM, and steps of conjugate gradients in each and for the fill. Beyond MANY_CELLS, all fall by up to a half.
ROUNDS, STEPS, LAST_STEPS = 8, 40, 120
MANY_CELLS = 200_000


@solver("spectral-gp", solves=ORDERED)
class SpectralGp(Filler):
    """A Gaussian process over all modes but the last, whose spectrum is learnt by stochastic EM."""

    def fill(self, x: Array, rng: Generator) -> Array:
        return Process.learnt(x, rng).filled(x)


@dataclass(frozen=True, eq=False)
class Process:
    """Of an array whose last mode holds the channels, and whose others have even steps."""

    spreads: Array  # (channels,): their standard deviations
    spectra: tuple[Spectrum, ...]  # one for each of the `_blocks`

    @classmethod
    def learnt(cls, x: Array, rng: Generator, watch: Callable[[], object] = lambda: None) -> Self:
        spreads = np.ma.masked_invalid(x).std(axis=tuple(range(x.ndim - 1))).filled(0)
        scores = _scores(x, spreads)[0]
        return cls(spreads, tuple(_by_em(scores[..., block], _effort(x), rng, watch) for block in _blocks(spreads)))

    def filled(self, x: Array) -> Array:
        """A series may have another length than the one that was learnt from."""
        scores, levels = _scores(x, self.spreads)
        steps = round(_effort(x) * LAST_STEPS)
        for block, spectrum in zip(_blocks(self.spreads), self.spectra, strict=True):
            own, spectrum = scores[..., block], spectrum.resized(scores[..., 0].size)
            holes = np.flatnonzero(np.isnan(own))
            scores[..., block] = _conditioned(_start(own), holes, spectrum.raised(-1), spectrum.raised(0.5), steps)
        means = levels + self.spreads * np.nan_to_num(scores[tuple(map(slice, x.shape))])
        return np.where(np.isnan(x), means, x)

    def misses(self, x: Array, rng: Generator) -> Array:
        """Of `filled`, on a draw of the process that has the holes of x."""
        scores = _scores(x, self.spreads)[0]
        found, steps = np.zeros(scores.shape), round(_effort(x) * STEPS)
        for block, spectrum in zip(_blocks(self.spreads), self.spectra, strict=True):
            own, spectrum = scores[..., block], spectrum.resized(scores[..., 0].size)
            holes = np.flatnonzero(np.isnan(own))
            found[..., block] = _misses(own.shape, holes, spectrum.raised(-1), spectrum.raised(0.5), steps, rng)
        return np.asarray(self.spreads * found[tuple(map(slice, x.shape))])

    def is_sound(self) -> bool:
        widths = [each.values.shape[1] for each in self.spectra]
        return widths == list(map(len, _blocks(self.spreads))) and all(each.is_sound() for each in self.spectra)


def _blocks(spreads: Array) -> list[Array]:
    """The channels that vary, in groups that each have a spectrum."""
    varied = np.flatnonzero(spreads)
    return np.array_split(varied, -(-len(varied) // MOST_CHANNELS)) if len(varied) else []


def _scores(x: Array, spreads: Array) -> tuple[Array, Array]:
    """Standardised, with more holes at the ends that make the transforms quick; and the channels' levels."""
    levels = np.ma.masked_invalid(x).mean(axis=tuple(range(x.ndim - 1))).filled(0)
    margins = [(0, fft.next_fast_len(side, real=True) - side) for side in x.shape[:-1]]
    scores = (x - levels) / np.where(spreads > 0, spreads, 1)
    return np.pad(scores, [*margins, (0, 0)], constant_values=np.nan), levels


def _effort(x: Array) -> float:
    return float(np.clip(MANY_CELLS / x.size, 0.25, 1) ** 0.5)


def _by_em(x: Array, effort: float, rng: Generator, watch: Callable[[], object]) -> Spectrum:
    """Draw the holes, measure the spectrum, and repeat. The last is that of all the later draws."""
    holes, rounds, steps = np.flatnonzero(np.isnan(x)), round(effort * ROUNDS), round(effort * STEPS)
    mean = _start(x)
    draws = deque([mean], rounds // 2)
    for _ in range(rounds - 1):
        spectrum = Spectrum.of([draws[-1]])
        precision, root = spectrum.raised(-1), spectrum.raised(0.5)
        mean = _conditioned(mean, holes, precision, root, steps)
        draws.append(mean + _misses(x.shape, holes, precision, root, steps, rng))
        watch()
    return Spectrum.of(draws)


def _misses(shape: tuple[int, ...], holes: Array, precision: Map, root: Map, steps: int, rng: Generator) -> Array:
    noise = root(rng.standard_normal(shape, np.float32))
    return np.asarray(noise - _conditioned(noise, holes, precision, root, steps))


def _start(x: Array) -> Array:
    """EM is slow to forget it. A series that is lost for long is told far better by the others than by a line."""
    if x.ndim > 2:
        return _local_means(x).astype(np.float32, order="C")
    if 1 < x.shape[1] <= FEW_CHANNELS:
        x = np.ascontiguousarray(x)
        steps = 30 if x.size < MANY_CELLS else 5
        x = np.where(np.isnan(x).all(axis=1, keepdims=True), np.nan, first_guess(x, Marginals.raw(x), steps)[1])
    return straight_lines(x, np.arange(len(x))).astype(np.float32, order="C")


def _conditioned(x: Array, holes: Array, precision: Map, root: Map, steps: int) -> Array:
    """x with its holes moved to their mean given the rest, by conjugate gradients from where they are."""

    def on_holes(times: Map) -> LinearOperator:
        def product(values: Array) -> Array:
            spread.ravel()[holes] = values
            return times(spread).take(holes)

        return LinearOperator((len(holes), len(holes)), product, dtype=x.dtype)

    x, spread = x.copy(), np.zeros(x.shape, x.dtype)
    pull = -precision(x).take(holes)
    x.ravel()[holes] += cg(on_holes(precision), pull, rtol=1e-3, maxiter=steps, M=on_holes(root))[0]
    return x


def _local_means(x: Array) -> Array:
    """Each hole gets the narrowest local mean of its channel that reaches it, or else zero."""
    seen = ~np.isnan(x)
    filled, left, known = np.nan_to_num(x), ~seen, np.nan_to_num(x)
    for width in 1, 3, 9, 27:
        if left.any():
            blur = (*[width] * (x.ndim - 1), 0)
            weights = ndimage.gaussian_filter(seen.astype(x.dtype), blur)
            reached = left & (weights > 0.05)
            filled[reached], left[reached] = ndimage.gaussian_filter(known, blur)[reached] / weights[reached], False
    return filled
