"""Users' own Python files, named in a config as `file.py:Name`. Loading one runs it."""

import hashlib
import linecache
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import ModuleType
from typing import Any

from mcbench.errors import InputError, suggest

PREFIX = "mcbench_plugin_"

# Each loaded file's path and text, by the name of its module. That is made from the text, so an edit is a new module.
SOURCES: dict[str, tuple[str, bytes]] = {}

_folder = ContextVar("folder", default=Path())


@contextmanager
def relative_to(folder: Path) -> Iterator[None]:
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def is_reference(name: str) -> bool:
    return name.rpartition(":")[0].endswith(".py")


def find(reference: str) -> Any:
    file, _, name = reference.rpartition(":")
    path = _folder.get() / Path(file).expanduser()
    if not path.is_file():
        raise InputError(f"{path} is not a file (a relative path starts at the config's folder)")
    module = load(str(path), path.read_bytes())
    own = [key for key, value in vars(module).items() if getattr(value, "__module__", None) == module.__name__]
    if not hasattr(module, name):
        raise InputError(f"{path} defines no '{name}'. {suggest(name, own)}")
    return getattr(module, name)


def load(path: str, source: bytes) -> ModuleType:
    name = PREFIX + hashlib.sha256(source).hexdigest()[:16]
    if name not in SOURCES:
        sys.modules[name] = module = ModuleType(name)
        module.__file__ = path
        linecache.checkcache(path)
        try:
            exec(compile(source, path, "exec"), vars(module))
        except Exception as error:
            del sys.modules[name]
            raise InputError(explain(error)) from error
        SOURCES[name] = path, source
    return sys.modules[name]


def explain(error: BaseException) -> str:
    """An error in one line, with the last place in a user's file that led to it."""
    places = [
        f"{frame.f_code.co_filename}, line {line}: "
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").startswith(PREFIX)
    ]
    return f"{''.join(places[-1:])}{type(error).__name__}: {error}"
