"""Values so far from the others that they are likelier a code or a slip, such as 9999. No model learns from them."""

import numpy as np

from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array

FEWEST_VALUES = 20
FEWEST_OF_A_UNIT = 3  # distinct values
FAR = 8  # times the distance from the other quartile to the last ordinary value
WIDEST = float(np.finfo(float).max)


def shared_fences(data: Observed, is_by_rows: bool = False) -> Array:
    """(last side, 2), for entries on one scale. A column with several values, mostly far off, only has another unit."""
    low, high = fences(data.values)
    least, most = float(data.values.min()), float(data.values.max())
    if len(data) >= FEWEST_VALUES and least < most:  # for values that are folded in, even where most are alike
        low, high = max(low, least - FAR * (most - least)), min(high, most + FAR * (most - least))
    limits = np.tile([low, high], (data.shape[-1], 1))
    return widened(limits, data, np.arange(data.shape[0]) if is_by_rows else np.zeros(data.shape[0], int))


def widened(limits: Array, data: Observed, units: Array) -> Array:
    """No fences for a column in which one of the rows' `units` has several values, most of them far off."""
    rows, columns = data.indices[0], data.indices[-1]
    is_wild = (data.values < limits[columns, 0]) | (data.values > limits[columns, 1])
    if not is_wild.any():
        return limits
    series = (units[rows] + 1).astype(np.int64) * len(limits) + columns
    suspects, places, counts = np.unique(series[is_wild], return_inverse=True, return_counts=True)
    distinct = np.bincount(np.unique([places, data.values[is_wild]], axis=1)[0].astype(int))
    sizes = np.unique(series[np.isin(series, suspects)], return_counts=True)[1]
    far = suspects[(2 * counts > sizes) & (distinct >= FEWEST_OF_A_UNIT)] % len(limits)
    return np.where(np.isin(np.arange(len(limits)), far)[:, None], [-WIDEST, WIDEST], limits)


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
