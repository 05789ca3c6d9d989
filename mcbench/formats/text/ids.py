"""Ids are text. They become dense indices in their natural order."""

import re
import unicodedata
from collections.abc import Container, Mapping

import numpy as np
import pyarrow as pa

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


def place_of(cell: str, places: Mapping[str, int]) -> int:
    """-1 for an unknown id."""
    return places.get(spelled(cell, places), -1)


def coded(codes: Array, ids: list[str] | pa.Array) -> pa.DictionaryArray:
    return pa.DictionaryArray.from_arrays(codes.astype(np.int32), pa.array(ids, pa.string()))


def positions(size: int) -> pa.Array:
    return pa.array(np.arange(1, size + 1)).cast(pa.string())


def number_ids(chunks: list[pa.DictionaryArray]) -> tuple[list[str], Array]:
    """One mode's labels, in numeric order if all are integers, and each entry's place among them. Empties `chunks`."""
    ids = pa.concat_arrays(chunks)
    chunks.clear()
    spellings = list(map(spelled, ids.dictionary.to_pylist()))
    # pandas writes 7 as 7.0 in a column that once had a gap.
    if all(map(INTEGER.fullmatch, whole := [cell.removesuffix(".0") for cell in spellings])):
        spellings, labels = whole, sorted(sorted(set(whole)), key=int)
    else:
        labels = sorted(set(spellings))
    places = {label: place for place, label in enumerate(labels)}
    return labels, arrange(np.array([places[label] for label in spellings], np.int32), ids.indices.to_numpy())
