"""Users' own Python files, named in a config as `file.py:Name`. Loading one runs it."""

import hashlib
import linecache
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from glob import glob
from pathlib import Path
from types import ModuleType
from typing import Any

from mcbench.errors import InputError, suggest

PREFIX = "mcbench_plugin_"

# Each loaded file's path and text, by the name of its module. That is made from both, so an edit is a new module.
SOURCES: dict[str, tuple[str, bytes]] = {}

_folder = ContextVar("folder", default=Path())


@contextmanager
def relative_to(folder: Path) -> Iterator[None]:
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def config_folder() -> Path:
    return _folder.get()


def files_named(patterns: Iterable[str], folder: Path) -> list[Path]:
    """Files, folders or patterns such as src/*.c, each of which must match something."""
    paths = []
    for pattern in patterns:
        path = folder / Path(pattern).expanduser()
        matches = glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207  (pathlib's must be relative)
        found = [path] if path.exists() else [folder / name for name in matches]
        if not found:
            raise InputError(f"results are said to depend on {path}, but there is no such file")
        paths += sorted(found)
    return paths


def dependencies(module: str) -> list[Path]:
    """The files that a module lists under DEPENDS_ON."""
    loaded = sys.modules.get(module)
    patterns = getattr(loaded, "DEPENDS_ON", [])
    patterns = [patterns] if isinstance(patterns, str | Path) else patterns
    return files_named(map(str, patterns), Path(getattr(loaded, "__file__", None) or "").parent)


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
    name = PREFIX + hashlib.sha256(path.encode(errors="replace") + source).hexdigest()[:16]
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
