"""What the papers report, as data. docs/published.md gives the format."""

import math
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar

from pydantic import BeforeValidator, Field, PositiveFloat, ValidationError, model_validator

from mcbench.config.experiment import SHIPPED
from mcbench.config.figure_spec import FigureSpec
from mcbench.config.settings import Several
from mcbench.config.yaml_file import read_yaml
from mcbench.errors import InputError
from mcbench.registry import Options
from mcbench.report.papers.tolerance import Aspect, Word
from mcbench.report.results.csv_file import canonical

FOLDER = SHIPPED / "published"

Place = dict[str, str]  # a value for each of some columns of the summary
Places = dict[str, Several[Annotated[str, BeforeValidator(canonical)]]]  # every combination of these values
Statistic = Literal["mean", "min", "max"]
Schema = TypeVar("Schema", bound=Options)


class Cell(NamedTuple):
    place: Place
    column: str
    value: float
    spread: float | None


class PublishedTable(Options):
    """Each row holds a value for each of `keys`, and then a cell for each of `columns`."""

    keys: Several[str]
    columns: Several[str]
    rows: list[list[float | str | None]]
    where: dict[str, Annotated[str, BeforeValidator(canonical)]] = Field(default_factory=dict)
    unit: dict[str, PositiveFloat] = Field(default_factory=dict)
    # Times are divided by those of this row. Without it they are on record, and not compared.
    baseline: dict[str, Annotated[str, BeforeValidator(canonical)]] | None = None

    @model_validator(mode="after")
    def _readable(self) -> Self:
        self.cells()
        return self

    def cells(self) -> list[Cell]:
        cells = []
        for row in self.rows:
            if len(row) != len(self.keys) + len(self.columns):
                raise ValueError(f"the row {row} needs one item for each key and column")
            place = self.where | dict(zip(self.keys, map(canonical, row), strict=False))
            for column, text in zip(self.columns, row[len(self.keys) :], strict=True):
                if text is not None:
                    value, *spread = (float(part) * self.unit.get(column, 1) for part in str(text).split("±", 1))
                    if not all(0 <= number < math.inf for number in (value, *spread)):
                        raise ValueError(f"'{text}' is not a finite number of at least 0")
                    cells.append(Cell(place, column, value, spread[0] if spread else None))
        return cells


class Claim(Options):
    """At each sweep point, `column` of `of`, divided by that of `than` if it is given, is as `is` says."""

    says: str
    column: Several[str]
    of: Places
    than: Places | None = None
    is_: Word | PositiveFloat | tuple[float, float | None] = Field(alias="is")
    on_average: bool = False
    repeats: Statistic = "mean"

    @model_validator(mode="after")
    def _compares(self) -> Self:
        if isinstance(self.is_, str) and not self.than:
            raise ValueError(f"'{self.is_}' needs `than`")
        return self


class Evidence(Claim):
    """A claim about any config. The `{}` in `says` stands for what was measured."""

    config: str


class Cause(Options):
    """Why something differs. It counts as explained only if stored results bear `shown_by` out."""

    says: str
    shown_by: tuple[Evidence, ...] = ()


class Item(Options):
    """A table or figure, or the part of it that one config runs."""

    name: Annotated[str, Field(pattern=r"^(Table|Figure|Section) \d")]
    about: str
    paper: str | None = None  # where it is not the file's
    like: tuple[str, str] | None = None  # a config and its item, whose tables and claims these are too
    tables: tuple[PublishedTable, ...] = ()
    claims: tuple[Claim, ...] = ()
    why: dict[Aspect, Cause] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not (self.tables or self.claims or self.like):
            raise ValueError("needs tables or claims")
        return self


class Published(Options):
    """The items of the config that has this file's name."""

    format: Literal[1]
    paper: str
    protocol: str = ""
    missing: str = ""  # what the stored run lacks, and its cost
    needs_data: str = ""  # the data that was not at hand
    items: tuple[Item, ...]


class Condition(Options):
    says: str
    evidence: tuple[Evidence, ...]


class CentralClaim(Options):
    section: str
    quote: str  # the paper's own words
    says: str
    evidence: tuple[Evidence, ...] = Field(min_length=1)
    only_if: Condition | None = None  # under which it may hold, where `evidence` does not

    @property
    def source(self) -> str:
        return f'{self.section}: "{self.quote}"'


class PaperFigure(FigureSpec):
    """How one of the paper's figures is drawn, under a name such as `figure-2`."""

    configs: Several[str]
    about: str
    size: int | None = None  # the paper's `dataset.size`, where it shows only one


class Paper(Options):
    title: str
    source: str
    tables: int = 0
    figures: int = 0
    claims: dict[str, CentralClaim] = Field(default_factory=dict, min_length=2, max_length=5)
    drawn: tuple[PaperFigure, ...] = ()
    without_results: tuple[str, ...] = ()  # diagrams, pictures, and lists of costs or sizes


class _Papers(Options):
    format: Literal[1]
    papers: dict[str, Paper]
    others: dict[str, Paper] = Field(default_factory=dict)  # whose values only check our versions of their methods


@cache
def papers() -> dict[str, Paper]:
    return _read(FOLDER / "papers.yaml", _Papers).papers


def paper_named(key: str) -> Paper:
    return papers().get(key) or _read(FOLDER / "papers.yaml", _Papers).others[key]


def published_files() -> dict[str, Path]:
    """By the name of their config."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.yaml")) if path.stem != "papers"}


@cache
def read_published(path: Path) -> Published:
    published = _read(path, Published)
    return published.model_copy(update={"items": tuple(_filled(item, path.parent) for item in published.items)})


def _filled(item: Item, folder: Path) -> Item:
    if item.like is None:
        return item
    config, name = item.like
    model = {other.name: other for other in read_published(folder / f"{config}.yaml").items}[name]
    return item.model_copy(update={"tables": model.tables, "claims": model.claims})


def _read(path: Path, schema: type[Schema]) -> Schema:
    data, lines = read_yaml(path)
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        cause: Any = first.get("ctx", {}).get("error", first["msg"])
        keys = (*first["loc"], *getattr(cause, "keys", ()))
        line = next((lines[keys[:depth]] for depth in range(len(keys), -1, -1) if keys[:depth] in lines), 1)
        raise InputError(f"{path}:{line}: {'.'.join(map(str, keys))}: {cause}") from error
