"""Cells as places among a few values."""

import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from mcbench.formats.cells.raw import Cells
from mcbench.formats.formulas import unescape
from mcbench.formats.sheets import as_text
from mcbench.linalg.arrays import Array


def key_of(level: Any) -> str:
    """So that a level is itself in any source: 7, 7.0 and "7" are one."""
    return str(level).removesuffix(".0")


def levels_of(cells: Cells) -> tuple[list[Any], Array]:
    """The distinct values with the commonest first, and each cell's place among them, which is NaN for a hole."""
    words = cells.words
    if not (cells.is_text or cells.is_numeric or pa.types.is_boolean(words.type)) or pa.types.is_decimal(words.type):
        words = pa.array(as_text(words).to_pylist(), pa.string(), mask=np.asarray(words.is_null()))
    coded = words.dictionary_encode()
    spellings = coded.dictionary.to_pylist()
    if cells.habits.is_text:
        spellings = [unescape(unicodedata.normalize("NFC", each)) for each in spellings]
    first: dict[str, int] = {}
    alike = [first.setdefault(key_of(each), at) for at, each in enumerate(spellings)]
    codes = np.array([*alike, -1])[coded.indices.fill_null(-1).to_numpy()]
    commonest = np.argsort(-np.bincount(codes[codes >= 0], minlength=len(alike)), kind="stable")[: len(first)]
    places = np.full(len(alike) + 1, np.nan)
    places[commonest] = np.arange(len(commonest))
    return [spellings[at] for at in commonest], places[codes]


def places_among(known: Sequence[Any], levels: list[Any], places: Array) -> Array:
    """`places` among the `levels`, as places among those that are `known`. NaN for any other."""
    found = {key_of(level): at for at, level in enumerate(known)}
    new = np.array([*(found.get(key_of(level), np.nan) for level in levels), np.nan])
    return np.asarray(new[np.nan_to_num(places, nan=-1).astype(int)])
