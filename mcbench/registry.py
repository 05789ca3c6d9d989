"""Parts that a config names: solvers, loaders, metrics, losses, penalties."""

import importlib
import pkgutil
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import cache, cached_property
from importlib import metadata
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ConfigDict, model_validator

from mcbench import plugins
from mcbench.errors import InputError, suggest

T = TypeVar("T")
Entry = TypeVar("Entry")


class KeyMistake(ValueError):
    """A mistake in a validator's input, with the keys that lead to it."""

    def __init__(self, message: str, *keys: str | int) -> None:
        super().__init__(message)
        self.keys = keys


def check_keys(given: Iterable[Any], valid: Collection[str]) -> None:
    for key in given:
        if key not in valid:
            raise KeyMistake(f"unknown key. {suggest(str(key), valid) or 'It takes no options.'}", key)


class Options(BaseModel):
    """Typed settings that a config fills in."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            check_keys(given, [field.alias or name for name, field in cls.model_fields.items()])
        return given


class _FromFile(str):
    """The name of a part in a user's file. Another file, or another edit of it, may use the same name."""

    module: str


class Registry(Generic[T]):
    """Names to parts. It imports every module under `home`, so a new part is one new file.

    Installed packages add theirs through the entry points `mcbench.plugins`, and a config through `file.py:Name`.
    """

    def __init__(self, kind: str, home: str) -> None:
        self.kind = kind
        self._home = home
        self._entries: dict[str, T] = {}
        # Each part's defining class or function. Those of an edited file stay, for runs that began before.
        self._defined: dict[Any, tuple[str, T]] = {}
        self._modules: dict[str, str] = {}
        self._by_module: dict[tuple[str, str], T] = {}

    def register(self, name: str, definition: Any = None) -> Callable[[Entry], Entry]:
        """`definition` is the function behind an entry that only wraps it."""

        def add(entry: Any) -> Any:
            module = (definition or entry).__module__
            if not module.startswith("mcbench."):
                self._import_own()
                if self._modules.get(name, "").startswith("mcbench."):
                    raise InputError(f"mcbench has a {self.kind} called '{name}' already; choose another name")
            self._entries[name], self._defined[definition or entry], self._modules[name] = entry, (name, entry), module
            self._by_module[module, name] = entry
            return entry

        return add

    def _import_own(self) -> None:
        home = importlib.import_module(self._home)
        for module in pkgutil.walk_packages(getattr(home, "__path__", []), f"{self._home}."):
            importlib.import_module(module.name)

    @cached_property
    def entries(self) -> dict[str, T]:
        self._import_own()
        _import_installed()
        return self._entries

    def resolve(self, name: str) -> str:
        """The name itself, or that of the part that `file.py:Name` defines."""
        if plugins.is_reference(name):
            if not isinstance(found := plugins.find(name), Hashable) or found not in self._defined:
                raise InputError(f"{name} is not a {self.kind}: it lacks the decorator @{self.kind}(...)")
            name, entry = self._defined[found]
            self._entries[name], self._modules[name] = entry, found.__module__
            name = _FromFile(name)
            name.module = found.__module__
        if name not in self.entries:
            raise InputError(f"unknown {self.kind} '{name}'. {suggest(name, self.entries)}")
        return name

    def __getitem__(self, name: str) -> T:
        name = self.resolve(name)
        return self._by_module[name.module, name] if isinstance(name, _FromFile) else self.entries[name]

    def name_of(self, entry: T) -> str:
        if entry in self._defined:
            return self._defined[entry][0]
        return next(name for name, known in self.entries.items() if known is entry)

    def module_of(self, name: str) -> str:
        name = self.resolve(name)
        return name.module if isinstance(name, _FromFile) else self._modules[name]

    def is_built_in(self, name: str) -> bool:
        return self.module_of(name).startswith("mcbench.")

    def is_from_file(self, name: str) -> bool:
        return self._modules.get(name, "").startswith(plugins.PREFIX)


@cache
def _import_installed() -> None:
    for point in metadata.entry_points(group="mcbench.plugins"):
        try:
            point.load()
        except Exception as error:
            raise InputError(f"the installed plugin {point.value} failed: {type(error).__name__}: {error}") from error
