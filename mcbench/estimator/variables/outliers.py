"""Values so far from the others that they are likelier a code or a slip, such as 9999. No model learns from them."""

import numpy as np

from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array

FEWEST_VALUES = 20
FAR = 8  # times the distance from the other quartile to the last ordinary value
WIDEST = float(np.finfo(float).max)


def shared_fences(data: Observed) -> Array:
    """(last side, 2), for entries on one scale. A column that is mostly far off only has another unit."""
    (low, high), columns, width = fences(data.values), data.indices[-1], data.shape[-1]
    wild = np.bincount(columns, (data.values < low) | (data.values > high), width)
    return np.where((2 * wild > np.bincount(columns, minlength=width))[:, None], [-WIDEST, WIDEST], [low, high])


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
