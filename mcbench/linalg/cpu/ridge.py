"""The sweep, a row at a time, so that its entries stay in the cache."""

import math
from typing import Any

import numpy as np

from mcbench.linalg import batched, derivatives
from mcbench.linalg.arrays import Array, aligned_empty
from mcbench.linalg.cpu import halves, tiles
from mcbench.linalg.cpu.gather import ENTRY_COST, RUN, SLACK, accumulate, accumulate_with_squares, dot, dots
from mcbench.linalg.cpu.simd import advance, divide, fma, lane_sum, lanes, load, pointer, splat, store
from mcbench.linalg.derivatives import LOSSES, SQUARE
from mcbench.linalg.regressions import Regressions
from mcbench.linalg.threads import inlined, kernel, over_rows

# Gathered rows of up to this many bytes in all stay in the first-level cache, beside as many that are on their way.
_NEAR_BYTES = 12 << 10


_residual, _curvature = inlined(derivatives.residual), inlined(derivatives.curvature)
_worst_curvature = inlined(derivatives.worst_curvature)


@inlined
def _combine(width: int, a: float, x: Any, b: float, y: Any) -> None:
    """y = a x + b y."""
    at, zero = 0, splat(x, 0.0)
    while at < width:
        store(y, at, fma(splat(x, a), load(x, at), fma(splat(x, b), load(y, at), zero)))
        at += lanes(x)


@inlined
def _clear(width: int, x: Any) -> None:
    at = 0
    while at < width:
        store(x, at, splat(x, 0.0))
        at += lanes(x)


@inlined
def _precondition(width: int, descent: Any, scale: float, squares: Any, lam: float, stretch: Any, out: Any) -> Any:
    """Returns the sum of stretch * descent * out."""
    at, zero, total = 0, splat(out, 0.0), splat(out, 0.0)
    while at < width:
        stretched = fma(load(stretch, at), load(descent, at), zero)
        store(out, at, divide(stretched, fma(splat(out, scale), load(squares, at), splat(out, lam))))
        total = fma(stretched, load(out, at), total)
        at += lanes(out)
    return lane_sum(total)


@kernel
def _sweep(
    starts: Array,
    others: Array,
    values: Array,
    base: Array,
    rows: Array,
    fixed: Array,
    lams: Array,
    centres: Array,
    loss: int,
    steps: int,
    relaxations: Array,
    easy: float,
    vectors: Array,
    numbers: Array,
) -> float:
    width, block, gain = fixed.shape[1], pointer(fixed), 0.0
    run = max(min(_NEAR_BYTES // (width * fixed.itemsize), RUN) // 4, 1) * 4
    descent, squares, scaled = pointer(vectors[0]), pointer(vectors[1]), pointer(vectors[2])
    direction, image, move = pointer(vectors[3]), pointer(vectors[4]), pointer(vectors[5])
    fitted, curvature, change = pointer(numbers[0]), pointer(numbers[1]), pointer(numbers[2])
    moved, weights = pointer(numbers[3]), pointer(numbers[4])
    for row in range(len(rows)):
        a, start = advance(pointer(rows), row * width), starts[row]
        length, left, lam = starts[row + 1] - start, len(others) - start, lams[row]
        centre = advance(pointer(centres), row * width)
        if length == 0:
            _clear(width, a)
            if len(centres):
                _combine(width, 1.0, centre, 0.0, a)
            continue
        picks, y, known = (
            advance(pointer(others), start),
            advance(pointer(values), start),
            advance(pointer(base), start),
        )

        _combine(width, -lam, a, 0.0, descent)
        if len(centres):
            _combine(width, lam, centre, 1.0, descent)
        _clear(width, squares)
        mean_curvature = 1.0 if loss == SQUARE else 0.0
        for first in range(0, length, run):
            count, x = min(run, length - first), advance(fitted, first)
            dots(block, width, advance(picks, first), count, 0, a, x)
            if len(base):
                for e in range(count):
                    x[e] += known[first + e]
            if loss == SQUARE:
                for e in range(count):
                    weights[e] = _residual(SQUARE, x[e], y[first + e])
            else:
                for e in range(count):
                    weights[e] = _residual(loss, x[e], y[first + e])
                    curvature[first + e] = _curvature(loss, weights[e], y[first + e])
                    mean_curvature += curvature[first + e] / length
                    moved[first + e] = 0
            accumulate_with_squares(block, width, advance(picks, first), count, left - first, weights, descent, squares)

        _clear(width, move)
        slope, previous, relaxation = 0.0, math.inf, 1.0
        for step in range(steps):
            stretched = _precondition(width, descent, mean_curvature, squares, lam, pointer(relaxations), scaled)
            progress = dot(width, descent, scaled)
            _combine(width, 1.0, scaled, progress / previous, direction)
            dots(block, width, picks, length, length if length > 8 * run else 0, direction, change)
            bend = lam * dot(width, direction, direction)
            weighted = change if loss == SQUARE else weights
            if loss != SQUARE:
                for e in range(length):
                    weights[e] = curvature[e] * change[e]
            for e in range(length):
                bend += weighted[e] * change[e]
            if not (progress > 0 and bend > 0):
                break
            size = progress / bend
            relaxation = relaxation if step else stretched / progress
            _combine(width, size, direction, 1.0, move)
            if loss != SQUARE:
                for e in range(length):
                    moved[e] += size * change[e]
            slope, previous = slope + size * progress, progress
            if step + 1 == steps or (step == 0 and size * relaxation > easy):
                break
            _combine(width, lam, direction, 0.0, image)
            accumulate(block, width, picks, length, length if length > 8 * run else 0, weighted, image)
            _combine(width, -size, image, 1.0, descent)

        size = relaxation
        if loss != SQUARE and slope > 0:
            worst = lam * dot(width, move, move)
            for e in range(length):
                worst += _worst_curvature(loss, fitted[e], y[e], curvature[e], size * moved[e]) * moved[e] ** 2
            size *= min(slope / worst, 1.0)
        _combine(width, size, move, 1.0, a)
        gain += slope / 2
    return gain


def sweep(regressions: Regressions, rows: Array, steps: int, relaxations: Array, easy: float) -> float:
    pattern, values, fixed, lam, loss, base, centres, rough = regressions
    if rough and halves.pays(fixed):
        fixed, unit = halves.rounded(fixed)
        centres = None if centres is None else centres * unit
        rows *= unit
        gain = sweep(
            Regressions(pattern, values, fixed, lam / unit**2, loss, base, centres), rows, steps, relaxations, easy
        )
        rows /= unit
        return gain
    if tiles.pays(pattern, fixed):
        return batched.sweep(np.asarray, tiles.pull, regressions, rows, steps, relaxations, easy)
    width, dtype = rows.shape[1], rows.dtype
    offsets = values[:0] if base is None else base
    lams = np.maximum(np.broadcast_to(lam, len(rows)), np.finfo(dtype).tiny, dtype=np.float64)
    centres = rows[:0] if centres is None else centres

    def piece(lo: int, hi: int) -> float:
        vectors = aligned_empty(6, width, dtype)
        vectors[:] = 0
        numbers = np.empty((5, pattern.counts[lo:hi].max(initial=0) + SLACK), dtype)
        entries = pattern.starts[lo : hi + 1], pattern.others, values, offsets
        blocks = rows[lo:hi], fixed, lams[lo:hi], centres[lo:hi]
        return _sweep(*entries, *blocks, LOSSES.index(loss), steps, relaxations.astype(dtype), easy, vectors, numbers)

    return sum(over_rows(piece, pattern.starts, len(values) * (2 * steps + 2) * (width + ENTRY_COST)))
