"""The tags that the parts of a model are saved under."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter

T = TypeVar("T", bound=type)

STORED: dict[str, type] = {}
_CHECKS = ConfigDict(arbitrary_types_allowed=True, allow_inf_nan=False)


def stored(tag: str) -> Callable[[T], T]:
    """A dataclass is saved as its tag and its fields in order, so no name in the code is part of the format.

    Fields are finite arrays, plain values, other stored classes, or tuples of those. A field that is added after a
    release goes last and has a default; any other change needs a new format.
    """

    def add(kind: T) -> T:
        STORED[tag] = kind
        return kind

    return add


def built(tag: str, *values: Any) -> Any:
    """With the types of its fields checked."""
    kind: Any = STORED[tag]
    given = dict(zip([each.name for each in fields(kind)][: len(values)], values, strict=True))
    return TypeAdapter(list[kind], config=_CHECKS).validate_python([given])[0]
