"""Entries, pairs and features as they come from Python."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

from mcbench.core.observed import Observed
from mcbench.datasets.side_features import Descriptions, read_descriptions
from mcbench.errors import InputError
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import SIDES, Given, are_clicks
from mcbench.estimator.python.arrays import stored_entries, warn
from mcbench.estimator.tables.frames import Frame, as_pandas
from mcbench.estimator.tables.long import is_grid
from mcbench.estimator.wording import listed
from mcbench.formats.cells.wishes import plain_name
from mcbench.formats.ordering import may_repeat, repeats
from mcbench.formats.streams import File
from mcbench.formats.text.arrangement import arrangement_in, has_usual_names
from mcbench.formats.text.asides import asides
from mcbench.formats.text.chunk import Reading
from mcbench.formats.text.columns import BARE, Form, Layout, guess
from mcbench.formats.text.ids import coded, number_ids, spelled
from mcbench.formats.text.pairs import find_ids
from mcbench.formats.text.rows import SAMPLE_LINES
from mcbench.linalg.arrays import Array


def as_text(label: Any) -> str:
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def texts(ids: Any, may_lack: bool = False) -> tuple[Array, list[str]]:
    """A Series' codes, and its distinct ids as text. One that is missing is empty."""
    codes, distinct = pd.factorize(ids)
    labels = list(map(as_text, distinct.tolist()))
    if not (codes < 0).any():
        return codes, labels
    if not may_lack:
        raise InputError(f"an id is missing at position {np.argmax(codes < 0)}")
    return codes % (len(labels) + 1), [*labels, ""]


def entries_of(entries: Any, like: Form | None = None, may_be_log: bool = True) -> Given:
    """A sparse matrix's ids are its positions from 0."""
    if scipy.sparse.issparse(entries) and entries.ndim == 2:
        data = stored_entries(entries, may_be_log)
        return Given(data, tuple(Ids.counted(size, 0) for size in data.shape), BARE, may_be_log and are_clicks(data))
    if not isinstance(entries := as_pandas(entries), pd.DataFrame):
        kind = type(entries).__name__
        raise InputError(f"entries must be a DataFrame of ids and values or a sparse matrix, not {kind}")
    if entries.empty:
        raise InputError("there are no entries")
    layout, header = layout_of(entries), list(map(str, entries.columns))
    if len(columns := (like and like.found_in(layout)) or guess(layout)) not in (2, 3):
        raise InputError(f"entries has the columns {listed(header)}; give only the two of ids, and the values if any")
    ids = {column: coded(*texts(entries.iloc[:, column], may_lack=True)) for column in sorted(columns[:2])}
    if found := asides(list(ids.values()), [header[column] for column in ids]):
        warn(f"Left out row {entries.index[at]}, which {why}." for at, why in list(found.items())[:5])
        return entries_of(entries.iloc[np.delete(np.arange(len(entries)), list(found))], like, may_be_log)
    for each in ids.values():
        if each.dictionary[-1].as_py() == "":
            raise InputError(f"an id is missing at position {np.argmax(each.indices)}")
    values = np.ones(len(entries))
    if columns[2:]:
        try:
            values = entries.iloc[:, columns[2]].to_numpy(np.float64, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise InputError(f"the column {header[columns[2]]!r} must hold numbers: {error}") from None
    labels, indices, arrivals = map(list, zip(*(number_ids([ids[column]]) for column in columns[:2]), strict=True))
    known = ~np.isnan(values)
    data = Observed.of(list(map(len, labels)), [index[known] for index in indices], values[known])
    is_log = (may_be_log or len(columns) == 2) and are_clicks(data)
    if not is_log and may_repeat(data) and len(twice := repeats(data)[1]):
        cell = tuple(each[index[twice[0]]] for each, index in zip(labels, data.indices, strict=True))
        raise InputError(f"the cell {cell} comes twice; merge such entries first, as with groupby and mean")
    named = tuple(Ids(own, isinstance(entries.iat[0, at], str)) for own, at in zip(labels, columns, strict=False))
    return Given(data, named, Form.of(layout, columns), is_log, arrivals=arrivals[0])


def is_long(frame: Any) -> bool:
    """As a file of it with holes would be."""
    if frame.empty or frame.shape[1] not in (3, 4):
        return False
    try:
        if arrangement_in(layout := layout_of(frame), File(Path())) == "wide":
            return False
    except InputError:  # It is in doubt.
        return False
    ids = Frame(frame.iloc[:, guess(layout)[:2]].reset_index(drop=True), Reading()).columns
    return has_usual_names(layout) or is_grid(ids)


def places_of(columns: Sequence[Any], ids: Sequence[Ids]) -> tuple[Array, ...]:
    """-1 for an unknown id."""
    return tuple(own.places(labels)[codes] for own, (codes, labels) in zip(ids, map(texts, columns), strict=True))


def layout_of(frame: Any) -> Layout:
    """As a file of it would have."""
    header = list(frame.columns) if all(isinstance(name, str) for name in frame.columns) else None
    sample = [list(map(_cell, row)) for row in frame.iloc[:SAMPLE_LINES].to_numpy(object).tolist()]
    return Layout.of(",", frame.shape[1], header, 1, sample)


def id_columns(pairs: Any, form: Form) -> list[Any]:
    order = len(form.names) - 1
    if not isinstance(pairs := as_pandas(pairs), pd.DataFrame):
        pairs = pairs if isinstance(pairs, np.ndarray) else list(pairs)
        pairs = pd.DataFrame(pairs, dtype=object) if len(pairs) else pd.DataFrame(columns=range(order))
    if pairs.shape[1] < order:
        raise InputError(f"pairs needs {order} ids in each row, as in [{('id',) * order}], and has {pairs.shape[1]}")
    return [pairs.iloc[:, column] for column in find_ids(list(map(str, pairs.columns)), form, order)]


def descriptions_of(features: Any, side: int, labels: Sequence[str], by_position: bool) -> Descriptions:
    if isinstance(features, str | os.PathLike):
        return read_descriptions(File(Path(features)), labels)
    name, frame = f"{SIDES[side]}_features", (features := as_pandas(features))
    if not isinstance(features, pd.DataFrame):
        frame = pd.DataFrame(features.toarray() if scipy.sparse.issparse(features) else features)
        if not by_position or len(frame) != len(labels):
            raise InputError(f"{name} must be a DataFrame with ids, or have a row for each of a sparse matrix's")
    is_counted = frame.index.name is None and frame.index.dtype.kind == "i"
    if is_counted and not by_position and frame.shape[1]:
        frame = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0])
    if frame.index.has_duplicates:
        raise InputError(f"{name} has the id {frame.index[frame.index.duplicated()][0]} twice")
    known = set(labels)
    ids = [spelled(each, known) for each in texts(frame.index)[1]]
    if known.isdisjoint(ids):
        raise InputError(f"{name} has no id of the entries, such as '{labels[0]}', in its first column or named index")
    return Descriptions(
        File(Path(name)),
        ids,
        range(1, len(ids) + 1),
        [plain_name(str(column)) for column in frame.columns],
        [list(map(_cell, column.tolist())) for _, column in frame.items()],
        categorical=[place for place, dtype in enumerate(frame.dtypes) if dtype.name == "category"],
    )


def _cell(value: Any) -> str:
    if isinstance(value, str | int):
        return str(value).strip()
    if pd.api.types.is_list_like(value):
        return "|".join(map(str, value))
    return "" if pd.isna(value) else str(value).strip()
