"""`mcbench.fit` and `mcbench.load`, and the model that they return."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any, Literal, Self, get_args

import numpy as np
import pandas as pd
from scipy import sparse

from mcbench.errors import InputError, as_value_errors
from mcbench.estimator import saved, wording
from mcbench.estimator.facts import running
from mcbench.estimator.fitting import fit_entries, fit_lists
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import SIDES, Labelled, RankBy
from mcbench.estimator.python.arrays import warn
from mcbench.estimator.python.options import reading_of
from mcbench.estimator.python.triples import as_text, descriptions_of, entries_of, id_columns, places_of
from mcbench.estimator.ranking import lists
from mcbench.estimator.tables.frames import is_frame
from mcbench.formats.cells.dates import DateOrder
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DeviceName


class Model:
    """Ids are compared as text, so 7 and "7" are one."""

    def __init__(self, labelled: Labelled, summary: Iterable[str] = (), settings: tuple[Any, ...] = ()) -> None:
        self._labelled, self._summary, self._settings = labelled, list(summary), settings

    def __repr__(self) -> str:
        return "\n".join([f"A model of {wording.sized(self._labelled.shape)} ids.", *self._summary])

    @as_value_errors()
    def predict(self, pairs: Any) -> Any:
        """An array with a prediction for each pair of ids, given as a DataFrame, an array or a list.

        A pair with an unknown id gets what is typical of its other id, and a warning.
        """
        self._check_rows()
        columns = id_columns(pairs, self._labelled.form)
        cells = places_of(columns, self._labelled.ids)
        if unknown := [
            str(each)
            for own, index in zip(columns, cells, strict=True)
            if (index < 0).any()
            for each in own[index < 0].unique()
        ]:
            said = wording.of_pairs(cells, not self._labelled.is_log)
            warn([f"{said} The model does not know {wording.listed(unknown)}."])
        return self._labelled.predict(cells)

    @as_value_errors()
    def recommend(self, rows: Any = None, n: int = 10, *, among: Any = None, exclude: Any = None) -> Any:
        """A DataFrame with up to `n` of each row's best unseen columns: two ids, rank, prediction and score.

        `rows` is an id or several, and by default all. An unknown one gets what is best for a row with no entries.
        Only the columns in `among` are listed, if that is given, and none in `exclude`. That may also differ by row,
        as a dict from a row to its columns, or as pairs of ids in a list or a DataFrame.
        """
        labelled = self._with_lists(n)
        if not len(labelled.seen.folded):
            warn(["This model does not say which columns its rows have seen; fold_in their entries."])
        ids = labelled.labels[0] if rows is None else _distinct(rows, "rows")
        places = labelled.ids[0].places(ids)
        warn(wording.of_unknown_rows([ids[at] for at in np.flatnonzero(places < 0)]))
        pairs = None
        if _is_by_row(exclude):
            pairs, exclude = self._pairs_among(exclude, ids), None
        barred = None
        if among is not None or exclude is not None:
            barred = np.full(labelled.shape[1] + 1, among is not None)
            for name, given, is_barred in ("among", among, False), ("exclude", exclude, True):
                barred[labelled.ids[1].places([] if given is None else _distinct(given, name))] = is_barred
        blocks = lists.top(labelled, places, int(n), None if barred is None else barred[:-1], pairs)
        return self._listed(blocks, ids, (0, 1), [*labelled.form.names[:2], "rank", "prediction", "score"])

    def _pairs_among(self, pairs: Any, rows: list[str]) -> sparse.csr_array:
        """(rows, columns), with an entry for each of those pairs that is in it."""
        if isinstance(pairs, Mapping):
            pairs = [(row, column) for row, columns in pairs.items() for column in _distinct(columns, "exclude")]
        labelled = self._labelled
        cells = np.array(places_of(id_columns(pairs, labelled.form), (Ids(rows), labelled.ids[1])))
        cells = cells[:, cells.min(axis=0, initial=0) >= 0]
        return sparse.csr_array((np.ones(cells.shape[1]), cells), (len(rows), labelled.shape[1]))

    @as_value_errors()
    def similar(self, ids: Any, n: int = 10, *, side: Literal["row", "column"] = "column") -> Any:
        """A DataFrame with each id's `n` most alike: the id, `similar`, rank, and the cosine of their factors."""
        if side not in SIDES:
            raise InputError(f"side must be 'row' or 'column', and is {side!r}")
        labelled, mode, ids = self._with_lists(n), SIDES.index(side), _distinct(ids, "ids")
        if unknown := labelled.ids[mode].unknown(ids):
            raise InputError(f"the model does not know the {side}s {wording.listed(unknown)}")
        blocks = lists.similar(labelled, mode, labelled.ids[mode].places(ids), int(n))
        return self._listed(blocks, ids, (mode, mode), [labelled.form.names[mode], "similar", "rank", "similarity"])

    @as_value_errors()
    def factors(self) -> tuple[Any, Any]:
        """`(rows, columns)`: DataFrames by id. `rows @ columns.T` is the prediction, before it is cut to the bounds."""
        labelled = self._labelled
        rows, columns = (
            pd.DataFrame(labelled.factors(labelled.values, side), pd.Index(ids.as_given(ids.labels), name=name))
            for side, ids, name in zip(range(2), labelled.ids, labelled.form.names, strict=False)
        )
        return rows, columns

    @as_value_errors()
    def score(self, entries: Any, k: int = 10) -> Any:
        """A DataFrame of `rmse`, `ndcg@k` and `precision@k` on entries that it has not seen, beside simple baselines.

        A list's hits are the entries above the mean rating, or all of them if it goes by interest.
        """
        labelled = self._with_lists(k) if self._labelled.has_lists else self._labelled
        given = entries_of(entries, labelled.form, labelled.is_log)
        if len(labelled.ids) > 2 or (len(given.form.columns) < 3 and not labelled.is_log):
            raise InputError("score takes two columns of ids, and values if the model is of values")
        data = given.counted()
        sides = zip(labelled.ids, given.ids, data.indices, strict=True)
        found = lists.quality(labelled, tuple(own.places(new.labels)[at] for own, new, at in sides), data.values, k)
        return pd.DataFrame.from_dict(found, "index", columns=["model", "baseline", "baseline_is"])

    def _check_rows(self) -> None:
        if not self._labelled.shape[0]:
            raise InputError("this wide table's model keeps no rows; to keep them, save it with --pairs or --rank-by")

    def _with_lists(self, length: int) -> Labelled:
        if not isinstance(length, Integral) or length < 1:
            raise InputError(f"the length of a list must be a whole number from 1, and is {length!r}")
        lists.check_lists(self._labelled)
        self._check_rows()
        if self._labelled.lacks_lists:
            with running(*self._settings) as setup:
                self._summary += fit_lists(self._labelled, setup)
        return self._labelled

    def _listed(
        self, blocks: Iterable[tuple[Array, ...]], ids: list[str], modes: tuple[int, int], names: list[str]
    ) -> Any:
        """Each block has places among `ids`, places among the second mode's ids, ranks, and then figures."""
        empty = (*np.zeros((3, 0), int), *np.zeros((len(names) - 3, 0)))
        asked, listed, *others = map(np.concatenate, zip(empty, *blocks, strict=True))
        first, second = (self._labelled.ids[mode] for mode in modes)
        used, listed = np.unique(listed, return_inverse=True)
        columns = first.as_given(ids)[asked], second.as_given([second.labels[at] for at in used.tolist()])[listed]
        frame = pd.DataFrame(dict(enumerate([*columns, *others])), copy=False)
        frame.columns = names
        return frame

    @as_value_errors()
    def fold_in(self, entries: Any, *, replace: bool = False) -> Self:
        """Add these entries with no refit, in place. A cell that is given again takes its new value.

        With `replace`, the rows among them lose all that they had before.
        """
        labelled = self._labelled
        warn(labelled.fold_in(entries_of(entries, labelled.form, labelled.is_log), replace)[1])
        return self

    def save(self, path: str | os.PathLike[str]) -> None:
        """For `mcbench.load` and `mcbench predict`."""
        saved.save(Path(path), self._labelled)


