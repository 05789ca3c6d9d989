"""A digest of the code that a job uses, so that an edit reruns only the jobs that it can change."""

import ast
import hashlib
import sys
import uuid
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from mcbench import plugins
from mcbench.datasets.sources.cache import checksum


@cache
def mark_of_run() -> str:
    return uuid.uuid4().hex


@cache
def first_checksum(path: Path) -> str:
    """Of a file that a part depends on, as this run first saw it."""
    return checksum(path)


def code_digest(modules: frozenset[str]) -> str:
    """Of these modules, and all that they import of mcbench and of their own packages.

    A notebook has no text to follow, so with a part from one it changes with each run.
    """
    is_textless = any(name in sys.modules and not getattr(sys.modules[name], "__file__", None) for name in modules)
    return mark_of_run() if is_textless else _digest(modules)


@cache
def _digest(modules: frozenset[str]) -> str:
    seen, waiting = set[str](), set(modules)
    while waiting:
        seen |= waiting
        waiting = {imported for name in waiting for imported in _read(name)[1]} - seen
    return hashlib.sha256(b"".join(sorted(_read(name)[0] for name in seen))).hexdigest()


@cache
def _read(name: str) -> tuple[bytes, frozenset[str]]:
    """A module's digest, and the modules that it imports."""
    path = None if name in plugins.SOURCES else _file_of(name)
    text = path.read_bytes() if path else plugins.SOURCES.get(name, ("", b""))[1]
    package = name if path and path.stem == "__init__" else name.rpartition(".")[0]
    followed = "mcbench", name.partition(".")[0]
    imported = {each for each in _imports(text, package) if each.partition(".")[0] in followed and _file_of(each)}
    if path and (kernels := path.with_suffix(".cu")).exists():  # a GPU's lie beside the module that runs them
        text += kernels.read_bytes()
    return hashlib.sha256(text).digest(), frozenset(imported)


def _imports(text: bytes, package: str) -> Iterator[str]:
    """Every name that may be an imported module."""
    statements: list[ast.AST] = list(ast.parse(text).body)
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (module, *(f"{module}.{alias.name}" for alias in node.names))
        else:
            statements += [child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr)]


@cache
def _file_of(name: str) -> Path | None:
    """Found without importing it: a GPU's modules cannot be imported everywhere."""
    top, *inner = name.split(".")
    folders = [Path(folder, *inner) for folder in getattr(sys.modules.get(top), "__path__", [])]
    own = getattr(sys.modules.get(name), "__file__", None)
    files = [Path(own)] if own else [file for at in folders for file in (at / "__init__.py", at.with_suffix(".py"))]
    return next((file for file in files if file.suffix == ".py" and file.is_file()), None)
