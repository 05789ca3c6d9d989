"""Ids are text. They become dense indices in their natural order."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from mcbench.formats.text.chunk import Coded
from mcbench.linalg.arrays import Array
from mcbench.linalg.pattern import arrange

INTEGER = re.compile(r"-?[0-9]{1,100}")


def spelled(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.strip())


def place_of(cell: str, places: Mapping[str, int]) -> int:
    """-1 for an unknown id."""
    label = spelled(cell)
    whole = label.removesuffix(".0")
    return places.get(label, places.get(whole, -1) if INTEGER.fullmatch(whole) else -1)


class Ids:
    """One mode's ids, gathered chunk by chunk."""

    def __init__(self) -> None:
        self._codes: dict[str, int] = {}
        self._chunks: list[tuple[Array, Array]] = []

    def add(self, coded: Coded) -> None:
        own = np.array([self._codes.setdefault(cell, len(self._codes)) for cell in coded.ids], np.int32)
        self._chunks.append((own, coded.codes))

    def finish(self) -> tuple[list[str], Array]:
        """The labels, in numeric order if all are integers, and each entry's place among them."""
        # pandas writes 7 as 7.0 in a column that once had a gap.
        spellings = [cell.removesuffix(".0") for cell in self._codes]
        if all(map(INTEGER.fullmatch, spellings)):
            labels = sorted(sorted(dict.fromkeys(spellings)), key=int)
        else:
            spellings = list(map(spelled, self._codes))
            labels = sorted(set(spellings))
        places = {label: place for place, label in enumerate(labels)}
        in_order = np.array([places[label] for label in spellings], np.int32)
        # Filled from the end while the chunks are let go, so that there is never room for two copies.
        end = sum(len(codes) for _, codes in self._chunks)
        index = np.empty(end, np.int32)
        while self._chunks:
            own, codes = self._chunks.pop()
            index[end - len(codes) : end] = arrange(in_order[own], codes.astype(np.int32, copy=False))
            end -= len(codes)
        return labels, index
