"""`mcbench.fit` and `mcbench.load`, and the model that they return."""

import os
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import Any, Self, get_args

import numpy as np
import pandas as pd

from mcbench.errors import InputError, as_value_errors
from mcbench.estimator import saved, wording
from mcbench.estimator.facts import running
from mcbench.estimator.fitting import fit_entries, fit_lists
from mcbench.estimator.labelled import Labelled, RankBy
from mcbench.estimator.python.arrays import warn
from mcbench.estimator.python.triples import descriptions_of, entries_of, id_columns, places_of, texts
from mcbench.estimator.tables.frames import is_frame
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
    def recommend(self, rows: Any = None, n: int = 10) -> Any:
        """A DataFrame with up to `n` of each row's best unseen columns: two ids, rank, prediction, score.

        `rows` is an id or several, and by default all. An unknown one gets what is best for a row with no entries.
        """
        labelled = self._labelled
        if not isinstance(n, Integral) or n < 1:
            raise InputError(f"n must be a whole number from 1, and is {n!r}")
        if not len(labelled.seen.folded) and len(labelled.ids) == 2:
            warn(["This model does not say which columns its rows have seen; fold_in their entries."])
        ids = labelled.labels[0]
        if rows is not None:
            ids = texts(pd.Series(list(rows) if pd.api.types.is_list_like(rows) else [rows], dtype=object))[1]
        if unknown := labelled.ids[0].unknown(ids):
            warn([f"The model does not know the rows {wording.listed(unknown)}: all get the same list."])
        self._fit_lists()
        blocks = [(*np.zeros((3, 0), int), *np.zeros((2, 0))), *labelled.top(labelled.ids[0].places(ids), int(n))]
        row, column, rank, prediction, score = map(np.concatenate, zip(*blocks, strict=True))
        items = [labelled.labels[1][place] for place in column.tolist()]
        columns = labelled.ids[0].as_given(ids)[row], labelled.ids[1].as_given(items)
        frame = pd.DataFrame(dict(enumerate([*columns, rank, prediction, score])))
        return frame.set_axis([*labelled.form.names[:2], "rank", "prediction", "score"], axis=1)

    def _fit_lists(self) -> None:
        if self._labelled.lacks_lists:
            with running(*self._settings) as setup:
                self._summary += fit_lists(self._labelled, setup)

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


@as_value_errors()
def fit(
    entries: Any,
    *,
    row_features: Any = None,
    column_features: Any = None,
    rank_by: RankBy | None = None,
    seed: int = 0,
    device: DeviceName = "cpu",
    threads: int | None = None,
) -> Model:
    """A model of a DataFrame of row ids, column ids and values, or of a sparse matrix, tuned on held-out entries.

    With no values, or only ones, it is a log of clicks. `rank_by` says what `recommend` goes by: the predicted
    `rating`, `interest`, which is how likely a row is to pick a column at all, or by default `both`. Features are a
    DataFrame with the ids as its first column or named index, a file, or for a sparse matrix an array.
    """
    if rank_by not in (None, *get_args(RankBy)):
        raise InputError(f"rank_by must be 'both', 'rating' or 'interest', and is {rank_by!r}")
    given, by_position = entries_of(entries), not is_frame(entries)
    described = [
        None if features is None else descriptions_of(features, side, given.ids[side].labels, by_position)
        for side, features in enumerate((row_features, column_features))
    ]
    with running(seed, device, threads) as setup:
        fitted = fit_entries(given, setup, described, rank_by)
    warn(fitted.cautions)
    return Model(fitted.labelled, fitted.summary, (seed, device, threads))


@as_value_errors()
def load(path: str | os.PathLike[str]) -> Model:
    """The model that `Model.save` or `mcbench complete --save` wrote."""
    return Model(saved.load(Path(path)))
