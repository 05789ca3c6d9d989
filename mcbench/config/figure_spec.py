"""A figure as a config declares it. docs/figures.md describes each key."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from mcbench.registry import Options

AxisScale = Literal["auto", "linear", "log"]
Average = Literal["mean", "median"]
Limits = tuple[float | None, float | None]
Value = bool | float | str | None


def checked_color(color: str) -> str:
    from matplotlib.colors import is_color_like  # slow to import, and few configs have colours

    if not is_color_like(color) or color.lower() == "none":  # which is what an unquoted # leaves in YAML
        raise ValueError(f"'{color}' is not a colour; write a name such as crimson, or \"#dc143c\" in quotes")
    return color


Color = Annotated[str, BeforeValidator(lambda given: checked_color(str(given)))]


class FigureSpec(Options):
    name: Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]*$", max_length=80)]
    x: str
    y: str | Annotated[list[str], Field(min_length=1)] | None = None
    kind: Literal["curves", "profile", "heatmap"] = "curves"  # a profile has the cost x, and no y
    color: str | None = None  # the column that a heat map shows over the swept keys x and y
    average: Average = "mean"  # over the repeats, where x is neither time nor iterations

    source: Literal["traces", "summary"] = "traces"
    phase: Literal["race", "path"] | None = None  # None: the races, or without any the paths' selected solves
    selected: bool = False
    solvers: list[str] | None = None
    where: dict[str, Value | list[Value]] = Field(default_factory=dict)
    panels: list[str] | None = None  # None: every swept key but x

    baseline: str | None = None
    ratio: Literal["solver/baseline", "baseline/solver"] = "solver/baseline"

    xscale: AxisScale = "auto"
    yscale: AxisScale = "auto"
    colorscale: Literal["linear", "log"] = "linear"
    colorlim: Limits = (None, None)
    xlim: Limits = (None, None)
    ylim: Limits = (None, None)
    xlabel: str | None = None
    ylabel: str | list[str] | None = None
    title: str | None = None

    @property
    def ys(self) -> list[str]:
        return [self.y] if isinstance(self.y, str) else self.y or []

    @property
    def draws_traces(self) -> bool:
        return self.source == "traces" and self.kind == "curves"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.y is None) != (self.kind == "profile"):
            raise ValueError("a figure needs y, but a profile has none")
        if (self.color is None) == (self.kind == "heatmap") or (self.color and len(self.ys) > 1):
            raise ValueError("a heat map needs `color` and one y, and no other figure has a `color`")
        if self.baseline is not None and self.source != "summary":
            raise ValueError("a baseline needs 'source: summary', since the rows of traces do not pair up")
        if isinstance(self.ylabel, list) and len(self.ylabel) != len(self.ys):
            raise ValueError("ylabel must list one label for each y")
        for scale, limits in (self.xscale, self.xlim), (self.yscale, self.ylim), (self.colorscale, self.colorlim):
            if scale == "log" and any(limit is not None and limit <= 0 for limit in limits):
                raise ValueError("the limits of a log axis must be positive")
        return self
