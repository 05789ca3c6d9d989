"""`mcbench.complete` and `mcbench.intervals`: arrays, DataFrames and sparse matrices in, and the same form out."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Literal

import numpy as np

from mcbench.core.observed import Observed
from mcbench.errors import InputError, as_value_errors
from mcbench.estimator import wording
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, Setup, running
from mcbench.estimator.python.arrays import warn, with_nans
from mcbench.estimator.tables import finding
from mcbench.estimator.tables.frames import Frame, as_pandas, is_frame, is_pandas, with_cells
from mcbench.estimator.tables.schema import Matrix, Schema, blind_rows
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DeviceName

Layout = Literal["wide", "long"] | None


@as_value_errors()
def complete(
    X: Any,
    *,
    typed: bool | None = None,
    keep: Sequence[Hashable] = (),
    values: Sequence[Hashable] = (),
    layout: Layout = None,
    order: str | None = None,
    seed: int = 0,
    device: DeviceName = "cpu",
    threads: int | None = None,
) -> Any:
    """A copy of X with its holes filled by a model that is tuned on held-out entries.

    Holes are NaN, masked, or not stored in a sparse matrix, where a stored zero is an observation. A DataFrame comes
    back as one, with fills of each column's kind, and an array as an array. `typed=True` also rounds floats whose
    values are all whole, and `typed=False` gives expected values, which categories do not have.

    Identifiers, dates, empty columns and those in `keep` are not filled, and a warning names them. `values` names
    columns that only look like identifiers. `layout` says whether a DataFrame is wide, or has two ids and a value.

    Dates put the rows in order, and neighbours then help to fill a hole. `order` is the name of a column or index
    that does so, "rows" for their present order, "picture" for an array's first two modes, or "none".
    """
    with running(seed, device, threads, order) as setup:
        return _versions(X, typed, None, keep, values, layout, setup)[0]


@as_value_errors()
def intervals(
    X: Any,
    level: float = 0.9,
    *,
    keep: Sequence[Hashable] = (),
    values: Sequence[Hashable] = (),
    layout: Layout = None,
    order: str | None = None,
    seed: int = 0,
    device: DeviceName = "cpu",
    threads: int | None = None,
) -> tuple[Any, Any]:
    """`(low, high)`, each as `complete(X)` would be, with the ends of an interval in each hole among the numbers.

    About the share `level` of the intervals hold the true value.
    """
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, as 0.9 does, and is {level}")
    with running(seed, device, threads, order) as setup:
        low, high = _versions(X, False, level, keep, values, layout, setup)
    return low, high


def _versions(
    X: Any,
    typed: bool | None,
    level: float | None,
    keep: Sequence[Hashable],
    values: Sequence[Hashable],
    layout: Layout,
    setup: Setup,
) -> list[Any]:
    """X with its fills, or with a `level`, with the lows and with the highs."""
    if layout not in (None, "wide", "long"):
        raise InputError(f"layout must be 'wide' or 'long', and is {layout!r}")
    keep, values = ([each] if isinstance(each, str) else each for each in (keep, values))
    if hasattr(X, "to_frame") and not is_frame(X):  # a Series
        frames = _of_table(Frame(X.to_frame(), values=X.to_frame().columns), typed, level, setup)
        return [own.iloc[:, 0].rename(X.name) if is_pandas(own) else own[own.columns[0]] for own in frames]
    if is_frame(X):
        from mcbench.estimator.python.triples import is_long

        if layout == "long" or (layout is None and not (keep or values) and is_long(as_pandas(X))):
            return _of_long(X, typed, level, setup)
        return _of_table(Frame(X, keep, values), typed, level, setup)
    if keep or values or layout == "long":
        raise InputError("keep, values and layout='long' are for a DataFrame")
    if (array := with_nans(X)).ndim < 1:
        raise InputError("X needs one or more dimensions, and has 0")
    if array.ndim > 2 or (array.ndim == 2 and setup.order == "picture"):
        versions = _of_tensor(array, typed, level, setup)
    else:
        table = Matrix(array[:, None] if array.ndim == 1 else array)
        versions = [own.reshape(array.shape) for own in _of_table(table, typed, level, setup)]
    if isinstance(X, np.ndarray) and X.dtype.kind in "mM":
        return [np.where(np.isnat(X), _as_times(each, X.dtype), X) for each in versions]
    return versions


def _each(copy: Callable[[], Any], level: float | None) -> list[Any]:
    """A copy for each version."""
    return [copy(), copy()] if level else [copy()]


def _as_times(array: Array, dtype: Any) -> Array:
    counts: Array = np.where(np.isfinite(array), np.rint(array), -(2.0**63)).astype(np.int64)  # which is NaT
    return np.asarray(counts.view(dtype))


def _of_table(source: Frame | Matrix, typed: bool | None, level: float | None, setup: Setup) -> list[Any]:
    schema, columns = Schema.of(source.columns), source.columns
    wanted = schema.numeric if typed is False else schema.places
    if schema.places and not any(columns[place].holes.any() for place in wanted):
        warn(schema.left(columns, {}))
        return _each(lambda: source.filled({}), level)
    result = schema.fit(source, setup)
    tables = _each(result.filled().copy, level)
    if level:
        tables[0][result.holes], tables[1][result.holes] = result.intervals(result.holes, level)
    fills = [schema.fills(columns, table, result.blend, typed) for table in tables]
    warn(schema.cautions(source, result.entries, result.blend, blind_rows(result), typed))
    warn(schema.left(columns, fills[0]))
    return list(map(source.filled, fills))


def _of_tensor(array: Array, typed: bool | None, level: float | None, setup: Setup) -> list[Any]:
    versions = _each(array.copy, level)
    if len((holes := np.nonzero(np.isnan(array)))[0]):
        found = _at_cells(Observed.from_dense(array), holes, list(map(range, array.shape)), bool(typed), level, setup)
        for version, own in zip(versions, found, strict=True):
            version[holes] = own
    return versions


def _of_long(X: Any, typed: bool | None, level: float | None, setup: Setup) -> list[Any]:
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
    found = _at_cells(given.data, cells, labels, rounds, level, setup).tolist()
    if rounds and column.dtype.kind in "iu":
        found = [list(map(round, own)) for own in found]
    return [with_cells(X, frame, {place: (holes, own)}) for own in found]


def _at_cells(
    data: Observed, cells: tuple[Array, ...], labels: Sequence[Any], rounds: bool, level: float | None, setup: Setup
) -> Array:
    """(1, cells) of values, or (2, cells) of lows and highs."""
    result = estimate(data, Facts(order=finding.of_entries(data, labels, setup.order)), setup)
    warn(wording.of_outliers(result.entries, result.blend, wording.by_ids(labels)) + wording.of_blind(result, cells))
    if level:
        return result.intervals(cells, level)
    values = result.blend.predict(cells)[None]
    return np.rint(values) if rounds and result.blend.variables.is_whole.all() else values
