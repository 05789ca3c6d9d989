"""The schema of a config."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    InstanceOf,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    ValidationError,
    field_validator,
    model_serializer,
    model_validator,
)

from mcbench import plugins
from mcbench.config.column_spec import ColumnSpec
from mcbench.config.figure_spec import Color, FigureSpec
from mcbench.config.program_spec import ProgramSpec
from mcbench.config.settings import (
    GridPoint,
    Lambdas,
    ProblemSpec,
    Several,
    chosen_from,
    look_up,
    named_in,
    tuned,
)
from mcbench.core.penalties.base import PENALTIES
from mcbench.core.postprocess.base import POSTPROCESSES
from mcbench.core.problems.base import STRUCTURES
from mcbench.core.problems.options import Tunable
from mcbench.datasets.base import LOADERS, Loader
from mcbench.datasets.normalize import Normalization
from mcbench.datasets.split import DefaultSplit, Split
from mcbench.errors import suggest
from mcbench.linalg.device import DeviceName
from mcbench.metrics.base import METRICS
from mcbench.registry import KeyMistake, Options, check_keys
from mcbench.solvers.base import SOLVERS, Solver
from mcbench.solving.stop import Stop

Postprocess = Annotated[str, named_in(POSTPROCESSES, "none")]
Text = Annotated[str, BeforeValidator(lambda given: str(given) if type(given) in (int, float) else given)]


class SolverEntry(Options):
    """A solver, and the settings in which it differs from its config."""

    solver: InstanceOf[Solver] = Field(exclude=True)
    label: Text = Field(min_length=1, max_length=100)
    problem: ProblemSpec = Field(default_factory=ProblemSpec)
    lambdas: Lambdas | None = None
    ranks: Several[PositiveInt | Literal["data"]] | None = None  # `data` is the rank of generated data
    tune: dict[str, Several[Any]] = Field(default_factory=dict)
    postprocess: Postprocess | None = None
    stop: Stop = Field(default_factory=Stop)
    max_path_seconds: PositiveFloat | None = None

    @classmethod
    def parse(cls, given: Any) -> "SolverEntry":
        """A config writes the solver's options and the entry's settings side by side."""
        given = given if isinstance(given, dict) else {"name": given}
        settings = cls.model_fields.keys() - {"solver"}
        if "program" in given and not _has_option(str(given.get("name")), "program"):
            kind: type[Solver] = _Declaration(program=given["program"]).program.solver(given.get("name"), settings)
        else:
            kind = look_up(SOLVERS, given.get("name"), "name")
        check_keys(given, {"name", *settings, *kind.model_fields})
        solver = kind.model_validate({key: given[key] for key in given if key in kind.model_fields})
        if kind.needs_rank and not given.get("ranks"):
            raise ValueError(f"{kind.name} needs `ranks`, such as ranks: [2, 4, 8]")
        entry = cls(**{"label": kind.name, **{key: given[key] for key in given if key in settings}}, solver=solver)
        return entry.model_copy(update={"tune": {key: _choices(solver, key, entry.tune[key]) for key in entry.tune}})

    @model_serializer(mode="wrap")
    def _side_by_side(self, dump: Any) -> dict[str, Any]:
        return {"name": self.solver.name, **self.solver.model_dump(mode="json", by_alias=True), **dump(self)}


def _has_option(name: str, option: str) -> bool:
    """Whether that is a solver in Python, with such an option of its own."""
    return (plugins.is_reference(name) or name in SOLVERS.entries) and option in look_up(SOLVERS, name).model_fields


class _Declaration(Options):
    """So that a mistake is named with its key."""

    program: ProgramSpec


def _choices(solver: Solver, key: str, values: tuple[Any, ...]) -> tuple[Any, ...]:
    kind = type(solver)
    owner: type[Options] = kind if key in kind.model_fields else Tunable
    if key not in owner.model_fields:
        raise KeyMistake(f"cannot be tuned. {suggest(key, {*kind.model_fields, *Tunable.model_fields})}", "tune", key)
    given = solver.model_dump(by_alias=True, exclude_unset=True) if owner is kind else {}
    try:
        return tuple(dict.fromkeys(getattr(owner.model_validate(given | {key: value}), key) for value in values))
    except ValidationError as error:
        raise KeyMistake(error.errors()[0]["msg"], "tune", key) from error


class Optimum(Options):
    """The solve that certifies the optimum of a race."""

    gap: float = Field(default=1e-9, gt=0)
    max_iter: PositiveInt = 2000
    max_seconds: float = Field(default=600, gt=0)


def _default_lambdas() -> Lambdas:
    return Lambdas.model_validate({"fractions": {"from": 0.9, "to": 0.001, "num": 30}, "patience": 2})


class Config(Options):
    """One sweep point of an experiment. Each solver entry comes out with all its settings filled in."""

    name: Text
    description: Text = ""
    dataset: Annotated[Loader, *chosen_from(LOADERS, "loader")]
    split: Split | None = None
    normalize: Normalization = "none"
    problem: ProblemSpec = Field(default_factory=ProblemSpec)
    lambdas: Lambdas = Field(default_factory=_default_lambdas)
    solvers: Several[Annotated[SolverEntry, BeforeValidator(SolverEntry.parse)]]
    tune_with: Text | None = None
    postprocess: Postprocess = "none"
    metrics: Several[Annotated[str, named_in(METRICS)]] = ("rmse",)
    stop: Stop = Field(default_factory=Stop)
    max_path_seconds: PositiveFloat | None = None  # the budget of all the solves of a path together
    device: DeviceName = "cpu"
    race: bool = True
    refit: bool = False  # the race trains on the validation part too
    optimum: Optimum | None = Field(default_factory=Optimum)
    repeats: PositiveInt = 1
    seed: NonNegativeInt = 0
    figures: tuple[FigureSpec, ...] = ()
    colors: dict[str, Color] = Field(default_factory=dict)  # by label
    columns: tuple[ColumnSpec, ...] = ()
    _default_split: str = ""

    @field_validator("name")
    @classmethod
    def _names_a_folder(cls, name: str) -> str:
        odd = not name.isprintable() or set(name) & set('/\\:*?"<>|') or name != name.strip(". ")
        if odd or not 0 < len(name.encode()) <= 200 or name.lower() == "reference":
            raise ValueError(f"'{name}' cannot name a result folder; use letters, digits and dashes")
        return name

    @field_validator("optimum", mode="before")
    @classmethod
    def _switch(cls, given: Any) -> Any:
        return ({} if given else None) if isinstance(given, bool) else given

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        if not METRICS[self.metrics[0]].per_part:
            raise KeyMistake(f"the first metric selects lambda, which {self.metrics[0]} cannot", "metrics")
        entries = tuple(self._filled(entry, "solvers", at) for at, entry in enumerate(self.solvers))
        labels = [entry.label for entry in entries]
        for at, label in enumerate(labels):
            if label in labels[:at]:
                raise KeyMistake(f"two solvers are called '{label}'; give one a `label`", "solvers", at)
        if self.tune_with not in (None, *labels, *SOLVERS.entries):
            hint = suggest(str(self.tune_with), {*labels, *SOLVERS.entries})
            raise KeyMistake(f"unknown solver '{self.tune_with}'. {hint}", "tune_with")
        if self.optimum is None and any(entry.stop.suboptimality for entry in entries):
            raise KeyMistake("stop.suboptimality needs the optimum", "optimum")
        chooses, stops_early = any(map(has_choice, entries)), any(entry.stop.validation for entry in entries)
        if self.split is None:
            self._split_by_default(validates=chooses or stops_early)
        validates = (self.split and self.split.valid) or "valid" in self.dataset.held_out()
        if self.race and chooses and not validates:
            raise KeyMistake("selecting a lambda needs a valid part; add one, or set `race: false`", "split")
        if stops_early and (self.refit or not validates):
            raise KeyMistake("stop.validation needs a valid part, which the race must not `refit` on", "split")
        self.__dict__["solvers"] = entries  # the model is frozen to all but its own validation
        return self

    def _split_by_default(self, validates: bool) -> None:
        """Hold out only what is needed and lacking."""
        if validates and "valid" not in self.dataset.held_out():
            self.__dict__["dataset"] = self.dataset.with_validation()
            if "valid" in self.dataset.held_out():
                self._default_split = "all of the generator's entries train, and more are drawn to validate"
        needed = ["valid", "test"] if validates else ["test"]
        if lacking := [part for part in needed if part not in self.dataset.held_out()]:
            self.__dict__["split"] = split = DefaultSplit.holding_out(lacking)
            uses = {"train": split.train, "validate": split.valid, "test": split.test}
            shares = ", ".join(f"{share:.0%} {use}" for use, share in uses.items() if share)
            self._default_split = f"of the data's entries, {shares}"

    @property
    def default_split(self) -> str:
        """In words, what was done for want of a `split`."""
        return self._default_split

    def _filled(self, entry: SolverEntry, *keys: str | int) -> SolverEntry:
        problem = self._problem_of(entry)
        trials = [tuned(entry.solver, problem, {key: value})[1] for key in entry.tune for value in entry.tune[key]]
        for posed in problem, *trials:
            if refusal := posed.refusal_by(entry.solver):
                raise KeyMistake(f"{entry.solver.name} {refusal}; give it a `problem` of its own", *keys)
        rank: Any = getattr(self.dataset, "rank", None)
        if "data" in (entry.ranks or ()) and rank is None:
            raise KeyMistake("`data` stands for dataset.rank, which only generated data has", *keys, "ranks")
        postprocess, taken = entry.postprocess or self.postprocess, STRUCTURES[problem.kind].postprocesses
        if postprocess not in ("none", *taken) and POSTPROCESSES.is_built_in(postprocess):
            raise KeyMistake(
                f"{entry.label} solves a {problem.kind} problem, which {postprocess} cannot process; "
                f"give it a `postprocess` of its own: {', '.join(taken)} or none",
                *keys,
            )
        settings = {
            "ranks": entry.ranks and tuple(rank if given == "data" else given for given in entry.ranks),
            "problem": problem,
            "lambdas": entry.lambdas or self.lambdas,
            "postprocess": postprocess,
            "stop": self.stop.updated(entry.stop),
            "max_path_seconds": entry.max_path_seconds or self.max_path_seconds,
        }
        return entry.model_copy(update=settings)

    def _problem_of(self, entry: SolverEntry) -> ProblemSpec:
        scope = entry.solver.solves
        only: dict[str, Any] = {}
        if len(scope.structures) == 1:
            only["structure"] = scope.structures[0]
        if scope.penalties and len(scope.penalties) == 1:
            only["penalty"] = PENALTIES[scope.penalties[0]]()
        # A factor model has no penalty, whatever its rivals have.
        unpenalised = {"penalty": only["penalty"]} if scope.penalties == ("none",) else {}
        settings = {**only, **_given(self.problem), **unpenalised, **_given(entry.problem)}
        # A solver may have a form of its own of the config's structure, such as a surrogate or a ball.
        if "structure" in settings and settings["structure"] not in scope.structures:
            forms = (own for own in scope.structures if settings["structure"] in STRUCTURES[own].stands_for)
            settings["structure"] = next(forms, settings["structure"])
        return ProblemSpec().model_copy(update=settings)


def _given(options: Options) -> dict[str, Any]:
    return {key: getattr(options, key) for key in options.model_fields_set}


def has_choice(entry: SolverEntry) -> bool:
    return len(grid(entry)) > 1 or bool(entry.tune)


def grid(entry: SolverEntry) -> tuple[GridPoint, ...]:
    """Ranks rising, and for each rank, lambdas falling."""
    ranks = sorted(set(map(int, entry.ranks))) if entry.ranks else [None]
    if entry.lambdas is None or not entry.problem.has_lambda:
        return tuple(GridPoint(0.0, "one", rank) for rank in ranks)
    return tuple(point for rank in ranks for point in entry.lambdas.grid(rank))
