"""The tags that the parts of a model are saved under."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T", bound=type)

STORED: dict[str, type] = {}


def stored(tag: str) -> Callable[[T], T]:
    """A dataclass is saved as its tag and its fields in order, so no name in the code is part of the format.

    Fields are finite arrays, plain values, other stored classes, or tuples of those. A field that is added after a
    release goes last and has a default; any other change needs a new format.
    """

    def add(kind: T) -> T:
        STORED[tag] = kind
        return kind

    return add
