"""`mcbench.LowRankImputer`, for scikit-learn."""

from typing import Any, Self

import numpy as np
import scipy.sparse

from mcbench.core.observed import Observed
from mcbench.errors import as_value_errors, how_to_install
from mcbench.estimator.candidates.convex.factors import Factors
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, running
from mcbench.estimator.python.arrays import stored_entries, warn, with_nans
from mcbench.estimator.tables.frames import Frame, as_pandas, is_frame
from mcbench.estimator.tables.schema import Matrix, Schema
from mcbench.estimator.wording import listed
from mcbench.linalg.device import DeviceName

try:
    from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
    from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data
except ImportError as error:
    raise ImportError(f"LowRankImputer needs scikit-learn; {how_to_install('sklearn')}") from error


class LowRankImputer(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Fill holes with a low-rank model and mixtures of Gaussians, in a blend that tunes itself on held-out entries.

    Holes are NaN, masked, or not stored in a sparse matrix, where a stored zero is an observation. `transform`
    folds each row in by itself, without a refit, and returns a dense array. A column that had no value in `fit` gets 0.

    Parameters
    ----------
    random_state : int, RandomState or None, default=0
        Decides which entries are held out.
    typed : bool or None, default=None
        By default a DataFrame's categories, text, booleans and integers are filled with their own kind, and one that
        has text or categories comes back as a DataFrame. With True every DataFrame does, and floats whose values are
        all whole get whole numbers. False gives expected values, and takes only numbers.
    values : sequence, default=()
        Columns of a DataFrame that only look like identifiers, whose holes would stay.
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
        self,
        random_state: Any = 0,
        *,
        typed: bool | None = None,
        values: Any = (),
        device: DeviceName = "cpu",
        threads: int | None = None,
    ) -> None:
        self.values = values
        self.random_state, self.typed, self.device, self.threads = random_state, typed, device, threads

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = True
        return tags

    def fit(self, X: Any, y: Any = None) -> Self:
        state = self.random_state
        seed = int(state if isinstance(state, int | np.integer) else check_random_state(state).randint(2**31 - 1))
        with as_value_errors(), running(seed, self.device, self.threads, order="none") as setup:
            self._labels = list(as_pandas(X).columns) if is_frame(X) else None
            self._keeps_frames = is_frame(X) and (self.typed or (self.typed is None and not _has_only_numbers(X)))
            if scipy.sparse.issparse(table := self._checked(X, reset=True)):
                entries = stored_entries(table)
                used, columns = np.unique(entries.indices[1], return_inverse=True)
                entries = Observed.of((entries.shape[0], len(used) or 1), (entries.indices[0], columns), entries.values)
                self._schema, result = Schema(used.tolist()), estimate(entries, Facts(is_table=True), setup)
                self._empty = sorted(set(range(table.shape[1])) - set(self._schema.places))
            else:
                source = self._source(X, table)
                self._schema = Schema.of(source.columns)
                result = self._schema.fit(source, setup)
                self._empty = [
                    at for at, own in enumerate(source.columns) if own.numbers is not None and own.holes.all()
                ]
                warn(self._schema.cautions(source, result.entries, result.blend, np.zeros(0), False))
            self._blend = result.blend.without_rows()
            self.held_out_error_, self.means_error_ = result.error, result.baseline_error
        low_rank = ((part.rank, part.gap) for part in self._blend.parts if isinstance(part, Factors))
        self.rank_, self.gap_ = next(low_rank, (0, 0.0))
        return self

    def transform(self, X: Any) -> Any:
        check_is_fitted(self, "rank_")
        with as_value_errors(), running(threads=self.threads) as setup:
            source = self._source(X, self._checked(X, reset=False))
            fills, cautions = self._schema.fold_in(source, self._blend, self.typed, setup.watch)
            zeros = {at: [0.0] * count for at in self._empty if (count := int(source.columns[at].holes.sum()))}
            if zeros:
                names = listed([source.columns[at].name for at in zeros])
                cautions.append(f"The columns {names} had no value to learn from, so their holes got 0.")
            warn([*cautions, *self._schema.left(source.columns, fills | zeros)])
            filled = source.filled(fills | zeros)
        return as_pandas(filled).to_numpy(float, na_value=np.nan) if is_frame(X) and not self._keeps_frames else filled

    def _source(self, X: Any, table: Any) -> Frame | Matrix:
        if not is_frame(X):
            return Matrix(with_nans(table))
        if self.typed is False:  # booleans are numbers then
            X = type(frame := as_pandas(X))(table, frame.index, frame.columns)
        return Frame(X, values=self.values, may_have_total=False)

    def _checked(self, X: Any, reset: bool) -> Any:
        X, labels = as_pandas(X), self._labels
        # scikit-learn compares only names that are text.
        if is_frame(X) and labels and list(X.columns) != labels and set(X.columns) == set(labels):
            raise ValueError(f"The feature names should match those that were passed during fit, in order: {labels}")
        if self._keeps_frames:
            if not is_frame(X):
                raise ValueError("X must be a DataFrame, as it was in fit")
            return validate_data(self, X, reset=reset, skip_check_array=True)
        X = with_nans(X) if np.ma.isMaskedArray(X) else X.tocoo() if scipy.sparse.issparse(X) else X
        X = with_nans(X) if isinstance(X, np.ndarray) and X.dtype.kind in "mM" else X
        # A change of type would add up what a sparse matrix stores twice.
        dtype = None if scipy.sparse.issparse(X) else np.float64
        try:
            return validate_data(self, X, reset=reset, accept_sparse="coo", dtype=dtype, ensure_all_finite="allow-nan")
        except ValueError as error:
            if is_frame(X) and self.typed is False:
                error.add_note("For a DataFrame with categories, leave out typed=False.")
            raise


def _has_only_numbers(X: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in as_pandas(X).convert_dtypes().dtypes)
