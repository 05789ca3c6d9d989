"""Values so far from the others that they are likelier a code or a slip, such as 9999. No model learns from them."""

import numpy as np

from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array

FEWEST_VALUES = 20
FEWEST_OF_A_UNIT = 3  # distinct values
FAR = 8  # times the distance from the other quartile to the last ordinary value
WIDEST = float(np.finfo(float).max)


def shared_fences(data: Observed) -> Array:
    """(last side, 2), for entries on one scale. A column with several values, mostly far off, only has another unit."""
    (low, high), columns, width = fences(data.values), data.indices[-1], data.shape[-1]
    least, most = float(data.values.min()), float(data.values.max())
    if len(data) >= FEWEST_VALUES and least < most:  # for values that are folded in, even where most are alike
        low, high = max(low, least - FAR * (most - least)), min(high, most + FAR * (most - least))
    wild = data.subset((data.values < low) | (data.values > high))
    distinct = np.bincount(np.unique([wild.indices[-1], wild.values], axis=1)[0].astype(int), minlength=width)
    is_mostly_wild = 2 * np.bincount(wild.indices[-1], minlength=width) > np.bincount(columns, minlength=width)
    return np.where((is_mostly_wild & (distinct >= FEWEST_OF_A_UNIT))[:, None], [-WIDEST, WIDEST], [low, high])


def fences(values: Array) -> tuple[float, float]:
    """Under the first and over the second, a value is an outlier."""
    if len(values) < FEWEST_VALUES:
        return -WIDEST, WIDEST
    lower, median, upper = np.percentile(values, [25, 50, 75], method="nearest").tolist()
    low, high = np.unique(-values[values <= lower]), np.unique(values[values >= upper])
    if lower == upper or median in (-low[-1], high[-1]):  # mostly one value, so that any other is far
        return -WIDEST, WIDEST
    most = max(3, len(values) // 100)
    return -_fence(low, -upper, -median, most), _fence(high, lower, median, most)


def _fence(tail: Array, quartile: float, median: float, most: int) -> float:
    """`tail` rises. Skewed amounts have wide gaps by nature, so among them a gap must be wide as a ratio too."""
    tail = tail[-most - 1 :].astype(np.float64)
    with np.errstate(over="ignore"):
        limits = np.maximum(tail + FAR * (tail - quartile), tail * (tail / median) if quartile >= 0 < median else tail)
    return min(float(limits[np.argmax(np.append(tail[1:] > limits[:-1], True))]), WIDEST)
