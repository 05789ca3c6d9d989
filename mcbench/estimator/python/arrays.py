"""Arrays and sparse matrices as they come from Python."""

import math
import re
import sys
import traceback
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import scipy.sparse

from mcbench.core.observed import Observed
from mcbench.errors import InputError
from mcbench.estimator.estimate import BYTES_PER_ID
from mcbench.formats.limits import check_memory
from mcbench.formats.ordering import repeats
from mcbench.linalg.arrays import Array

BYTES_PER_FILLED_CELL = 80
_OURS = re.compile(r"mcbench\.|contextlib")


def warn(lines: Iterable[str]) -> None:
    for line in lines:
        warnings.warn(line, stacklevel=_depth())


def _depth() -> int:
    """Of the first caller outside mcbench, so that a warning points at the user's line."""
    frames = enumerate(traceback.walk_stack(sys._getframe(1)), 1)
    return next((depth for depth, (frame, _) in frames if not _OURS.match(frame.f_globals.get("__name__", ""))), 1)


def with_nans(X: Any) -> Array:
    """A new float64 array with NaN for the holes."""
    if scipy.sparse.issparse(X):
        check_memory(math.prod(X.shape) * BYTES_PER_FILLED_CELL, f"a dense result of shape {X.shape}")
        return stored_entries(X).dense(np.nan)
    if isinstance(X, np.ndarray) and X.dtype.kind in "mM":
        return np.where(np.isnat(X), np.nan, X.view(np.int64))
    if np.iscomplexobj(X):
        raise InputError("X must hold real numbers")
    array: Array = np.array(np.ma.filled(X.astype(np.float64), np.nan) if np.ma.isMaskedArray(X) else X, np.float64)
    if np.isinf(array).any():
        raise InputError(f"X holds an infinity at {tuple(np.argwhere(np.isinf(array))[0].tolist())}")
    return array


def stored_entries(X: Any, may_be_log: bool = False) -> Observed:
    """A log, whose values are all 1, keeps its repeats."""
    check_memory(sum(X.shape) * BYTES_PER_ID, f"a model of shape {X.shape}")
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
