"""`mcbench.complete` and `mcbench.intervals`: arrays, DataFrames and sparse matrices in, and the same form out."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any, Unpack

import numpy as np

from mcbench.core.observed import Indices
from mcbench.errors import InputError, as_value_errors
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate, estimate
from mcbench.estimator.facts import Facts, Setup, running
from mcbench.estimator.near import fit_array
from mcbench.estimator.python.arrays import warn, with_nans
from mcbench.estimator.python.options import Options, reading_of, running_with
from mcbench.estimator.tables import summary
from mcbench.estimator.tables.errors import ColumnError, column_errors
from mcbench.estimator.tables.frames import Frame, as_pandas, is_frame, is_pandas, with_cells
from mcbench.estimator.tables.long import order_of_ids
from mcbench.estimator.tables.matrix import Matrix
from mcbench.estimator.tables.table import Fills, Table
from mcbench.formats.cells.column import Kind
from mcbench.formats.cells.dates import DateOrder
from mcbench.formats.text.chunk import Arrangement, Reading
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DeviceName
from mcbench.progress import Progress


@as_value_errors()
def complete(
    X: Any,
    *,
    typed: bool | None = None,
    keep: Sequence[Hashable] = (),
    values: Sequence[Hashable] = (),
    kinds: Mapping[Hashable, Kind] | None = None,
    dates: DateOrder | None = None,
    layout: Arrangement | None = None,
    order: str | None = None,
    seed: int = 0,
    device: DeviceName = "cpu",
    threads: int | None = None,
) -> Any:
    """A copy of X with its holes filled by a model that is tuned on held-out entries.

    Holes are NaN, masked, or not stored in a sparse matrix, where a stored zero is an observation. A DataFrame comes
    back as one, with fills of each column's kind, and an array as an array. `typed=True` also rounds floats whose
    values are all whole, and `typed=False` gives expected values, which categories do not have.

    Labels, times, units, empty columns and those in `keep` are not filled, and a warning names them. `schema` shows
    each column's kind, and `kinds` overrides it. `values` names columns that only look like identifiers. `layout` says
    whether a DataFrame is wide, or has two ids and a value.

    Times put the rows in order, and neighbours then help to fill a hole. `order` is the name of a column or index
    that does so, "rows" for their present order, "picture" for an array's first two modes, or "none". `dates` says
    what comes first in a date such as 01/02/2024.
    """
    with running(seed, device, threads, order) as setup:
        return _versions(X, typed, None, reading_of(keep, values, kinds, dates, layout), setup)[0]


@as_value_errors()
def intervals(X: Any, level: float = 0.9, **options: Unpack[Options]) -> tuple[Any, Any]:
    """`(low, high)`, each as `complete(X)` would be, with the ends of an interval in each hole among the numbers.

    About the share `level` of the intervals hold the true value. The options are those of `complete`.
    """
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, as 0.9 does, and is {level}")
    with running_with(**options) as (reading, setup):
        low, high = _versions(X, False, level, reading, setup)
    return low, high


@as_value_errors()
def draws(X: Any, n: int = 20, *, typed: bool = True, **options: Unpack[Options]) -> list[Any]:
    """n copies of a wide table, each with other plausible values in its holes, for multiple imputation.

    Analyse each, and pool the results by Rubin's rules. Whole numbers stay whole, unless `typed` is False. The other
    options are those of `complete`.
    """
    if not isinstance(n, Integral) or n < 1:
        raise InputError(f"n must be a whole number from 1, and is {n!r}")
    with running_with(**options) as (reading, setup):
        source = _wide_source(X, reading, setup, "draws")
        table = Table.of(source.columns, setup.order)
        each: list[Fills] = [{}] * n
        if _has_holes(table, True):
            with Progress("Drawing", unit="steps") as progress:
                result = table.fit(setup._replace(for_draws=True, watch=progress.update))
                each = list(table.draws(result, n, typed is not False))
            warn(summary.of_fit(table, result, source.row_name, False))
        warn(summary.of_holes_left(table.columns, each[0]))
        return [_in_form_of(X, source.filled(fills)) for fills in each]


@as_value_errors()
def expected_errors(X: Any, **options: Unpack[Options]) -> Any:
    """A DataFrame with a row for each column of a wide table that `complete` fills. The options are the same.

    It has the column's `holes`, the `error` to expect of their fills, and that of a `simple` guess: the mean, or the
    commonest value. The `measure` is "RMSE", in the column's own unit, or for a category the "share wrong".
    """
    import pandas as pd

    with running_with(**options) as (reading, setup):
        table = Table.of(_wide_source(X, reading, setup, "expected errors").columns, setup.order)
        found = column_errors(table, table.fit(setup)) if _has_holes(table, True) else []
    return pd.DataFrame(found, columns=ColumnError._fields).set_index("column")


@as_value_errors()
def schema(X: Any, **options: Unpack[Options]) -> "Shown":
    """How `complete` reads a wide table, with no fit. Print it to see the columns' kinds, the order and the units."""
    with running_with(**options) as (reading, setup):
        return Shown(Table.of(_source(X, reading).columns, setup.order))