def _distinct(ids: Any, name: str) -> list[str]:
    """Of one id or several."""
    is_table = is_frame(ids) or isinstance(ids, Mapping) or sparse.issparse(ids)
    ids = ids.to_pylist() if hasattr(ids, "to_pylist") else ids
    ids = list(ids) if pd.api.types.is_list_like(ids) and not is_table else [ids]
    if is_table or any(map(pd.api.types.is_list_like, ids)):
        raise InputError(f"{name} must be an id or a flat list of ids here")
    return list(dict.fromkeys(map(as_text, ids)))


def _is_by_row(exclude: Any) -> bool:
    if is_frame(exclude) or isinstance(exclude, Mapping):
        return True
    return isinstance(exclude, list | tuple | set | np.ndarray) and any(map(pd.api.types.is_list_like, exclude))


@as_value_errors()
def fit(
    entries: Any,
    *,
    row_features: Any = None,
    column_features: Any = None,
    rank_by: RankBy | None = None,
    order: str | None = None,
    dates: DateOrder | None = None,
    seed: int = 0,
    device: DeviceName = "cpu",
    threads: int | None = None,
) -> Model:
    """A model of a DataFrame of row ids, column ids and values, or of a sparse matrix, tuned on held-out entries.

    With no values, or only ones, it is a log of clicks. `rank_by` says what `recommend` goes by: the predicted
    `rating`, `interest`, which is how likely a row is to pick a column at all, or by default `both`. Features are a
    DataFrame with the ids as its first column or named index, a file, or for a sparse matrix an array. Ids that are
    times give an order; `order` and `dates` are as in `complete`.
    """
    if rank_by not in (None, *get_args(RankBy)):
        raise InputError(f"rank_by must be 'both', 'rating' or 'interest', and is {rank_by!r}")
    given, by_position = entries_of(entries)._replace(dates=reading_of(dates=dates).dates), not is_frame(entries)
    described = [
        None if features is None else descriptions_of(features, side, given.ids[side].labels, by_position)
        for side, features in enumerate((row_features, column_features))
    ]
    with running(seed, device, threads, order) as setup:
        fitted = fit_entries(given, setup, described, rank_by)
    warn(fitted.cautions)
    return Model(fitted.labelled, fitted.summary, (seed, device, threads))


@as_value_errors()
def load(path: str | os.PathLike[str]) -> Model:
    """The model that `Model.save` or `mcbench complete --save` wrote."""
    return Model(saved.load(Path(path)))
