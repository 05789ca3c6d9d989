"""The Kalman filter and de Jong's smoother, for states that move in independent pairs."""

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import inlined, kernel


@inlined
def _move(blocks: Array, vector: Array, matrix: Array) -> None:
    """vector = T vector and matrix = T matrix T', for a symmetric matrix and the T with these 2 x 2 blocks."""
    size = len(vector)
    for i in range(0, size, 2):
        a, b, c, d = blocks[i, 0], blocks[i, 1], blocks[i + 1, 0], blocks[i + 1, 1]
        vector[i], vector[i + 1] = a * vector[i] + b * vector[i + 1], c * vector[i] + d * vector[i + 1]
        for j in range(0, i + 1, 2):
            e, f, g, h = blocks[j, 0], blocks[j, 1], blocks[j + 1, 0], blocks[j + 1, 1]
            top_left, top_right = (
                a * matrix[i, j] + b * matrix[i + 1, j],
                a * matrix[i, j + 1] + b * matrix[i + 1, j + 1],
            )
            low_left, low_right = (
                c * matrix[i, j] + d * matrix[i + 1, j],
                c * matrix[i, j + 1] + d * matrix[i + 1, j + 1],
            )
            matrix[i, j] = matrix[j, i] = top_left * e + top_right * f
            matrix[i, j + 1] = matrix[j + 1, i] = top_left * g + top_right * h
            matrix[i + 1, j] = matrix[j, i + 1] = low_left * e + low_right * f
            matrix[i + 1, j + 1] = matrix[j + 1, i + 1] = low_left * g + low_right * h


@inlined
def _times(matrix: Array, vector: Array, out: Array) -> None:
    """For a symmetric matrix."""
    out[:] = 0
    for i in range(len(vector)):
        if vector[i]:
            for j in range(len(vector)):
                out[j] += vector[i] * matrix[i, j]


@inlined
def _dot(first: Array, second: Array) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@kernel
def smooth(
    y: Array,
    design: Array,
    jumps: Array,
    gaps: Array,
    moves: Array,
    shocks: Array,
    variances: Array,
    moments: Array,
    sums: Array,
) -> tuple[float, float]:
    """One series y (steps,) with NaN for holes, where y[t] = design[t] @ state.

    On the way to step t, the state is moved by `moves[gaps[t]]` and gains a shock with the covariance
    `shocks[gaps[t]]`. Both are (states, 2): the rows of 2 x 2 blocks. A shock is scaled by `variances` (2, states),
    of which the first are for the first step. The state in place 1 also gains the variance `jumps[t]`.

    It writes the holes' means and variances to `moments` (2, steps). To `sums` (2, 2, states) it adds the squares of
    the smoothed shocks and their expected values, whose difference is twice the log likelihood's slope in a log
    variance. It returns the sums of the squared standardised innovations and of the logs of their variances.
    """
    steps, size = design.shape
    mean, covariance = np.zeros(size), np.zeros((size, size))
    links, squares, logs = np.empty((steps, size)), 0.0, 0.0
    for t in range(steps):
        _move(moves[gaps[t]], mean, covariance)
        shock, scale, link = shocks[gaps[t]], variances[min(t, 1)], links[t]
        for i in range(size):
            covariance[i, i - i % 2] += scale[i] * shock[i, 0]
            covariance[i, i - i % 2 + 1] += scale[i] * shock[i, 1]
        covariance[1, 1] += jumps[t]
        _times(covariance, design[t], link)
        moments[0, t], moments[1, t] = _dot(design[t], mean), _dot(design[t], link)
        if not np.isnan(y[t]):
            miss, precision = y[t] - moments[0, t], 1 / moments[1, t]
            squares, logs = squares + miss * miss * precision, logs - np.log(precision)
            for i in range(size):
                gain = link[i] * precision
                mean[i] += gain * miss
                for j in range(size):
                    covariance[i, j] -= gain * link[j]

    # What the later values say of the state: the slope and the curvature of their log likelihood.
    slope, curvature, bent = np.zeros(size), np.zeros((size, size)), np.empty(size)
    back = np.empty((size, 2))
    for t in range(steps - 1, -1, -1):
        link, z = links[t], design[t]
        _times(curvature, link, bent)
        if np.isnan(y[t]):
            moments[0, t] += _dot(link, slope)
            moments[1, t] -= _dot(link, bent)
        else:
            precision = 1 / moments[1, t]
            pull = precision * (y[t] - moments[0, t] - _dot(link, slope))
            half = (1 + precision * _dot(link, bent)) / 2
            for i in range(size):
                slope[i] += pull * z[i]
                bent[i] = precision * (half * z[i] - bent[i])
            for i in range(size):
                for j in range(size):
                    curvature[i, j] += z[i] * bent[j] + bent[i] * z[j]
            moments[0, t], moments[1, t] = y[t], 0
        shock, move, later = shocks[gaps[t]], moves[gaps[t]], min(t, 1)
        for i in range(size):
            j, scale = i - i % 2, variances[later, i]
            sums[0, later, i] += scale * slope[i] * (shock[i, 0] * slope[j] + shock[i, 1] * slope[j + 1])
            sums[1, later, i] += scale * (shock[i, 0] * curvature[i, j] + shock[i, 1] * curvature[i, j + 1])
            back[i, 0], back[i, 1] = move[j, i % 2], move[j + 1, i % 2]
        _move(back, slope, curvature)
    return squares, logs


@kernel
def smooth_each(
    y: Array,
    starts: Array,
    seen: Array,
    regressors: Array,
    jumps: Array,
    gaps: Array,
    moves: Array,
    shocks: Array,
    variances: Array,
    moments: Array,
    sums: Array,
    totals: Array,
) -> None:
    """`smooth` for the series that begin at `starts`. A step's design is `seen` and then its `regressors`."""
    for series in range(len(starts) - 1):
        lo, hi = starts[series], starts[series + 1]
        design = np.empty((hi - lo, moves.shape[1]))
        for t in range(hi - lo):
            for i in range(design.shape[1]):
                design[t, i] = seen[i] if i < len(seen) else regressors[lo + t, i - len(seen)]
        totals[series, 0], totals[series, 1] = smooth(
            y[lo:hi], design, jumps[lo:hi], gaps[lo:hi], moves, shocks, variances, moments[:, lo:hi], sums[series]
        )


@kernel
def simulate(gaps: Array, moves: Array, roots: Array, seen: Array, noise: Array, values: Array) -> None:
    """Adds to `values`. `moves` and the shocks' `roots` are (gaps, pairs, 2, 2), and the gap 0 starts a series."""
    for pair in range(len(seen)):
        first = second = 0.0
        for cell, gap in enumerate(gaps):
            if gap == 0:
                first = second = 0.0
            move, root, one, two = moves[gap, pair], roots[gap, pair], noise[cell, pair, 0], noise[cell, pair, 1]
            first, second = (
                move[0, 0] * first + move[0, 1] * second + root[0, 0] * one + root[0, 1] * two,
                move[1, 0] * first + move[1, 1] * second + root[1, 0] * one + root[1, 1] * two,
            )
            values[cell] += seen[pair, 0] * first + seen[pair, 1] * second
