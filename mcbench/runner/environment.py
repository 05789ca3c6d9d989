"""The machine and the code that results come from."""

import hashlib
import inspect
import platform
import sys
import uuid
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil
from threadpoolctl import threadpool_info

import mcbench
from mcbench import plugins

_PACKAGE = Path(mcbench.__file__).parent


def describe(threads: int) -> dict[str, Any]:
    versions = {name: metadata.version(name) for name in ("numpy", "scipy", "numba")}
    libraries = [library for library in threadpool_info() if library["user_api"] == "blas"]
    return {
        "versions": {"mcbench": mcbench.__version__, "python": platform.python_version(), **versions},
        "cpu": _cpu(),
        "blas": ", ".join(sorted({f"{library['internal_api']} {library['version']}" for library in libraries})),
        "threads": threads,
        "system": f"{platform.system()} {platform.machine()}",
    }


def _cpu() -> str:
    details = Path("/proc/cpuinfo")
    for line in details.read_text().splitlines() if details.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def peak_memory_mb() -> float:
    if sys.platform == "win32":
        return float(psutil.Process().memory_info().peak_wset / 1e6)
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def _code_in(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if path.suffix in (".py", ".cu")]


@cache
def release() -> str:
    """The version, and a digest that tells apart two checkouts of it."""
    files = sorted(_code_in(_PACKAGE))
    digest = hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files))
    return f"mcbench {mcbench.__version__} (code {digest.hexdigest()[:8]})"


def code_digest(module: str) -> str:
    """What changes when a part's code does. A notebook has no text to follow, so it changes with each run."""
    return _text_digest(module) if getattr(sys.modules[module], "__file__", None) else mark_of_run()


@cache
def mark_of_run() -> str:
    return uuid.uuid4().hex


@cache
def _text_digest(module: str) -> str:
    """A digest of a part's module, the modules of its package and of mcbench that it imports, and the judging code."""
    # A plugin's module is named after the text that was run.
    digest = hashlib.sha256(_judging_digest() + module.encode())
    for path in sorted(_sources(module, set())):
        digest.update(path.read_bytes())
    return digest.hexdigest()


@cache
def _judging_digest() -> bytes:
    folders = "linalg", "core", "metrics", "solving", "runner/job"
    paths = [path for folder in folders for path in _code_in(_PACKAGE / folder)]
    paths += [_PACKAGE / f"{name}.py" for name in ("config/settings", "datasets/split", "datasets/normalize")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).digest()


def _sources(name: str, seen: set[str]) -> set[Path]:
    seen.add(name)
    module = sys.modules[name]
    file = None if name in plugins.SOURCES else getattr(module, "__file__", None)
    paths = {path for path in (Path(file), Path(file).with_suffix(".R")) if path.is_file()} if file else set()
    packages = "mcbench.", name.partition(".")[0] + "."
    for value in list(vars(module).values()):
        home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
        if isinstance(home, str) and home.startswith(packages) and home in sys.modules and home not in seen:
            paths |= _sources(home, seen)
    return paths