class Shown:
    def __init__(self, table: Table) -> None:
        self.kinds: dict[str, Kind] = table.schema.kinds
        self.time, self.units = map(table.schema.names, (table.schema.time, table.schema.units))
        self._lines = summary.of_schema(table)

    def __repr__(self) -> str:
        return "\n".join(self._lines)


def _is_series(X: Any) -> bool:
    return hasattr(X, "to_frame") and not is_frame(X)


def _source(X: Any, reading: Reading) -> Frame | Matrix:
    if _is_series(X):
        return Frame(X.to_frame(), replace(reading, values=(str(X.to_frame().columns[0]),)))
    if is_frame(X):
        return Frame(X, reading)
    if (array := with_nans(X)).ndim not in (1, 2):
        raise InputError(f"X needs one or {'two' if array.ndim else 'more'} dimensions, and has {array.ndim}")
    return Matrix(array[:, None] if array.ndim == 1 else array, reading)


def _wide_source(X: Any, reading: Reading, setup: Setup, wanted: str) -> Frame | Matrix:
    if reading.layout == "long" or setup.order == "picture" or len(getattr(X, "shape", ())) > 2:
        raise InputError(f"{wanted} are for a wide table, and not for a long one, a picture or a tensor")
    return _source(X, reading)


def _in_form_of(X: Any, filled: Any) -> Any:
    """From what its source gives."""
    if _is_series(X):
        return filled.iloc[:, 0].rename(X.name) if is_pandas(filled) else filled[filled.columns[0]]
    if is_frame(X):
        return filled
    filled = filled.reshape(np.shape(X))
    if isinstance(X, np.ndarray) and X.dtype.kind in "mM":
        return np.where(np.isnat(X), _as_times(filled, X.dtype), X)
    return filled


def _has_holes(table: Table, typed: bool | None) -> bool:
    """A table with nothing to learn from goes on to the fit, which says so."""
    wanted = table.at(table.schema.numeric if typed is False else table.schema.places)
    return not table.schema.places or any(column.holes.any() for column in wanted)


def _versions(X: Any, typed: bool | None, level: float | None, reading: Reading, setup: Setup) -> list[Any]:
    """X with its fills, or with a `level`, with the lows and with the highs."""
    if _is_series(X):
        return [_in_form_of(X, own) for own in _of_table(_source(X, reading), typed, level, setup)]
    if is_frame(X):
        from mcbench.estimator.python.triples import is_long

        is_told = reading.layout or reading.wishes
        if reading.layout == "long" or (not is_told and is_long(as_pandas(X))):
            return _of_long(X, typed, level, reading, setup)
        return _of_table(_source(X, reading), typed, level, setup)
    array = with_nans(X)
    is_tensor = array.ndim > 2 or (array.ndim == 2 and setup.order == "picture")
    if reading.layout == "long" or (is_tensor and reading.wishes):
        raise InputError("layout='long' is for a DataFrame, and keep, values and kinds are for a wide table")
    if is_tensor:
        versions = _of_tensor(array, typed, level, setup)
    else:
        versions = _of_table(_source(array, reading), typed, level, setup)
    return [_in_form_of(X, own) for own in versions]


