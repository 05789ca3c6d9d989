"""How near a measurement must be to a paper's. One rule for all; docs/published.md gives its reasons."""

import math
from typing import Literal, NamedTuple

TIME_FACTOR = 2.0
SHORT_SECONDS = 0.1  # no ratio is taken of a time this short
SPREADS = 2
COUNT_SHARE = 0.15
GENERATED_SHARE = 0.15
REAL_SHARE = 0.01
ONE_DRAW_SHARE = 0.05
# Errors under this that come without a spread are points on a geometric decay, which ends in rounding.
DECAYING, ROUNDING = 1e-3, 1e-12

Aspect = Literal["values", "speed"]
Word = Literal["much lower", "lower", "no higher", "similar", "no lower", "higher", "much higher"]


class Range(NamedTuple):
    low: float
    high: float

    def holds(self, value: float) -> bool:
        slack = 1e-12 * abs(value) if math.isfinite(value) else 0
        return self.low - slack <= value <= self.high + slack

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"over {self.low:.4g}"
        return f"under {self.high:.4g}" if self.low <= 0 else f"{self.low:.4g} to {self.high:.4g}"


def is_time(column: str) -> bool:
    return "seconds" in column.partition("_at_")[0]


def aspect_of(column: str) -> Aspect:
    return "speed" if is_time(column) or column.startswith("iteration") else "values"


def _is_count(column: str) -> bool:
    return column.startswith(("rank", "max_rank", "iteration"))


def around(column: str, value: float, spread: float | None, generated: bool) -> Range:
    """What agrees with a published cell. For a time, `value` is a ratio between two solvers."""
    if is_time(column):
        return Range(value / TIME_FACTOR, value * TIME_FACTOR)
    if _is_count(column):
        margin = max(1, COUNT_SHARE * value)
    elif spread is None and 0 < value < DECAYING:
        low, high = (max(value, ROUNDING) ** (1 + sign * COUNT_SHARE) for sign in (1, -1))
        return Range(low if low > ROUNDING else 0, high)
    else:
        share = GENERATED_SHARE if generated else ONE_DRAW_SHARE if spread is None else REAL_SHARE
        margin = share * value
    margin = max(margin, SPREADS * (spread or 0))
    return Range(value - margin, value + margin)


def near_ratio(column: str, ratio: float, generated: bool) -> Range:
    """What agrees with a ratio between two results on the same data."""
    if is_time(column):
        return around(column, ratio, None, generated)
    share = COUNT_SHARE if _is_count(column) else GENERATED_SHARE if generated else REAL_SHARE
    return Range(ratio * (1 - share), ratio * (1 + share))


def meaning(word: Word, column: str, generated: bool) -> Range:
    """The ratios that bear out a comparison in words. A tie is neither lower nor higher."""
    low, high = near_ratio(column, 1, generated)
    return {
        "much lower": Range(0, low),
        "lower": Range(0, 1 - 1e-9),
        "no higher": Range(0, high),
        "similar": Range(low, high),
        "no lower": Range(low, math.inf),
        "higher": Range(1 + 1e-9, math.inf),
        "much higher": Range(high, math.inf),
    }[word]
