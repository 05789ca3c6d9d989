"""`mcbench.LowRankImputer`, for scikit-learn."""

from typing import Any, Self

import numpy as np
import scipy.sparse

from mcbench.core.observed import Observed
from mcbench.errors import as_value_errors, how_to_install
from mcbench.estimator.api import stored_entries, with_nans
from mcbench.estimator.fitting import fit
from mcbench.linalg.arrays import Array

try:
    from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
    from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data
except ImportError as error:
    raise ImportError(f"LowRankImputer needs scikit-learn; {how_to_install('sklearn')}") from error


class LowRankImputer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Fill holes with a low-rank model that tunes itself on held-out entries.

    Holes are NaN, masked, or not stored in a sparse matrix, where a stored zero is an observation. `transform`
    folds each row in by itself, without a refit, and returns a dense array.

    Parameters
    ----------
    random_state : int, RandomState or None, default=0
        Decides which entries are held out.

    Attributes
    ----------
    rank_ : int
    gap_ : float
        The relative duality gap of the final fit.
    held_out_error_, means_error_ : float
        The RMSE of the model and of plain means on the held-out entries. NaN if there were too few to hold out.
    """

    def __init__(self, random_state: Any = 0) -> None:
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = True
        return tags

    def fit(self, X: Any, y: Any = None) -> Self:
        state = self.random_state
        seed = int(state if isinstance(state, int | np.integer) else check_random_state(state).randint(2**31 - 1))
        with as_value_errors():
            X = self._checked(X, reset=True)
            result = fit(stored_entries(X) if scipy.sparse.issparse(X) else Observed.from_dense(X), True, seed)
        self._model = result.model.with_rows(result.model.rows[:0])
        self.rank_, self.gap_ = result.model.rank, result.gap
        self.held_out_error_, self.means_error_ = result.error, result.means_error
        return self

    def transform(self, X: Any) -> Array:
        check_is_fitted(self, "rank_")
        with as_value_errors():
            array = with_nans(self._checked(X, reset=False))
        holed = np.isnan(array).any(axis=1)
        array[holed] = self._model.fill_new(array[holed])
        return array

    def _checked(self, X: Any, reset: bool) -> Any:
        X = with_nans(X) if np.ma.isMaskedArray(X) else X.tocoo() if scipy.sparse.issparse(X) else X
        # A change of type would add up what a sparse matrix stores twice.
        dtype = None if scipy.sparse.issparse(X) else np.float64
        return validate_data(self, X, reset=reset, accept_sparse="coo", dtype=dtype, ensure_all_finite="allow-nan")
