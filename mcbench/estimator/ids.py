"""One mode's ids."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcbench.estimator.tags import stored
from mcbench.formats.text.ids import place_of, places_of
from mcbench.linalg.arrays import Array


@stored("ids")
@dataclass(eq=False)
class Ids:
    labels: list[str]
    are_text: bool = False  # whether they came to Python as text, even if they look like numbers

    @classmethod
    def counted(cls, size: int, first: int = 1) -> "Ids":
        return cls(list(map(str, range(first, first + size))))

    @cached_property
    def _places(self) -> dict[object, int]:
        return places_of(self.labels)

    @cached_property
    def _are_numbers(self) -> bool:
        return not self.are_text and all(map(_is_whole, self.labels))

    def places(self, ids: Iterable[str]) -> Array:
        """-1 for an unknown id."""
        return np.array([place_of(each, self._places) for each in ids], np.int32)

    def unknown(self, ids: Iterable[str]) -> list[str]:
        return [each for each in dict.fromkeys(ids) if place_of(each, self._places) < 0]

    def add(self, ids: Iterable[str]) -> None:
        for label in self.unknown(ids):
            self._places.update(places_of([label], len(self.labels)))
            self.labels.append(label)
            self._are_numbers &= _is_whole(label)

    def as_given(self, labels: list[str]) -> Array:
        """For Python: whole numbers if all the ids are, as pandas would read them."""
        if self._are_numbers and all(map(_is_whole, labels)):
            return np.array(list(map(int, labels)), np.int64 if max(map(len, labels), default=0) < 19 else object)
        return np.array(labels, object)


def _is_whole(label: str) -> bool:
    return label.removeprefix("-").isdecimal() and str(int(label[:19])) == label
