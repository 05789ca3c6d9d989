"""The inner loops that every sparse kernel is made of. Each takes four entries at a time.

All arguments but the counts are pointers. `block` has rows of `width` numbers, a whole number of vectors,
and `picks` lists `count` of those rows.
"""

from typing import Any

from mcbench.linalg.cpu.simd import advance, fma, lane_sum, lanes, load, per_line, prefetch, splat, store, store_sums
from mcbench.linalg.threads import inlined

# Buffers for one number an entry need this much room past their end.
SLACK = 4
# A run of this many gathered rows stays in the first-level cache between the two loops.
RUN = 32
# Reaching an entry costs about as much as this many more columns.
ENTRY_COST = 8
_AHEAD = 16


@inlined
def _four_rows(block: Any, width: int, picks: Any, first: int, count: int) -> tuple[Any, Any, Any, Any]:
    """Past the end, the last row stands in, which saves a loop for the remainder."""
    if first + 3 < count:
        return (
            advance(block, picks[first] * width),
            advance(block, picks[first + 1] * width),
            advance(block, picks[first + 2] * width),
            advance(block, picks[first + 3] * width),
        )
    last = count - 1
    return (
        advance(block, picks[min(first, last)] * width),
        advance(block, picks[min(first + 1, last)] * width),
        advance(block, picks[min(first + 2, last)] * width),
        advance(block, picks[min(first + 3, last)] * width),
    )


@inlined
def _fetch(rows: tuple[Any, Any, Any, Any], at: int) -> None:
    """Called for each vector of the rows in hand, this spreads the fetching of later ones over the arithmetic."""
    if not at & (per_line(rows[0]) - 1):
        prefetch(rows[0], at)
        prefetch(rows[1], at)
        prefetch(rows[2], at)
        prefetch(rows[3], at)


@inlined
def dot(width: int, x: Any, y: Any) -> Any:
    at, total = 0, splat(x, 0.0)
    while at < width:
        total = fma(load(x, at), load(y, at), total)
        at += lanes(x)
    return lane_sum(total)


@inlined
def picked_dot(vector: Any, picks: Any, count: int, weights: Any) -> Any:
    """The sum over e of weights[e] * vector[picks[e]], in four parts, so that no addition waits for the last."""
    s0 = s1 = s2 = s3 = 0.0
    for entry in range(0, count - 3, 4):
        s0 += weights[entry] * vector[picks[entry]]
        s1 += weights[entry + 1] * vector[picks[entry + 1]]
        s2 += weights[entry + 2] * vector[picks[entry + 2]]
        s3 += weights[entry + 3] * vector[picks[entry + 3]]
    for entry in range(count - count % 4, count):
        s0 += weights[entry] * vector[picks[entry]]
    return (s0 + s1) + (s2 + s3)


@inlined
def dots(block: Any, width: int, picks: Any, count: int, known: int, vector: Any, out: Any) -> None:
    """out[e] = block[picks[e]] . vector. Of the `known` picks, those to come are fetched early."""
    for first in range(0, count, 4):
        coming = _four_rows(block, width, picks, first + _AHEAD, max(known, 1))
        r0, r1, r2, r3 = _four_rows(block, width, picks, first, count)
        s0 = s1 = s2 = s3 = splat(block, 0.0)
        at = 0
        while at < width:
            if known:
                _fetch(coming, at)
            x = load(vector, at)
            s0 = fma(load(r0, at), x, s0)
            s1 = fma(load(r1, at), x, s1)
            s2 = fma(load(r2, at), x, s2)
            s3 = fma(load(r3, at), x, s3)
            at += lanes(block)
        store_sums(out, first, s0, s1, s2, s3)


@inlined
def accumulate(block: Any, width: int, picks: Any, count: int, known: int, weights: Any, out: Any) -> None:
    """out += sum over e of weights[e] * block[picks[e]]."""
    zero = splat(block, 0.0)
    for first in range(0, count, 4):
        coming = _four_rows(block, width, picks, first + _AHEAD, max(known, 1))
        r0, r1, r2, r3 = _four_rows(block, width, picks, first, count)
        w0 = splat(block, weights[first])
        w1 = splat(block, weights[first + 1]) if first + 1 < count else zero
        w2 = splat(block, weights[first + 2]) if first + 2 < count else zero
        w3 = splat(block, weights[first + 3]) if first + 3 < count else zero
        at = 0
        while at < width:
            if known:
                _fetch(coming, at)
            total = fma(load(r1, at), w1, fma(load(r0, at), w0, load(out, at)))
            store(out, at, fma(load(r3, at), w3, fma(load(r2, at), w2, total)))
            at += lanes(block)


@inlined
def scatter(block: Any, width: int, picks: Any, count: int, known: int, weights: Any, vector: Any) -> None:
    """block[picks[e]] += weights[e] * vector."""
    for entry in range(count):
        row, weight = advance(block, picks[entry] * width), splat(block, weights[entry])
        coming = advance(block, picks[min(entry + _AHEAD, known - 1)] * width)
        at = 0
        while at < width:
            prefetch(coming, at)
            store(row, at, fma(load(vector, at), weight, load(row, at)))
            at += lanes(block)


@inlined
def accumulate_with_squares(
    block: Any, width: int, picks: Any, count: int, known: int, weights: Any, out: Any, squares: Any
) -> None:
    """As `accumulate`, on rows that are in the cache; their squares are added to `squares`. It fetches the next run."""
    whole = count - count % 4
    for first in range(0, whole, 4):
        r0, r1, r2, r3 = _four_rows(block, width, picks, first, count)
        w0, w1 = splat(block, weights[first]), splat(block, weights[first + 1])
        w2, w3 = splat(block, weights[first + 2]), splat(block, weights[first + 3])
        coming = _four_rows(block, width, picks, first + count, known)
        at = 0
        while at < width:
            _fetch(coming, at)
            x0, x1, x2, x3 = load(r0, at), load(r1, at), load(r2, at), load(r3, at)
            store(out, at, fma(x3, w3, fma(x2, w2, fma(x1, w1, fma(x0, w0, load(out, at))))))
            store(squares, at, fma(x3, x3, fma(x2, x2, fma(x1, x1, fma(x0, x0, load(squares, at))))))
            at += lanes(block)
    for entry in range(whole, count):
        row, weight = advance(block, picks[entry] * width), splat(block, weights[entry])
        at = 0
        while at < width:
            x = load(row, at)
            store(out, at, fma(x, weight, load(out, at)))
            store(squares, at, fma(x, x, load(squares, at)))
            at += lanes(block)
