"""Ids are text. They become dense indices in their natural order."""

import re
import unicodedata
from collections.abc import Container, Iterable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from mcbench.formats.cells.dates import moment_of
from mcbench.formats.formulas import unescape
from mcbench.linalg.arrays import Array
from mcbench.linalg.pattern import arrange

INTEGER = re.compile(r"-?[0-9]{1,100}")


def spelled(cell: str, known: Container[str] = ()) -> str:
    """As it is among the `known` ids, if only the `.0` of pandas or the `'` of our own output sets it apart."""
    label = unicodedata.normalize("NFC", cell.strip())
    if not known or label in known:
        return label
    whole = label.removesuffix(".0")
    return other if (other := whole if INTEGER.fullmatch(whole) else unescape(label).strip()) in known else label


def places_of(labels: Iterable[str], first: int = 0) -> dict[Any, int]:
    """For `place_of`. A date also goes by the moment that it stands for."""
    places: dict[Any, int] = {label: place for place, label in enumerate(labels, first)}
    return {moment: at for label, at in places.items() if label[4:5] == "-" and (moment := moment_of(label))} | places


def place_of(cell: str, places: Mapping[Any, int]) -> int:
    """-1 for an unknown id."""
    if (place := places.get(label := spelled(cell, places))) is None:
        place = places.get(moment_of(label))
    return -1 if place is None else place


def coded(codes: Array, ids: list[str] | pa.Array) -> pa.DictionaryArray:
    return pa.DictionaryArray.from_arrays(codes.astype(np.int32), pa.array(ids, pa.string()))


def positions(size: int) -> pa.Array:
    return pa.array(np.arange(1, size + 1)).cast(pa.string())


def number_ids(chunks: list[pa.DictionaryArray]) -> tuple[list[str], Array, Array]:
    """One mode's labels, each entry's place among them, and when each label first came. Empties `chunks`.

    The labels are in numeric order if all are integers.
    """
    ids = pa.concat_arrays(chunks)
    chunks.clear()
    spellings = list(map(spelled, ids.dictionary.to_pylist()))
    # pandas writes 7 as 7.0 in a column that once had a gap.
    if all(map(INTEGER.fullmatch, whole := [cell.removesuffix(".0") for cell in spellings])):
        spellings, labels = whole, sorted(sorted(set(whole)), key=int)
    else:
        first: dict[object, str] = {}
        spellings = [
            first.setdefault(moment_of(each) or each, each) if each[4:5] == "-" else each for each in spellings
        ]
        labels = sorted(set(spellings))
    places = {label: place for place, label in enumerate(labels)}
    found = np.array([places[label] for label in spellings], np.int32)
    return labels, arrange(found, ids.indices.to_numpy()), np.unique(found, return_index=True)[1]
