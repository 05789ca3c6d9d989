"""`mcbench.complete`: arrays, DataFrames and sparse matrices in, and the same without holes out."""

import math
import sys
from typing import Any

import numpy as np
import scipy.sparse

from mcbench.core.observed import Observed
from mcbench.errors import InputError, as_value_errors
from mcbench.estimator.fitting import fit
from mcbench.formats.limits import check_memory
from mcbench.formats.ordering import repeats
from mcbench.linalg.arrays import Array

BYTES_PER_FILLED_CELL = 80


def complete(X: Any, *, seed: int = 0) -> Any:
    """A copy of X with its holes filled by a low-rank model that is tuned on held-out entries.

    Holes are NaN, masked, or not stored in a sparse matrix, where a stored zero is an observation. A DataFrame
    comes back as one, with the columns that are not numbers as they were. All else comes back as a float64 array.
    """
    if (pandas := sys.modules.get("pandas")) and isinstance(X, pandas.DataFrame):
        return _complete_frame(X, seed)
    with as_value_errors():
        array = with_nans(X)
        if array.ndim < 2:
            raise InputError(f"X needs two or more dimensions, and has {array.ndim}")
        if not np.isnan(array).any():
            return array
        return fit(Observed.from_dense(array), is_table=True, seed=seed).model.fill(array)


def _complete_frame(frame: Any, seed: int) -> Any:
    frame = frame.copy()
    is_object = (frame.dtypes == np.dtype(object)).any()
    typed = frame.convert_dtypes() if is_object else frame  # numbers among None or pd.NA may be objects
    numeric = [column for column, dtype in enumerate(typed.dtypes) if dtype.kind in "iuf"]
    if not numeric:
        raise ValueError("X has no column of numbers")
    values = typed.iloc[:, numeric].to_numpy(np.float64, na_value=np.nan)
    filled = complete(values, seed=seed)
    for place in np.flatnonzero(np.isnan(values).any(axis=0)):
        column, given = filled[:, place], typed.iloc[:, numeric[place]]
        if given.dtype.kind in "iu" and np.nanmax(np.abs(values[:, place]), initial=0) >= 2**53:
            column = np.where(given.isna(), column, given.astype(object))  # floats would round them
        frame.isetitem(numeric[place], column)
    return frame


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


def stored_entries(X: Any) -> Observed:
    stored = X.tocoo()
    if np.iscomplexobj(stored.data):
        raise InputError("X must hold real numbers")
    values = stored.data.astype(np.float64)
    known = ~np.isnan(values)
    entries = Observed.of(stored.shape, [index[known] for index in stored.coords], values[known])
    if len(entries) and len(twice := repeats(entries)[1]):
        cell = tuple(int(index[twice[0]]) for index in entries.indices)
        raise InputError(f"X stores the cell {cell} twice; to add such values up, call X.sum_duplicates()")
    return entries
