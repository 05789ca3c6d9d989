"""`mcbench.LowRankImputer`, for scikit-learn."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import scipy.sparse

from mcbench.core.observed import Observed
from mcbench.errors import as_value_errors, how_to_install
from mcbench.estimator.candidates.convex.factors import Factors
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, running
from mcbench.estimator.python.arrays import stored_entries, warn, with_nans
from mcbench.estimator.python.options import reading_of
from mcbench.estimator.tables import summary
from mcbench.estimator.tables.frames import Frame, as_pandas, is_frame
from mcbench.estimator.tables.matrix import Matrix
from mcbench.estimator.tables.schema import Schema
from mcbench.estimator.tables.table import Table
from mcbench.estimator.wording import listed
from mcbench.formats.cells.column import Field
from mcbench.formats.cells.raw import RawColumn
from mcbench.formats.text.chunk import Reading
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
    kinds : dict or None, default=None
        Columns' kinds by their names, as in `mcbench.complete`.
    device : {"cpu", "cuda", "auto"}, default="cpu"
        Where the low-rank model is fitted.
    threads : int or None, default=None
        By default, all the cores that the process may use.

    Attributes
    ----------
    rank_ : int
    gap_ : float
        The relative duality gap of the low-rank model, whose rank that is. Both are 0 if it has no weight.
        A fit to 200,000 entries or more proves no gap under 1.
    held_out_error_, means_error_ : float
        The RMSE of the model and of plain means on the held-out entries. NaN if there were too few to hold out.
    """

    def __init__(
        self,
        random_state: Any = 0,
        *,
        typed: bool | None = None,
        values: Any = (),
        kinds: Any = None,
        device: DeviceName = "cpu",
        threads: int | None = None,
    ) -> None:
        self.values, self.kinds = values, kinds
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
                fields = [Field(str(at), "number") for at in range(table.shape[1])]
                self._schema, result = Schema(fields, used.tolist()), estimate(entries, Facts(is_table=True), setup)
            else:
                source = self._source(X, table)
                own = Table.of([column for column in source.columns if not column.cells.raw.is_index], setup.order)
                self._schema, result = own.schema, own.fit(setup)
                warn(summary.cautions(own, result.blend, source.row_name, np.zeros(0), False))
            self._blend = result.blend.without_rows()
            self.held_out_error_, self.means_error_ = result.error, result.baseline_error
        low_rank = ((part.rank, part.gap) for part in self._blend.parts if isinstance(part, Factors))
        self.rank_, self.gap_ = next(low_rank, (0, 0.0))
        return self

    def transform(self, X: Any) -> Any:
        check_is_fitted(self, "rank_")
        with as_value_errors(), running(threads=self.threads) as setup:
            schema = self._schema
            source = self._source(X, self._checked(X, reset=False), schema.fields)
            table = Table(schema, source.columns)
            fills = table.folded_in(self._blend, self.typed, setup.watch)
            cautions = summary.cautions(table, self._blend, source.row_name, table.blind_rows, self.typed)
            empty = [own for own in table.columns if own.kind == "number" and own.cells.place not in schema.numeric]
            zeros = {own.cells.place: [0.0] * int(own.holes.sum()) for own in empty if own.holes.any()}
            if zeros:
                names = listed([table.columns[at].name for at in zeros])
                cautions.append(f"The columns {names} had no value to learn from, so their holes got 0.")
            warn([*cautions, *summary.of_holes_left(table.columns, fills | zeros)])
            filled = source.filled(fills | zeros)
        return as_pandas(filled).to_numpy(float, na_value=np.nan) if is_frame(X) and not self._keeps_frames else filled

    def _source(self, X: Any, table: Any, like: Sequence[Field] = ()) -> Frame | Matrix:
        reading = Reading() if like else reading_of(values=self.values, kinds=self.kinds)
        if not is_frame(X):
            return Matrix(with_nans(table), reading, like=like)
        if self.typed is False:  # booleans are numbers then
            X = type(frame := as_pandas(X))(table, frame.index, frame.columns)
        return Frame(X, reading, like, _by_position, may_have_total=False)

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


def _by_position(raws: Sequence[RawColumn], fields: Sequence[Field], source: object) -> list[int | None]:
    """scikit-learn has compared the names."""
    return [None if raw.is_index else place for place, raw in enumerate(raws)]


def _has_only_numbers(X: Any) -> bool:
    return all(dtype.kind in "biuf" for dtype in as_pandas(X).convert_dtypes().dtypes)