def _each(copy: Callable[[], Any], level: float | None) -> list[Any]:
    """A copy for each version."""
    return [copy(), copy()] if level else [copy()]


def _as_times(array: Array, dtype: Any) -> Array:
    counts: Array = np.where(np.isfinite(array), np.rint(array), -(2.0**63)).astype(np.int64)  # which is NaT
    return np.asarray(counts.view(dtype))


def _of_table(source: Frame | Matrix, typed: bool | None, level: float | None, setup: Setup) -> list[Any]:
    table = Table.of(source.columns, setup.order)
    if not _has_holes(table, typed):
        warn(summary.of_holes_left(table.columns, {}))
        return _each(lambda: source.filled({}), level)
    result = table.fit(setup)
    versions = table.intervals(result, level) if level else [table.values(result.filled, result.blend, typed)]
    fills = [table.fills(values, typed) for values in versions]
    warn(summary.of_fit(table, result, source.row_name, typed))
    warn(summary.of_holes_left(table.columns, fills[0]))
    return list(map(source.filled, fills))


def _of_tensor(array: Array, typed: bool | None, level: float | None, setup: Setup) -> list[Any]:
    versions = _each(array.copy, level)
    if len((holes := np.nonzero(np.isnan(array)))[0]):
        result, cells, cautions = fit_array(array, np.isnan(array), holes, setup.order, setup, first=0)
        warn(cautions)
        found = _at_cells(result, cells, bool(typed), level)
        for version, own in zip(versions, found, strict=True):
            version[holes] = own
    return versions


def _of_long(X: Any, typed: bool | None, level: float | None, reading: Reading, setup: Setup) -> list[Any]:
    """The rows whose value is a hole get one."""
    from mcbench.estimator.python.triples import entries_of, places_of

    given = entries_of(frame := as_pandas(X), may_be_log=False)
    if len(given.form.columns) < 3:
        raise InputError("a long table needs two columns of ids and one of values; for clicks, see mcbench.fit")
    column = frame.iloc[:, place := given.form.columns[2]]
    cells = places_of([frame.iloc[:, at].fillna(frame.iat[0, at]) for at in given.form.columns[:2]], given.ids)
    holes = (
        np.isnan(column.to_numpy(np.float64, na_value=np.nan)) if column.dtype != object else column.isna().to_numpy()
    )
    holes = holes & frame.iloc[:, given.form.columns[:2]].notna().all(axis=1).to_numpy() & (np.minimum(*cells) >= 0)
    if not holes.any():
        return _each(lambda: with_cells(X, frame, {}), level)
    rounds = column.dtype.kind in "iu" if typed is None else typed
    labels, cells = [own.labels for own in given.ids], tuple(index[holes] for index in cells)
    order = order_of_ids(given.data, labels, given.form.names[:2], setup.order, given.arrivals, reading.dates)
    result = estimate(given.data, Facts(order=order), setup)
    warn(wording.of_outliers(result.entries, result.blend, wording.by_ids(labels)))
    found = _at_cells(result, cells, rounds, level).tolist()
    if rounds and column.dtype.kind in "iu":
        found = [list(map(round, own)) for own in found]
    return [with_cells(X, frame, {place: (holes, own)}) for own in found]


def _at_cells(result: Estimate, cells: Indices, rounds: bool, level: float | None) -> Array:
    """(1, cells) of values, or (2, cells) of lows and highs."""
    warn(wording.of_blind(result, cells))
    if level:
        return result.intervals(cells, level)
    values = result.blend.predict(cells)[None]
    return np.rint(values) if rounds and result.blend.variables.is_whole.all() else values
