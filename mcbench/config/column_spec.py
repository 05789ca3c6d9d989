"""Further columns of a table, as a config declares them. docs/tables.md describes each key."""

from typing import Self

from pydantic import Field, model_validator

from mcbench.config.figure_spec import Average
from mcbench.registry import Options


class ColumnSpec(Options):
    show: list[str] = Field(min_length=1)
    by: str | None = None  # None: the summary's final solve
    up_to: list[float] = Field(default_factory=list)
    down_to: list[float] = Field(default_factory=list)
    average: Average = "mean"

    @property
    def names(self) -> list[str]:
        """Of the columns that it adds."""
        levels = self.up_to + self.down_to
        return [self.name(shown, level) for level in levels for shown in self.show] if self.by else self.show

    def name(self, shown: str, level: float) -> str:
        return f"{shown}_at_{self.by}_{level:g}"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.by is None) == bool(self.up_to or self.down_to):
            raise ValueError("give `by` together with `up_to` or `down_to`")
        return self
