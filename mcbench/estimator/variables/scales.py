"""The scale that each column is put on."""

import numpy as np

from mcbench.core.observed import Observed
from mcbench.linalg.arrays import Array

CENTRE, SPREAD, LOW, HIGH = range(4)
SHORT_SCALE, FEWEST_ON_A_SCALE = 10, 20  # steps, and values
FARTHEST = 1e100  # in standard deviations, for a value in a new row


def column_scales(data: Observed, own: bool) -> Array:
    """Each column's mean, standard deviation, least and greatest value: its `own`, or those of all the entries.

    It is (last side + 1, 4). Unknown columns, in the last row, and empty ones get the mean of the others' means.
    """
    width = data.shape[-1]
    if not own:
        return np.repeat(_statistics(np.zeros(len(data), np.int32), data.values, 1), width + 1, axis=0)
    scales = _statistics(data.indices[1], data.values, width + 1)
    known = scales[:, LOW] <= scales[:, HIGH]
    typical = np.sum(scales[known, CENTRE] / known.sum())
    scales[~known] = typical, 0, typical, typical
    return scales


def refitted(scales: Array, some: Observed) -> Array:
    """With the columns' means and standard deviations among only some entries, where those vary enough."""
    found, scales = column_scales(some, own=True), scales.copy()
    varies = found[:, SPREAD] > scales[:, SPREAD] / 10
    scales[varies, :LOW] = found[varies, :LOW]
    return scales


def _statistics(groups: Array, values: Array, count: int) -> Array:
    values = values.astype(np.float64, copy=False)
    low, high = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(low, groups, values)
    np.maximum.at(high, groups, values)
    # In units of the largest value, so that no square overflows.
    unit = np.where(low < high, np.maximum(np.abs(low), np.abs(high)), np.inf)
    sizes, values = np.maximum(np.bincount(groups, minlength=count), 1), values / unit[groups]
    mean = np.bincount(groups, values, count) / sizes
    deviation = np.sqrt(np.bincount(groups, np.square(values - mean[groups]), count) / sizes)
    unit[low >= high] = 0
    return np.column_stack([np.where(low < high, mean * unit, low), deviation * unit, low, high])


def standardized(values: Array, columns: Array, scales: Array) -> Array:
    """A constant column becomes zero."""
    spread = np.where(scales[:, SPREAD] > 0, scales[:, SPREAD], np.inf)[columns]
    with np.errstate(over="ignore"):
        return np.asarray(np.clip((values / 2 - scales[columns, CENTRE] / 2) / spread * 2, -FARTHEST, FARTHEST))


def restored(values: Array, columns: Array, scales: Array) -> Array:
    with np.errstate(over="ignore"):
        values = scales[columns, CENTRE] + scales[columns, SPREAD] * values
    return np.asarray(np.clip(values, scales[columns, LOW], scales[columns, HIGH]))


def compact(matrix: Observed) -> tuple[Observed, list[Array]]:
    """Without empty rows and columns, and which ones are left."""
    used = [np.bincount(index, minlength=size) > 0 for index, size in zip(matrix.indices, matrix.shape, strict=True)]
    indices = [(np.cumsum(each, dtype=np.int32) - 1)[index] for each, index in zip(used, matrix.indices, strict=True)]
    return Observed.of([each.sum() for each in used], indices, matrix.values), list(map(np.flatnonzero, used))


def standard_bounds(scales: Array) -> Array:
    """(columns + 1, 2)"""
    return standardized(scales[:, LOW:], np.arange(len(scales))[:, None], scales)


def standard_zeros(scales: Array) -> Array:
    """(columns + 1,): what a value of zero becomes."""
    return standardized(np.zeros(len(scales)), np.arange(len(scales)), scales)


def has_own_scales(data: Observed) -> bool:
    """Whether a table's columns are variables in units of their own. Those of a sparse table of ratings are not."""
    if data.density >= 0.5:
        return True
    spreads = column_scales(data, own=True)[:-1, SPREAD]
    whole, counts = column_scales(data, own=False)[0, SPREAD], np.bincount(data.indices[1], minlength=len(spreads))
    many_narrow = counts[(spreads < whole / 3) & (counts > 1)].sum() > 0.2 * len(data)
    return bool(many_narrow or ((spreads < whole / 10) & (counts >= np.where(spreads > 0, 5, 30))).any())


def loosened(scales: Array, data: Observed, own: bool) -> Array:
    """With only the bounds that look like laws: an extreme that many values sit on, a sign that all have, and the
    ends of a short scale of whole numbers.

    A column that is nearly constant gets no more than its third furthest value, since one or two teach nothing.
    """
    bounded, columns, constant = scales.copy(), data.indices[-1], []
    groups = columns if own else np.zeros(len(data), np.int32)
    sizes = np.bincount(groups, minlength=len(scales) if own else 1)
    is_whole = np.bincount(groups, data.values % 1, len(sizes)) == 0
    is_scale = is_whole & (sizes >= FEWEST_ON_A_SCALE) & (scales[:, HIGH] / 2 - scales[:, LOW] / 2 <= SHORT_SCALE / 2)
    for bound, sign in (LOW, 1), (HIGH, -1):
        edge = scales[:, bound]
        on_edge = np.bincount(groups[data.values == edge[columns]], minlength=len(sizes))
        free = np.where(sign * edge >= 0, edge / 2, -sign * np.finfo(float).max)
        bounded[:, bound] = np.where(is_scale | (on_edge >= np.maximum(sizes / 50, 3)), edge, free)
        constant += [(column, LOW + HIGH - bound, sign) for column in np.flatnonzero(on_edge > 0.95 * sizes + 3) if own]
    for column, bound, sign in constant:
        bounded[column, bound] = sign * np.sort(sign * data.values[columns == column])[-3]
    return bounded
