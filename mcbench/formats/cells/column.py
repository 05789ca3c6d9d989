"""A column once it is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from mcbench.formats.cells.notation import Notation
from mcbench.formats.cells.raw import Cells
from mcbench.linalg.arrays import Array

Kind = Literal["number", "angle", "category", "time", "unit", "label"]


@dataclass(frozen=True)
class Field:
    """How a column is read and filled. It is plain data, which a saved model keeps and applies to new files."""

    name: str
    kind: Kind
    levels: Sequence[Any] = ()  # a category's or a unit's values, the commonest first; or a number's few codes
    notation: Notation | None = None  # of numbers that are text with a unit
    # Of a time: as `Times` has it, or the part that it is. Of a number: "integer", or "duration" for one in seconds.
    spelling: str = ""
    circle: tuple[float, float] = (0, 0)  # an angle's least value, and a full turn


# What a reader is told of a column: its kind, that it holds values or is left alone, or all of its field.
Wish = Kind | Literal["value", "kept"] | Field | None


class Column(NamedTuple):
    """Each array is (rows,)."""

    field: Field
    values: Array  # numbers, times, or places among the levels; NaN where unknown
    holes: Array  # what may be filled. A value may be unknown and yet no hole, as a formula's is
    cells: Cells
    wish: Wish = None
    rival: str = ""  # another spelling of its dates, which fits as well

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def kind(self) -> Kind:
        return self.field.kind

    @property
    def is_variable(self) -> bool:
        """Whether a model may have it."""
        return self.wish != "kept" and (self.kind == "unit" or not self.cells.raw.is_index)
