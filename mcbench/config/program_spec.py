"""A program that a config declares as a solver. docs/programs.md describes each key."""

import re
import shlex
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Annotated, Any, ClassVar

from numpy.typing import ArrayLike
from pydantic import Field, create_model, field_validator

from mcbench import plugins
from mcbench.config.settings import Several, named_in
from mcbench.core.losses import LOSSES
from mcbench.core.penalties.base import PENALTIES
from mcbench.core.problems.base import STRUCTURES
from mcbench.errors import InputError
from mcbench.registry import KeyMistake, Options
from mcbench.solvers.base import SOLVERS, Scope, declare
from mcbench.solvers.programs.program import Program

Number = bool | int | float


class ProgramSpec(Options):
    command: str
    files: Several[str]
    options: dict[str, Number] = Field(default_factory=dict)
    needs_rank: bool = False
    stops_itself: bool = False
    structure: Annotated[str, named_in(STRUCTURES)] = "matrix"
    loss: Annotated[str, named_in(LOSSES)] = "square"
    penalty: Annotated[str, named_in(PENALTIES)] | None = None  # None: as for a `Scope` that names none

    @field_validator("command")
    @classmethod
    def _has_words(cls, command: str) -> str:
        if not shlex.split(command):
            raise ValueError("is empty")
        return command

    def solver(self, name: Any, taken: Collection[str]) -> type["Declared"]:
        """`taken` are the keys that its options would stand beside."""
        if not isinstance(name, str):
            raise KeyMistake("a program needs a name, which its results will carry", "name")
        if name in SOLVERS.entries and SOLVERS.is_built_in(name):
            raise KeyMistake(f"mcbench has a solver called '{name}' already; choose another name", "name")
        for option in self.options:
            if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", option):
                raise KeyMistake("an option's name has only letters, digits and _", "program", "options", option)
            if option in {*taken, *Declared.model_fields, *dir(Declared), *RESERVED}:
                raise KeyMistake("mcbench uses this name; choose another", "program", "options", option)
        home = plugins.config_folder().absolute()
        try:
            plugins.files_named(self.files, home)
        except InputError as error:
            raise KeyMistake(str(error), "program", "files") from error
        return _kind(name, self.model_dump_json(), home)


RESERVED = ("name", "solves", "devices", "home", "program", "place")


class Declared(Program):
    """Each declaration gets a class, so that its options are set, swept and tuned as any solver's are."""

    home: ClassVar[Path]
    program: ProgramSpec

    def command(self) -> tuple[str, Path]:
        return self.program.command, self.home

    def numbers(self, problem: Any) -> dict[str, ArrayLike]:
        return {option: getattr(self, option) for option in self.program.options}

    def files_used(self) -> list[Path]:
        """With the binary or script that its command begins with."""
        paths = plugins.files_named(self.program.files, self.home)
        first = self.home / shlex.split(self.program.command)[0]
        return [*paths, first] if first.is_file() else paths

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.name, self.program.model_dump_json(), self.home, dict(self))


@cache
def _kind(name: str, declaration: str, home: Path) -> type[Declared]:
    spec = ProgramSpec.model_validate_json(declaration)
    fields: dict[str, Any] = {option: (Number, default) for option, default in spec.options.items()}
    kind: type[Declared] = create_model("Declared", __base__=Declared, __module__=__name__, **fields)
    kind.home, kind.needs_rank, kind.stops_itself = home, spec.needs_rank, spec.stops_itself
    declare(kind, name, Scope((spec.structure,), (spec.loss,), (spec.penalty,) if spec.penalty else ()))
    return kind


def _restored(name: str, declaration: str, home: Path, values: dict[str, Any]) -> Declared:
    return _kind(name, declaration, home)(**values)
