"""Further columns of a table, as a config declares them. docs/tables.md describes each key."""

from typing import Self

from pydantic import Field, model_validator

from mcbench.registry import Options


class ColumnSpec(Options):
    show: list[str] = Field(min_length=1)
    by: str | None = None  # None: the summary's final solve
    up_to: list[float] = Field(default_factory=list)
    down_to: list[float] = Field(default_factory=list)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.by is None) == bool(self.up_to or self.down_to):
            raise ValueError("give `by` together with `up_to` or `down_to`")
        return self
