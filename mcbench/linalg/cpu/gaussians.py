"""Rows with NaN under several mixtures of Gaussians.

With a component's precision P, a row's holes h have the covariance inv(P[h, h]). So a row costs one product with P
and the cube of its holes, however many values it has.

All components meet the same holes, so they go through a row together, one in each lane of a vector. Their arrays are
(blocks, ..., LANES), as `in_lanes` makes them, and of a symmetric matrix only the lower half is used.
"""

import math
from typing import Any

import numpy as np
from numba import types

from mcbench.linalg.arrays import Array, aligned_empty
from mcbench.linalg.cpu.simd import Vector, advance, divide, fma, lane_sum, load, multiply, pointer, splat, store
from mcbench.linalg.threads import inlined, kernel

LANES = Vector(types.float64).lanes
NEGLIGIBLE = 1e-3  # a component's share of a row
REACH = 5.0  # a table of `predict` has even steps from -REACH to REACH


def in_lanes(array: Array) -> Array:
    """From (mixtures, components, ...). The last component comes again in the lanes that are left."""
    each = array.reshape(-1, *array.shape[2:])
    each = each[np.arange(-(-len(each) // LANES) * LANES).clip(max=len(each) - 1)]
    packed = _zeros(len(each) // LANES, *array.shape[2:])
    packed[:] = np.moveaxis(each.reshape(-1, LANES, *array.shape[2:]), 1, -1)
    return packed


def _zeros(*shape: int) -> Array:
    """(*shape, LANES), with no vector across two cache lines."""
    array = aligned_empty(math.prod(shape), LANES, np.float64).reshape(*shape, LANES)
    array[:] = 0
    return array


def _workspace(blocks: int, width: int) -> tuple[Array, ...]:
    """The order of a row's columns, and each component's share, residuals and swept matrix."""
    residuals = _zeros(blocks, width + 1)
    residuals[:, -1] = 1
    return np.empty(width, np.int64), _zeros(blocks).ravel(), residuals, _zeros(blocks, (width + 3) * (width + 1))


def expect(rows: Array, logs: Array, means: Array, precisions: Array) -> Array:
    """For each component, the expected sum of [r, 1] [r, 1]' over its shares of the rows, with r = row - mean.

    `logs`, (mixtures, components), are those of the weights times the roots of the precisions' determinants.
    """
    blocks, width, _ = means.shape
    _expect(rows, logs, means, precisions, _workspace(blocks, width), sums := _zeros(blocks, width + 1, width + 1))
    return sums


def predict(rows: Array, logs: Array, means: Array, precisions: Array, tables: Array) -> Array:
    """(holes, 2): each one's mean and mean square, summed over the mixtures, after its column's table if it has one."""
    moments = np.zeros((np.isnan(rows).sum(), 2))
    _predict(rows, logs, means, precisions, tables, _workspace(*means.shape[:2]), moments)
    return moments


def draw(rows: Array, logs: Array, means: Array, precisions: Array, uniforms: Array, noise: Array) -> Array:
    """Under one mixture, draws the holes of `rows` in place, and gives each row's component.

    `uniforms` are (rows,), and `noise` is standard normal, in the shape of the rows.
    """
    members, root = np.empty(len(rows), np.int64), np.empty((rows.shape[1], rows.shape[1]))
    _draw(rows, logs, means, precisions, uniforms, noise, _workspace(*means.shape[:2]), root, members)
    return members


@inlined
def _block(array: Array, block: int) -> Any:
    """A pointer, since a view would count references."""
    return advance(pointer(array), block * (array.size // len(array)))


@inlined
def _condition(row: Any, order: Any, width: int, count: int, means: Any, p: Any, r: Any, a: Any) -> None:
    """One block, given a row whose `count` holes come first in `order`. The arrays are pointers.

    Sweeping `a` = [[P[h, h], P r], [., r' P r]] on the holes leaves minus their covariance, then a row with minus their
    residuals, and the distance. The row after that gets the pivots, and the one after that is for work.
    """
    zero, step, last = splat(a, 0.0), (count + 1) * LANES, count * (count + 1) * LANES
    distance, pivots, column = zero, last + step, last + 2 * step
    for i in range(count, width):
        own = fma(splat(a, -1.0), load(means, order[i] * LANES), splat(a, row[order[i]]))
        store(r, order[i] * LANES, own)
        total, start = zero, order[i] * width * LANES
        for j in range(count, i):
            total = fma(load(p, start + order[j] * LANES), load(r, order[j] * LANES), total)
        distance = fma(fma(splat(a, 2.0), total, multiply(load(p, start + order[i] * LANES), own)), own, distance)
    store(a, last + count * LANES, distance)
    for i in range(count):
        total, start = zero, order[i] * width * LANES
        for j in range(count, width):
            total = fma(load(p, start + order[j] * LANES), load(r, order[j] * LANES), total)
        store(a, last + i * LANES, total)
        for j in range(i + 1):
            store(a, i * step + j * LANES, load(p, start + order[j] * LANES))
    for k in range(count):
        store(a, pivots + k * LANES, load(a, k * step + k * LANES))
        minus_inverse = divide(splat(a, -1.0), load(a, k * step + k * LANES))
        for i in range(count + 1):
            store(a, column + i * LANES, load(a, max(i, k) * step + min(i, k) * LANES))
            store(a, max(i, k) * step + min(i, k) * LANES, zero)
        store(a, column + k * LANES, splat(a, -1.0))  # so that the one update below also sets row and column k
        for i in range(count + 1):
            factor = multiply(load(a, column + i * LANES), minus_inverse)
            for j in range(i + 1):
                at = i * step + j * LANES
                store(a, at, fma(factor, load(a, column + j * LANES), load(a, at)))


@inlined
def _weigh(row: Any, logs: Array, means: Array, precisions: Array, work: tuple[Array, ...]) -> int:
    """Conditions each block, and gives each component its share of its mixture. Returns the number of holes."""
    order, shares, residuals, swept = work
    width, count = len(order), 0
    for j in range(width):
        count += np.isnan(row[j])
    holes = 0
    for j in range(width):
        order[holes if np.isnan(row[j]) else count + j - holes] = j
        holes += np.isnan(row[j])
    for block in range(len(means)):
        own = _block(means, block), _block(precisions, block), _block(residuals, block), _block(swept, block)
        _condition(row, pointer(order), width, count, *own)
    components, last = logs.shape[1], count * (count + 1)
    for mixture in range(len(logs)):
        first, best, total = mixture * components, -np.inf, 0.0
        for k in range(first, first + components):
            cost, product = swept[k // LANES, last + count, k % LANES], 1.0
            for i in range(count):
                product *= swept[k // LANES, last + count + 1 + i, k % LANES]
                if not 1e-200 < product < 1e200:
                    cost, product = cost + np.log(product), 1.0
            shares[k] = logs[mixture, k - first] - (cost + np.log(product)) / 2
            best = max(best, shares[k])
        for k in range(first, first + components):
            shares[k] = np.exp(shares[k] - best) if shares[k] > best + np.log(NEGLIGIBLE) else 0.0
            total += shares[k]
        for k in range(first, first + components):
            shares[k] /= total
    return count


@kernel
def _expect(rows: Array, logs: Array, means: Array, precisions: Array, work: tuple[Array, ...], sums: Array) -> None:
    (blocks, width, _), (order, shares, residuals, swept) = means.shape, work
    for row in range(len(rows)):
        count = _weigh(_block(rows, row), logs, means, precisions, work)
        for block in range(blocks):
            s, r, a = _block(sums, block), _block(residuals, block), _block(swept, block)
            share, minus, step = load(pointer(shares), block * LANES), splat(a, -1.0), (count + 1) * LANES
            if lane_sum(share) == 0:
                continue
            for i in range(count):
                store(r, order[i] * LANES, multiply(minus, load(a, count * step + i * LANES)))
                for j in range(i + 1):
                    at = (order[i] * (width + 1) + order[j]) * LANES
                    store(s, at, fma(multiply(minus, share), load(a, i * step + j * LANES), load(s, at)))
            for i in range(width + 1):
                weight = multiply(share, load(r, i * LANES))
                for j in range(i + 1):
                    at = (i * (width + 1) + j) * LANES
                    store(s, at, fma(weight, load(r, j * LANES), load(s, at)))


@inlined
def _look_up(tables: Array, column: int, score: float) -> float:
    size = tables.shape[1]
    if not size:
        return score
    place = (max(-REACH, min(score, REACH)) / REACH + 1) / 2 * (size - 1)
    below = max(0, min(int(place), size - 2))
    return float(tables[column, below] + (place - below) * (tables[column, below + 1] - tables[column, below]))


@kernel
def _predict(
    rows: Array, logs: Array, means: Array, precisions: Array, tables: Array, work: tuple[Array, ...], moments: Array
) -> None:
    done, (order, shares, _, swept) = 0, work
    for row in range(len(rows)):
        if not np.isnan(rows[row].sum()):
            continue
        count = _weigh(_block(rows, row), logs, means, precisions, work)
        for k in range(logs.size):
            block, lane = k // LANES, k % LANES
            for i in range(count if shares[k] > 0 else 0):
                centre = means[block, order[i], lane] - swept[block, count * (count + 1) + i, lane]
                step = np.sqrt(-3 * swept[block, i * (count + 2), lane])
                for node, weight in (-1.0, 1 / 6), (0.0, 2 / 3), (1.0, 1 / 6):  # Gauss-Hermite
                    value = _look_up(tables, order[i], centre + node * step)
                    moments[done + i, 0] += shares[k] * weight * value
                    moments[done + i, 1] += shares[k] * weight * value**2
        done += count


@kernel
def _draw(
    rows: Array,
    logs: Array,
    means: Array,
    precisions: Array,
    uniforms: Array,
    noise: Array,
    work: tuple[Array, ...],
    root: Array,
    members: Array,
) -> None:
    order, shares, _, swept = work
    for row in range(len(rows)):
        count, k, left = _weigh(_block(rows, row), logs, means, precisions, work), 0, uniforms[row]
        while k < logs.size - 1 and left >= shares[k]:
            k, left = k + 1, left - shares[k]
        members[row], block, lane = k, k // LANES, k % LANES
        for i in range(count):  # by Cholesky's root of the holes' covariance
            value = means[block, order[i], lane] - swept[block, count * (count + 1) + i, lane]
            for j in range(i + 1):
                rest = -swept[block, i * (count + 1) + j, lane]
                for before in range(j):
                    rest -= root[i, before] * root[j, before]
                root[i, j] = rest / root[j, j] if j < i else np.sqrt(max(rest, 1e-12))
                value += root[i, j] * noise[row, j]
            rows[row, order[i]] = value
