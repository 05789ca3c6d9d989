"""The parts of a config that say what to solve."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PlainSerializer,
    PlainValidator,
    PositiveFloat,
    model_validator,
)

from mcbench.core.losses import LOSSES
from mcbench.core.objective import OBJECTIVES, Objective
from mcbench.core.observed import Observed
from mcbench.core.penalties.base import PENALTIES, Nuclear, Penalty
from mcbench.core.problems.base import STRUCTURES, Problem, SideFeatures
from mcbench.core.problems.options import Tunable
from mcbench.errors import InputError
from mcbench.registry import KeyMistake, Options, Registry
from mcbench.solvers.base import Solver
from mcbench.solving.walk import Pace

T = TypeVar("T")

MAX_GRID = 1000


def named_in(registry: Registry[Any], *also: str) -> AfterValidator:
    def check(name: str) -> str:
        try:
            return name if name in also else registry.resolve(name)
        except InputError as error:
            raise KeyMistake(str(error)) from error

    return AfterValidator(check)


def look_up(registry: Registry[T], name: Any, *keys: str) -> T:
    if not isinstance(name, str):
        raise KeyMistake(f"needs the name of a {registry.kind}", *keys)
    try:
        return registry[name]
    except InputError as error:
        raise KeyMistake(str(error), *keys) from error


def chosen_from(registry: Registry[Any], key: str) -> tuple[PlainValidator, PlainSerializer]:
    """For a part that is written as its name, or as a mapping of `key: name` and its options."""

    def parse(given: Any) -> Any:
        if isinstance(given, Options):
            return given
        options = dict(given) if isinstance(given, dict) else {key: given}
        return look_up(registry, options.pop(key, None), key).model_validate(options)

    def dump(part: Options) -> dict[str, Any]:
        return {key: registry.name_of(type(part)), **part.model_dump(mode="json", by_alias=True)}

    return PlainValidator(parse), PlainSerializer(dump)


# A list, or its only item.
Several = Annotated[
    tuple[T, ...],
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given]),
    Field(min_length=1, max_length=MAX_GRID),
]


class ProblemSpec(Tunable):
    loss: Annotated[str, named_in(LOSSES)] = "square"
    penalty: Annotated[Penalty, *chosen_from(PENALTIES, "name")] = Field(default_factory=Nuclear)
    structure: Annotated[str, named_in(STRUCTURES)] = "matrix"
    mode_weights: Several[NonNegativeFloat] | None = None
    objective: Annotated[Objective, *chosen_from(OBJECTIVES, "name")] | None = None

    @model_validator(mode="after")
    def _has_a_mode(self) -> Self:
        if self.mode_weights and not any(self.mode_weights):
            raise KeyMistake("at least one weight must be positive", "mode_weights")
        if (parts := self.switched_on()) and self.structure not in ("matrix", "featured"):
            raise KeyMistake(f"is for a matrix, not for the structure {self.structure}", next(iter(parts)))
        return self

    @property
    def kind(self) -> str:
        """The structure, which any of the optional parts turns into `featured`."""
        return "featured" if self.switched_on() else self.structure

    @property
    def has_lambda(self) -> bool:
        return self.penalty.has_lambda or (self.objective is not None and self.objective.has_lambda)

    def refusal_by(self, solver: Solver | type[Solver]) -> str | None:
        return solver.solves.refusal(self.kind, self.loss, self.penalty.name)

    def _options(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in STRUCTURES[self.kind].options}

    def pose(self, data: Observed, side_features: SideFeatures = (None, None)) -> Problem:
        kind = STRUCTURES[self.kind]
        problem = kind(data, loss=LOSSES[self.loss](), penalty=self.penalty, mode_weights=self.mode_weights)
        problem = replace(problem, own_objective=self.objective).configured(self._options(), side_features)
        problem.check()
        return problem

    def __str__(self) -> str:
        if self.objective is not None:
            return _with_options(self.objective)
        weights = f" {list(self.mode_weights)}" if self.mode_weights else ""
        parts = "".join(f", {key}={value:g}" for key, value in self._options().items() if value)
        return f"{self.loss}, {_with_options(self.penalty)}, {self.structure}{weights}{parts}"


def _with_options(part: Penalty | Objective) -> str:
    options = spell({key: value for key, value in part if value is not None})
    return f"{part.name}({options})" if options else part.name


# Settings to tune besides lambda, each with its values in order: parts of the problem, and options of the solver.
Tune = tuple[tuple[str, tuple[Any, ...]], ...]


def setting_of(solver: Solver, problem: ProblemSpec, key: str) -> Any:
    return getattr(solver if key in type(solver).model_fields else problem, key)


def spell(settings: dict[str, Any]) -> str:
    return ", ".join(f"{key}={value}" for key, value in settings.items())


def tuned(solver: Solver, problem: ProblemSpec, settings: dict[str, Any]) -> tuple[Solver, ProblemSpec]:
    options = {key: value for key, value in settings.items() if key in type(solver).model_fields}
    parts = {key: value for key, value in settings.items() if key not in options}
    if (own := problem.objective) is not None:  # which must go on describing what the solver minimises
        parts["objective"] = own.model_copy(update={key: options[key] for key in options.keys() & dict(own).keys()})
    return solver.model_copy(update=options), problem.model_copy(update=parts)


class GridPoint(NamedTuple):
    """Lambda is `amount` times `unit`, which only the data can put a number on."""

    amount: float
    unit: Literal["one", "lambda_max", "frobenius", "root_size"]
    max_rank: int | None

    def of(self, problem: Problem) -> Problem:
        if self.unit == "one":
            return problem.at(self.amount, self.max_rank)
        if self.unit == "root_size":
            unit = math.sqrt(math.prod(problem.data.shape))
        else:
            unit = problem.lambda_max if self.unit == "lambda_max" else float(np.linalg.norm(problem.data.values))
        if not unit:
            raise InputError(f"lambdas are fractions of {self.unit}, which is 0: the training values do not vary")
        # Rounded, so that lambda does not depend on the order of a sum.
        return problem.at(float(f"{self.amount * unit:.9g}"), self.max_rank)


class Span(Options):
    first: PositiveFloat = Field(alias="from")
    to: PositiveFloat
    num: int = Field(ge=1, le=MAX_GRID)
    spacing: Literal["geometric", "linear"] = "geometric"


def _spelled_out(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    span = Span.model_validate(given)
    space = np.geomspace if span.spacing == "geometric" else np.linspace
    return [float(f"{value:.12g}") for value in space(span.first, span.to, span.num)]


Amounts = Annotated[Several[PositiveFloat] | None, BeforeValidator(_spelled_out)]


class Lambdas(Pace):
    fractions: Amounts = None
    values: Amounts = None
    of: Literal["lambda_max", "frobenius", "root_size"] = "lambda_max"

    @model_validator(mode="after")
    def _one_grid(self) -> Self:
        if (self.fractions is None) == (self.values is None):
            raise ValueError("give either fractions or values")
        return self

    @property
    def pace(self) -> Pace:
        return Pace(**{key: getattr(self, key) for key in Pace.model_fields})

    def grid(self, max_rank: int | None) -> list[GridPoint]:
        amounts = sorted(set(self.values or self.fractions or ()), reverse=True)
        return [GridPoint(amount, "one" if self.values else self.of, max_rank) for amount in amounts]
