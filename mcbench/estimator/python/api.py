"""`mcbench.complete` and `mcbench.intervals`: arrays, DataFrames and sparse matrices in, and the same form out."""

import math
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import scipy.sparse

from mcbench.core.observed import Observed
from mcbench.errors import InputError, as_value_errors
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate, estimate
from mcbench.estimator.facts import Facts, Setup, running
from mcbench.estimator.python.frames import Columns, is_frame
from mcbench.formats.limits import check_memory
from mcbench.formats.ordering import repeats
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DeviceName

BYTES_PER_FILLED_CELL = 80


@as_value_errors()
def complete(
    X: Any, *, typed: bool = False, seed: int = 0, device: DeviceName = "cpu", threads: int | None = None
) -> Any:
    """A copy of X with its holes filled by a model that is tuned on held-out entries.

    Holes are NaN, masked, or not stored in a sparse matrix, where a stored zero is an observation. A DataFrame
    comes back as one, and all else as a float64 array. With `typed`, a table's categories and booleans are filled
    too, its columns of whole numbers get whole numbers, and a DataFrame keeps its dtypes.
    """
    with running(seed, device, threads) as setup:
        array, columns = _array_of(X, needs_numbers=not typed)
        if np.isnan(array[:, : len(columns.numeric)] if columns and not typed else array).any():
            array = estimated(X, array, columns, setup).filled(typed)
    return columns.filled(X, array, typed) if columns else array


@as_value_errors()
def intervals(
    X: Any, level: float = 0.9, *, seed: int = 0, device: DeviceName = "cpu", threads: int | None = None
) -> tuple[Any, Any]:
    """`(low, high)`, each as `complete(X)` would be, with the ends of an interval in each hole among the numbers.

    About the share `level` of the intervals hold the true value.
    """
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, as 0.9 does, and is {level}")
    with running(seed, device, threads) as setup:
        array, columns = _array_of(X, needs_numbers=True)
        low, high = array.copy(), array.copy()
        if np.isnan(array[:, : len(columns.numeric)] if columns else array).any():
            result = estimated(X, array, columns, setup)
            low[result.holes], high[result.holes] = result.intervals(result.holes, level)
    return (columns.filled(X, low, False), columns.filled(X, high, False)) if columns else (low, high)


def _array_of(X: Any, needs_numbers: bool) -> tuple[Array, Columns | None]:
    if is_frame(X):
        columns = Columns.of(X)
        if not columns.numeric and (needs_numbers or not columns.categories):
            raise InputError("X has no column of numbers")
        return columns.table(X), columns
    if (array := with_nans(X)).ndim < 2:
        raise InputError(f"X needs two or more dimensions, and has {array.ndim}")
    return array, None


def estimated(X: Any, array: Array, columns: Columns | None, setup: Setup) -> Estimate:
    result = estimate(Observed.from_dense(array), Facts(array.ndim == 2, columns.levels if columns else ()), setup)
    place = wording.by_ids(list(map(range, array.shape)))
    if array.ndim == 2:
        rows, names = (X.index, X.columns[columns.numeric]) if columns else map(range, array.shape)
        place = wording.by_names(lambda row: f"row {rows[row]}", list(map(str, names)))
    warn(wording.of_outliers(result.entries, result.blend, place) + wording.of_blind(result, result.holes))
    return result


def warn(lines: Iterable[str]) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=5)


def with_nans(X: Any) -> Array:
    """A new float64 array with NaN for the holes."""
    if scipy.sparse.issparse(X):
        check_memory(math.prod(X.shape) * BYTES_PER_FILLED_CELL, f"a dense result of shape {X.shape}")
        return stored_entries(X).dense(np.nan)
    if np.iscomplexobj(X):
        raise InputError("X must hold real numbers")
    array: Array = np.array(np.ma.filled(X.astype(np.float64), np.nan) if np.ma.isMaskedArray(X) else X, np.float64)
    if np.isinf(array).any():
        raise InputError(f"X holds an infinity at {tuple(np.argwhere(np.isinf(array))[0].tolist())}")
    return array


def stored_entries(X: Any, may_be_log: bool = False) -> Observed:
    """A log, whose values are all 1, keeps its repeats."""
    stored = X.tocoo()
    if np.iscomplexobj(stored.data):
        raise InputError("X must hold real numbers")
    values = stored.data.astype(np.float64)
    known = ~np.isnan(values)
    entries = Observed.of(stored.shape, [index[known] for index in stored.coords], values[known])
    if len(entries) and not (may_be_log and (entries.values == 1).all()) and len(twice := repeats(entries)[1]):
        cell = tuple(int(index[twice[0]]) for index in entries.indices)
        raise InputError(f"X stores the cell {cell} twice; to add such values up, call X.sum_duplicates()")
    return entries
