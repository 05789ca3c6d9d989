"""How a table was read. It is plain data: it is shown, saved with the model, and applied to new files."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from mcbench.estimator.tags import stored
from mcbench.formats.cells.column import Field, Kind
from mcbench.formats.cells.notation import Notation

stored("field")(Field)
stored("notation")(Notation)

Ordering = Literal["none", "guessed", "sure"]


@stored("schema")
@dataclass(frozen=True)
class Schema:
    """The lists are of places among the `fields`.

    A model's columns are the `numeric` ones, with a sine for each angle, then the angles' cosines, then the categories.
    """

    fields: list[Field]
    numeric: Sequence[int]
    categories: Sequence[int] = ()
    time: Sequence[int] = ()  # the columns that give the order together. With none, it is that of the rows
    units: Sequence[int] = ()  # those that together say whose a row is
    ordering: Ordering = "none"

    @property
    def kinds(self) -> dict[str, Kind]:
        return {field.name: field.kind for field in self.fields}

    @property
    def places(self) -> list[int]:
        """Of the columns that a model learns from."""
        return [*self.numeric, *self.categories]

    @property
    def angles(self) -> list[int]:
        """Their places among the numeric columns."""
        return [at for at, place in enumerate(self.numeric) if self.fields[place].kind == "angle"]

    @property
    def number_names(self) -> list[str]:
        """Of a model's columns of numbers."""
        names = self.names(self.numeric)
        return names + [f"{names[at]} (cosine)" for at in self.angles]

    def names(self, places: Sequence[int]) -> list[str]:
        return [self.fields[place].name for place in places]

    def is_sound(self, numbers: int, levels: Sequence[int]) -> bool:
        """Whether one that was read from a file fits a model with so many numbers, and levels of each category."""
        return (
            all(0 <= place < len(self.fields) for place in (*self.places, *self.time, *self.units))
            and (len(self.number_names), len(self.categories)) == (numbers, len(levels))
            and all(max(n, 1) <= len(self.fields[at].levels) for n, at in zip(levels, self.categories, strict=True))
        )
