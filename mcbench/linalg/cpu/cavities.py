"""The inner loops of message passing: a weighted ridge regression for each row, and what it is without each entry.

An entry's cavity is its row's mean plus a *shift*. The shift is no larger than the row's own error, so three digits
of it are enough at any accuracy, and it is kept as bfloat16. All arithmetic is in float64.
"""

from typing import Any

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.cpu.gather import dot
from mcbench.linalg.cpu.simd import (
    advance,
    fma,
    lanes,
    load,
    load_brief,
    multiply,
    pointer,
    prefetch,
    splat,
    store,
    store_brief,
)
from mcbench.linalg.threads import inlined, kernel

# So many entries are gathered at once.
RUN = 128
# After each mode's variance, an entry's notes hold what its own miss adds to its noise, and that miss.
EXTRA, MISS = -2, -1
_AHEAD = 12
# Where a row has too few entries and there is no noise, these keep rounding from taking over.
_RIDGE, _LEAST_SLACK = 1e-10, 1e-6


@inlined
def _product(a: Any, down: int, along: int, b: Any, height: int, depth: int, width: int, base: Any, out: Any) -> None:
    """out = base + A b, where A[i, k] = a[i * down + k * along]. `height` is rounded up to a multiple of four."""
    for i in range(0, height, 4):
        at = 0
        while at < width:
            place = i * width + at
            s0, s1 = load(base, place), load(base, place + width)
            s2, s3 = load(base, place + 2 * width), load(base, place + 3 * width)
            for k in range(depth):
                x, column = load(b, k * width + at), advance(a, i * down + k * along)
                s0, s1 = fma(splat(b, column[0]), x, s0), fma(splat(b, column[down]), x, s1)
                s2, s3 = fma(splat(b, column[2 * down]), x, s2), fma(splat(b, column[3 * down]), x, s3)
            store(out, place, s0)
            store(out, place + width, s1)
            store(out, place + 2 * width, s2)
            store(out, place + 3 * width, s3)
            at += lanes(b)


@inlined
def _add(width: int, weight: float, x: Any, y: Any, out: Any) -> None:
    """out = weight x + y."""
    at = 0
    while at < width:
        store(out, at, fma(splat(x, weight), load(x, at), load(y, at)))
        at += lanes(x)


@inlined
def _invert(a: Any, rank: int, width: int, identity: Any, lead: Any) -> None:
    """Gauss and Jordan's elimination, in place."""
    for p in range(rank):
        pivot, unit, at = splat(a, 1 / a[p * width + p]), advance(identity, p * width), 0
        while at < width:
            one = load(unit, at)
            rest = fma(one, splat(a, -1.0), splat(a, 1.0))
            store(lead, at, multiply(pivot, fma(load(a, p * width + at), rest, one)))
            at += lanes(a)
        for k in range(rank):
            factor, at = splat(a, -a[k * width + p]), 0
            while at < width:
                rest = fma(load(unit, at), splat(a, -1.0), splat(a, 1.0))
                store(a, k * width + at, fma(factor, load(lead, at), multiply(load(a, k * width + at), rest)))
                at += lanes(a)
        _add(width, 0.0, lead, lead, advance(a, p * width))


@inlined
def _gather(mode: int, order: int, width: int, entry: int, picks: Any, means: Any, shifts: Any, out: Any) -> None:
    """The product of the other modes' cavities."""
    at = 0
    while at < width:
        one = product = splat(out, 1.0)
        for other in range(order - 1):
            shift = load_brief(shifts, (entry * order + other + (other >= mode)) * width + at)
            product = multiply(product, fma(load(means, picks[other] * width + at), one, shift))
        store(out, at, product)
        at += lanes(out)


