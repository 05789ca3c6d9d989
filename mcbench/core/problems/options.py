"""The numbers that a config can give a structure. Each structure lists those that it takes as its `options`."""

from pydantic import Field, NonNegativeFloat, PositiveFloat

from mcbench.registry import Options

ZERO_WEIGHT = 0.5


class Parts(Options):
    """What a matrix problem adds to the plain model. Each part is off by default."""

    offsets: PositiveFloat | None = None  # their ridge weight
    count_weight: float = Field(default=0, ge=0, le=1)  # a row's penalty grows as its count to this power
    row_pattern: NonNegativeFloat = 0  # the weight, as a row's features, of the columns that it has entries in
    column_pattern: NonNegativeFloat = 0
    row_features: NonNegativeFloat = 0  # the weight of the data's own features
    column_features: NonNegativeFloat = 0

    def switched_on(self) -> dict[str, float]:
        return {name: value for name in Parts.model_fields if (value := getattr(self, name))}


class Tunable(Parts):
    """All of them, which are also what `tune` may move in a problem."""

    zero_weight: float = Field(default=ZERO_WEIGHT, gt=0, lt=1)  # of a cell with no entry, in the one-class problem
