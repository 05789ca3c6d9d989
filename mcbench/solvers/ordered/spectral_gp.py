from collections.abc import Callable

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
# Rounds of EM, and steps of conjugate gradients in each. Beyond MANY_CELLS, both fall by up to a half.
ROUNDS, STEPS = 8, 40
MANY_CELLS = 200_000


@solver("spectral-gp", solves=ORDERED)
class SpectralGp(Filler):
    """A Gaussian process over all modes but the last, whose spectrum is learnt by stochastic EM."""

    def fill(self, x: Array, rng: Generator) -> Array:
        return smoothed(x, rng)


def smoothed(x: Array, rng: Generator, watch: Callable[[], object] = lambda: None) -> Array:
    """x with its holes filled. Its last mode holds the channels, and the others have even steps."""
    masked, ordered = np.ma.masked_invalid(x), tuple(range(x.ndim - 1))
    levels, units = masked.mean(axis=ordered).filled(0), masked.std(axis=ordered).filled(0)
    # More holes at the ends make the transforms quick.
    margins = [(0, fft.next_fast_len(side, real=True) - side) for side in x.shape[:-1]]
    scores = np.pad((x - levels) / np.where(units > 0, units, 1), [*margins, (0, 0)], constant_values=np.nan)
    effort = np.clip(MANY_CELLS / x.size, 0.25, 1) ** 0.5
    blocks = np.array_split(scores, -(-x.shape[-1] // MOST_CHANNELS), axis=-1)
    filled = np.concatenate([_by_em(block, effort, rng, watch) for block in blocks], axis=-1)
    return np.where(masked.mask, levels + units * filled[tuple(map(slice, x.shape))], x)


def _by_em(x: Array, effort: float, rng: Generator, watch: Callable[[], object]) -> Array:
    """Draw the holes, measure the spectrum, and repeat. The means of the later rounds are averaged."""
    mean = draw = _start(x).astype(np.float32)
    holes, total, rounds, steps = np.flatnonzero(np.isnan(x)), 0 * mean, round(effort * ROUNDS), round(effort * STEPS)
    for done in range(rounds):
        spectrum = Spectrum(draw)
        precision, root = spectrum.raised(-1), spectrum.raised(0.5)
        mean = _conditioned(mean, holes, precision, root, steps)
        total += mean * (done >= rounds // 2)
        if done + 1 < rounds:
            noise = root(rng.standard_normal(x.shape, np.float32))
            draw = mean + noise - _conditioned(noise, holes, precision, root, steps)
        watch()
    return np.asarray(total / (rounds - rounds // 2))


def _start(x: Array) -> Array:
    """EM is slow to forget it. A series that is lost for long is told far better by the others than by a line."""
    if x.ndim > 2:
        return _local_means(x)
    if 1 < x.shape[1] <= FEW_CHANNELS:
        x = np.ascontiguousarray(x)
        steps = 30 if x.size < MANY_CELLS else 5
        x = np.where(np.isnan(x).all(axis=1, keepdims=True), np.nan, first_guess(x, Marginals.raw(x), steps)[1])
    return straight_lines(x, np.arange(len(x)))


def _conditioned(x: Array, holes: Array, precision: Map, root: Map, steps: int) -> Array:
    """x with its holes moved to their mean given the rest, by conjugate gradients from where they are."""

    def on_holes(times: Map) -> LinearOperator:
        def product(values: Array) -> Array:
            spread.ravel()[holes] = values
            return times(spread).take(holes)

        return LinearOperator((len(holes), len(holes)), product, dtype=x.dtype)

    x, spread = x.copy(), np.zeros(x.shape, x.dtype)
    x.ravel()[holes] += cg(on_holes(precision), -precision(x).take(holes), rtol=1e-3, maxiter=steps, M=on_holes(root))[
        0
    ]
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