@kernel
def regress(
    mode: int,
    starts: Array,
    entries: Array,
    others: Array,
    values: Array,
    rows: Array,
    variances: Array,
    means: Array,
    shifts: Array,
    notes: Array,
    centre: Array,
    precision: Array,
    rank: int,
    noise: float,
    freedom: float,
    damping: float,
) -> None:
    """Renew `rows` (n, width), their `variances`, and their entries' `shifts` and `notes` in this mode.

    Row i has the places starts[i]:starts[i + 1] of `entries`, `values` and `others` (entries, order - 1), which picks
    rows of `means`. `shifts` is (entries, order, width), and `notes` is (entries, order + 2). Columns from `rank` on
    are zero. The prior is `centre` (width) and `precision` (width, width).
    """
    _, order, width = shifts.shape
    room = np.zeros((3 * RUN + 2 * width + 4, width))
    weights, identity = np.empty(RUN), np.eye(width)
    gathered, scaled, zero = pointer(room), pointer(room[RUN:]), pointer(room[2 * RUN :])
    pull, step, lead = pointer(room[-1]), pointer(room[-2]), pointer(room[-3])
    gram, prior = pointer(room[3 * RUN :]), pointer(precision)
    all_means, all_shifts, all_notes = pointer(means), pointer(shifts), pointer(notes)
    picks, numbers, y, w = pointer(others), pointer(entries), pointer(values), pointer(weights)
    keep, renew, last = splat(zero, damping), 1 - damping, len(entries) - 1
    for row in range(len(rows)):
        mean, start, stop = advance(pointer(rows), row * width), starts[row], starts[row + 1]
        _add(width, 0.0, zero, zero, pull)
        _add(width * width, 0.0, prior, prior, gram)
        for p in range(rank):
            _add(width, centre[p] - mean[p], advance(prior, p * width), pull, pull)
        # The first round sums the normal equations of a step from the present mean. The second takes each entry out.
        for is_solved in range(2):
            for first in range(start, stop, RUN):
                count = min(RUN, stop - first)
                for e in range(0 if is_solved and stop - start <= RUN else count):
                    coming = min(first + e + _AHEAD, last)
                    prefetch(all_notes, numbers[coming] * (order + 2))
                    prefetch(all_means, picks[coming * (order - 1)] * width)
                    for at in range(0, order * width + 24, 32):
                        prefetch(all_shifts, numbers[coming] * order * width + min(at, order * width - 1))
                    entry, x = numbers[first + e], advance(gathered, e * width)
                    _gather(
                        mode, order, width, entry, advance(picks, (first + e) * (order - 1)), all_means, all_shifts, x
                    )
                    note, variance = advance(all_notes, entry * (order + 2)), noise
                    for other in range(order):
                        variance += note[other + (other >= mode)]
                    w[e] = 1 / variance
                if not is_solved:
                    for e in range(count):
                        x, weighted = advance(gathered, e * width), advance(scaled, e * width)
                        _add(width, w[e], x, zero, weighted)
                        _add(width, y[first + e] - dot(width, mean, x), weighted, pull, pull)
                    _product(gathered, 1, width, scaled, rank, count, width, gram, gram)
                    continue
                _product(gathered, width, 1, gram, count, rank, width, zero, scaled)
                for e in range(count):
                    entry, x, way = numbers[first + e], advance(gathered, e * width), advance(scaled, e * width)
                    leverage = max(dot(width, x, way), 0.0)
                    growth = 1 / max(1 - w[e] * leverage, _LEAST_SLACK)
                    miss, variance = (y[first + e] - dot(width, step, x)) * growth, leverage * growth
                    shift, size, at = advance(all_shifts, (entry * order + mode) * width), -renew * w[e] * miss, 0
                    while at < width:
                        kept = multiply(keep, load_brief(shift, at))
                        store_brief(shift, at, fma(splat(way, size), load(way, at), kept))
                        at += lanes(way)
                    note = advance(all_notes, entry * (order + 2))
                    note[mode] = damping * note[mode] + renew * variance
                    total = noise
                    for other in range(order):
                        total += note[other]
                    note[order] = (note[order] + max(miss * miss - total, 0.0) / (freedom + 1)) / 2
                    note[order + 1] = miss
            if not is_solved:
                for p in range(rank):
                    gram[p * width + p] *= 1 + _RIDGE
                _invert(gram, rank, width, pointer(identity), lead)
                _add(width, 0.0, mean, mean, step)
                for p in range(rank):
                    _add(width, pull[p], advance(gram, p * width), step, step)
                    variances[row, p] = gram[p * width + p]
        _add(width, -1.0, mean, step, step)
        _add(width, renew, step, mean, mean)


@kernel
def turn(shifts: Array, turns: Array, rank: int, out: Array) -> None:
    """out[:, mode] = shifts[:, mode] @ turns[mode], of which the first `rank` rows count. `out` may be `shifts`."""
    count, order, old = shifts.shape
    new = out.shape[2]
    room = np.zeros((3, RUN * max(old, new)))
    before, after, zero = pointer(room[0]), pointer(room[1]), pointer(room[2])
    for first in range(0, count, RUN):
        length = min(RUN, count - first)
        for mode in range(order):
            for e in range(length):
                for at in range(0, old, lanes(zero)):
                    store(before, e * old + at, load_brief(pointer(shifts), ((first + e) * order + mode) * old + at))
            _product(before, old, 1, advance(pointer(turns), mode * old * new), length, rank, new, zero, after)
            for e in range(length):
                for at in range(0, new, lanes(zero)):
                    store_brief(pointer(out), ((first + e) * order + mode) * new + at, load(after, e * new + at))
