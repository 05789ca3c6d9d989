"""The machine and the code that results come from."""

import hashlib
import platform
import sys
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil
from threadpoolctl import threadpool_info

import mcbench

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


@cache
def release() -> str:
    """The version, and a digest that tells apart two checkouts of it."""
    files = sorted(path for path in _PACKAGE.rglob("*") if path.suffix in (".py", ".cu"))
    digest = hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files))
    return f"mcbench {mcbench.__version__} (code {digest.hexdigest()[:8]})"
