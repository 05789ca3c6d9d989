"""`mcbench.LowRankImputer`, for scikit-learn."""

from typing import Any, Self

import numpy as np
import scipy.sparse

from mcbench.core.observed import Observed
from mcbench.errors import as_value_errors, how_to_install
from mcbench.estimator import wording
from mcbench.estimator.candidates.convex.factors import Factors
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, running
from mcbench.estimator.python.api import estimated, stored_entries, warn, with_nans
from mcbench.estimator.python.frames import Columns, is_frame
from mcbench.linalg.device import DeviceName

try:
    from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
    from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data
except ImportError as error:
    raise ImportError(f"LowRankImputer needs scikit-learn; {how_to_install('sklearn')}") from error


class LowRankImputer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Fill holes with a low-rank model and mixtures of Gaussians, in a blend that tunes itself on held-out entries.

    Holes are NaN, masked, or not stored in a sparse matrix, where a stored zero is an observation. `transform`
    folds each row in by itself, without a refit, and returns a dense array.

    Parameters
    ----------
    random_state : int, RandomState or None, default=0
        Decides which entries are held out.
    typed : bool, default=False
        Take categories and booleans too, give whole numbers to columns of them, and return a DataFrame as one, with
        its dtypes.
    device : {"cpu", "cuda", "auto"}, default="cpu"
        Where the low-rank model is fitted.
    threads : int or None, default=None
        By default, all the cores that the process may use.

    Attributes
    ----------
    rank_ : int
    gap_ : float
        The relative duality gap of the low-rank model, whose rank that is. Both are 0 if it has no weight.
    held_out_error_, means_error_ : float
        The RMSE of the model and of plain means on the held-out entries. NaN if there were too few to hold out.
    """

    def __init__(
        self, random_state: Any = 0, *, typed: bool = False, device: DeviceName = "cpu", threads: int | None = None
    ) -> None:
        self.random_state, self.typed, self.device, self.threads = random_state, typed, device, threads

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = True
        return tags

    def fit(self, X: Any, y: Any = None) -> Self:
        state = self.random_state
        seed = int(state if isinstance(state, int | np.integer) else check_random_state(state).randint(2**31 - 1))
        with as_value_errors(), running(seed, self.device, self.threads) as setup:
            self._columns = Columns.of(X) if self.typed and is_frame(X) else None
            if scipy.sparse.issparse(table := self._checked(X, reset=True)):
                result = estimate(stored_entries(table), Facts(is_table=True), setup)
            else:
                named = self._columns or (Columns(list(range(table.shape[1])), {}) if is_frame(X) else None)
                result = estimated(X, with_nans(table), named, setup)
            self._blend = result.blend.without_rows()
            self.held_out_error_, self.means_error_ = result.error, result.baseline_error
        low_rank = ((part.rank, part.gap) for part in self._blend.parts if isinstance(part, Factors))
        self.rank_, self.gap_ = next(low_rank, (0, 0.0))
        return self

    def transform(self, X: Any) -> Any:
        check_is_fitted(self, "rank_")
        with as_value_errors(), running(threads=self.threads):
            table = with_nans(self._checked(X, reset=False))
            filled = self._blend.fill(table, self.typed)
        names = np.array(self.get_feature_names_out())[self._columns.numeric if self._columns else slice(None)]
        warn(wording.of_outliers(Observed.from_dense(table), self._blend, wording.by_names("row {}".format, [*names])))
        return self._columns.filled(X, filled, typed=True) if self._columns else filled

    def _checked(self, X: Any, reset: bool) -> Any:
        if self._columns:
            if not is_frame(X):
                raise ValueError("X must be a DataFrame, as it was in fit")
            return self._columns.table(validate_data(self, X, reset=reset, skip_check_array=True))
        X = with_nans(X) if np.ma.isMaskedArray(X) else X.tocoo() if scipy.sparse.issparse(X) else X
        # A change of type would add up what a sparse matrix stores twice.
        dtype = None if scipy.sparse.issparse(X) else np.float64
        try:
            return validate_data(self, X, reset=reset, accept_sparse="coo", dtype=dtype, ensure_all_finite="allow-nan")
        except ValueError as error:
            if is_frame(X) and Columns.of(X).categories:
                error.add_note("For a DataFrame with categories, use LowRankImputer(typed=True).")
            raise
