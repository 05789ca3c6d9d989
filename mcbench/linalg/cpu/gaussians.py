"""Rows with NaN under a mixture of Gaussians.

With a component's precision P, a row's holes h have the covariance inv(P[h, h]). So a row costs one product with P
and the cube of its holes, however many values it has.
"""

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import inlined, kernel

NEGLIGIBLE = 1e-3  # a component's share of a row
REACH = 5.0  # a table of `predict` has even steps from -REACH to REACH


@inlined
def _weigh(row: Array, holes: Array, logs: Array, means: Array, precisions: Array, work: tuple[Array, ...]) -> None:
    """Each component's share of the row. Leaves L with L L' = P[h, h], its diagonal inverted, and inv(L) (P r)[h]."""
    shares, factors, pulls, residual, pull, _ = work
    for k in range(len(logs)):
        for j in range(len(row)):
            residual[j] = 0.0 if np.isnan(row[j]) else row[j] - means[k, j]
        distance, root = 0.0, 1.0
        for j in range(len(row)):
            total = 0.0
            for i in range(len(row)):
                total += precisions[k, j, i] * residual[i]
            pull[j] = total
            distance += total * residual[j]
        for a in range(len(holes)):
            for b in range(a + 1):
                total = precisions[k, holes[a], holes[b]]
                for c in range(b):
                    total -= factors[k, a, c] * factors[k, b, c]
                factors[k, a, b] = total * factors[k, b, b] if b < a else 1 / np.sqrt(total)
            total = pull[holes[a]]
            for c in range(a):
                total -= factors[k, a, c] * pulls[k, c]
            pulls[k, a] = total * factors[k, a, a]
            distance -= pulls[k, a] ** 2
            root *= factors[k, a, a]
            if not 1e-200 < root < 1e200:
                distance, root = distance - 2 * np.log(root), 1.0
        shares[k] = logs[k] + np.log(root) - distance / 2
    best, total = shares.max(), 0.0
    for k in range(len(shares)):
        shares[k] = np.exp(shares[k] - best) if shares[k] > best + np.log(NEGLIGIBLE) else 0.0
        total += shares[k]
    for k in range(len(shares)):
        shares[k] /= total


@inlined
def _invert(factors: Array, k: int, count: int, inverse: Array) -> None:
    """The transpose of inv(L), whose rows' inner products are the holes' covariances."""
    for b in range(count):
        inverse[b, b] = factors[k, b, b]
        for a in range(b + 1, count):
            total = 0.0
            for c in range(b, a):
                total -= factors[k, a, c] * inverse[b, c]
            inverse[b, a] = total * factors[k, a, a]


@inlined
def _inner(inverse: Array, a: int, other: Array, b: int, stop: int) -> float:
    """Of row a, which starts at a, and the other's row b. A view of a row would cost more than the sum."""
    total = 0.0
    for c in range(a, stop):
        total += inverse[a, c] * other[b, c]
    return total


@inlined
def _workspace(count: int, width: int) -> tuple[Array, ...]:
    shares, factors, pulls = np.empty(count), np.empty((count, width, width)), np.empty((count, width))
    return shares, factors, pulls, np.empty(width), np.empty(width), np.empty((width, width))


@kernel
def expect(rows: Array, logs: Array, means: Array, precisions: Array) -> Array:
    """For each component, the expected sum of [r, 1] [r, 1]' over its shares of the rows, with r = row - mean.

    `logs` are those of the components' weights times the roots of their precisions' determinants.
    """
    count, width = means.shape
    sums, residual, work = np.zeros((count, width + 1, width + 1)), np.ones(width + 1), _workspace(count, width)
    shares, factors, pulls, _, _, inverse = work
    for row in rows:
        holes = np.flatnonzero(np.isnan(row))
        _weigh(row, holes, logs, means, precisions, work)
        for k in range(count):
            share = shares[k]
            if share > 0:
                _invert(factors, k, len(holes), inverse)
                for j in range(width):
                    residual[j] = row[j] - means[k, j]
                for a in range(len(holes)):
                    residual[holes[a]] = -_inner(inverse, a, pulls, k, len(holes))
                    for b in range(a + 1):
                        covariance = share * _inner(inverse, a, inverse, b, len(holes))
                        sums[k, holes[a], holes[b]] += covariance
                        sums[k, holes[b], holes[a]] += covariance * (b < a)
                for j in range(width + 1):
                    weight = share * residual[j]
                    for i in range(width + 1):
                        sums[k, j, i] += weight * residual[i]
    return sums


@inlined
def _look_up(table: Array, score: float) -> float:
    if not len(table):
        return score
    place = (max(-REACH, min(score, REACH)) / REACH + 1) / 2 * (len(table) - 1)
    below = max(0, min(int(place), len(table) - 2))
    return float(table[below] + (place - below) * (table[below + 1] - table[below]))


@kernel
def predict(rows: Array, logs: Array, means: Array, precisions: Array, tables: Array) -> Array:
    """The mean and the mean square of each hole, in order, after the map in its column's table if that is not empty."""
    count, width = means.shape
    moments, done, work = np.zeros((np.isnan(rows).sum(), 2)), 0, _workspace(count, width)
    shares, factors, pulls, _, _, inverse = work
    for row in rows:
        holes = np.flatnonzero(np.isnan(row))
        if not len(holes):
            continue
        _weigh(row, holes, logs, means, precisions, work)
        for k in range(count):
            share = shares[k]
            if share > 0:
                _invert(factors, k, len(holes), inverse)
                for a, hole in enumerate(holes):
                    centre = means[k, hole] - _inner(inverse, a, pulls, k, len(holes))
                    step = np.sqrt(3 * _inner(inverse, a, inverse, a, len(holes)))
                    for node, weight in (-1.0, 1 / 6), (0.0, 2 / 3), (1.0, 1 / 6):  # Gauss-Hermite
                        value = _look_up(tables[hole], centre + node * step)
                        moments[done + a, 0] += share * weight * value
                        moments[done + a, 1] += share * weight * value**2
        done += len(holes)
    return moments
