"""Kriging of a picture's holes under many covariances at once, each in a lane of a vector."""

from typing import Any

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.cpu.simd import advance, fma, lane_sum, lanes, load, multiply, pointer, splat, store
from mcbench.linalg.threads import inlined, kernel


@inlined
def _less_dot(start: Any, x: Any, y: Any, count: int) -> Any:
    """start - sum of x[k] y[k], over `count` vectors."""
    step, even, odd = lanes(x), splat(x, 0.0), splat(x, 0.0)
    for k in range(0, count - 1, 2):
        even = fma(load(x, k * step), load(y, k * step), even)
        odd = fma(load(x, (k + 1) * step), load(y, (k + 1) * step), odd)
    if count % 2:
        even = fma(load(x, (count - 1) * step), load(y, (count - 1) * step), even)
    return fma(fma(even, splat(x, 1.0), odd), splat(x, -1.0), start)


@kernel
def krige(
    image: Array,
    centres: Array,
    spiral: Array,
    reach: int,
    most: int,
    table: Array,
    logs: Array,
    heat: float,
    sums: Array,
) -> None:
    """Predict the holes within `reach` of each of `centres` (n, 2) from the `most` nearest values along `spiral`.

    `image` is (height, width, channels), with NaN for holes. `table` is (lags, lags, channels, channels, kinds): the
    covariances, with lag zero in the middle, and `logs` are the kinds' log weights. Each kind's scale is free, and its
    likelihood is raised to `heat`. `sums` (height, width, channels, 3) gains each prediction's weight, and that times
    its mean and its local scale.
    """
    height, width, channels = image.shape
    side, kinds, covariances = len(table), len(logs), pointer(table)
    step, middle = lanes(covariances), (side // 2 * side + side // 2) * channels * channels * kinds
    room = np.empty((most + 2) * most * step + most * kinds + kinds)
    factor, pulls = pointer(room), pointer(room[(most + 2) * most * step :])
    whitened, inverses = advance(factor, most * most * step), advance(factor, (most + 1) * most * step)
    # A pair's place in the table is the first's `ahead` less the second's `behind`.
    ahead, behind, values = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most)
    shares, squares, roots = np.empty(kinds), np.empty(kinds), np.empty(kinds)
    for centre in range(len(centres)):
        row, column, count = centres[centre, 0], centres[centre, 1], 0
        for turn in range(len(spiral)):
            i, j = row + spiral[turn, 0], column + spiral[turn, 1]
            if 0 <= i < height and 0 <= j < width:
                for c in range(channels):
                    if count < most and not np.isnan(image[i, j, c]):
                        place = (spiral[turn, 0] * side + spiral[turn, 1]) * channels * channels
                        ahead[count], behind[count] = middle + (place + c * channels) * kinds, (place - c) * kinds
                        values[count] = image[i, j, c]
                        count += 1
                if count == most:
                    break
        if not count:
            continue
        squares[:], roots[:] = 0, 1
        for first in range(0, kinds, step):
            for a in range(count):  # Cholesky's factor, by rows
                own = advance(factor, a * most * step)
                for b in range(a + 1):
                    given = load(covariances, ahead[a] - behind[b] + first)
                    rest = _less_dot(given, own, advance(factor, b * most * step), b)
                    store(own, b * step, multiply(rest, load(inverses, b * step)) if b < a else rest)
                for k in range(step):
                    inverses[a * step + k] = 1 / np.sqrt(own[a * step + k])
                rest = _less_dot(splat(own, values[a]), own, whitened, a)
                store(whitened, a * step, multiply(rest, load(inverses, a * step)))
                for k in range(step):
                    squares[first + k] += whitened[a * step + k] ** 2
                    roots[first + k] *= inverses[a * step + k]
            for a in range(count - 1, -1, -1):
                pull = multiply(load(whitened, a * step), load(inverses, a * step))
                store(pulls, a * kinds + first, pull)
                pull, own = multiply(pull, splat(factor, -1.0)), advance(factor, a * most * step)
                for b in range(a):
                    store(whitened, b * step, fma(pull, load(own, b * step), load(whitened, b * step)))
        for k in range(kinds):
            shares[k] = logs[k] + heat * (np.log(roots[k]) - max(count - channels, 1) / 2 * np.log(squares[k] + 1e-12))
        best, total, scale = shares.max(), 0.0, 0.0
        for k in range(kinds):
            shares[k] = np.exp(shares[k] - best)
            total += shares[k]
        for k in range(kinds):
            scale += shares[k] / total * squares[k] / count * roots[k] ** (-2 / count)
        for a in range(count):
            for k in range(kinds):
                pulls[a * kinds + k] *= shares[k] / total
        for i in range(max(row - reach, 0), min(row + reach + 1, height)):
            for j in range(max(column - reach, 0), min(column + reach + 1, width)):
                weight = np.exp(-((i - row) ** 2 + (j - column) ** 2) / reach**2)
                for c in range(channels):
                    if np.isnan(image[i, j, c]):
                        place = middle + (((i - row) * side + j - column) * channels + c) * channels * kinds
                        found = splat(factor, 0.0)
                        for a in range(count):
                            for first in range(0, kinds, step):
                                given = load(covariances, place - behind[a] + first)
                                found = fma(given, load(pulls, a * kinds + first), found)
                        sums[i, j, c, 0] += weight
                        sums[i, j, c, 1] += weight * lane_sum(found)
                        sums[i, j, c, 2] += weight * scale
