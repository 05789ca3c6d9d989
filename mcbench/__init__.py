"""A benchmark harness for low-rank matrix and tensor completion."""

import importlib

__version__ = "0.1.0"
__all__ = [
    "complete",
    "draws",
    "expected_errors",
    "fit",
    "intervals",
    "load",
    "run",
    "schema",
]  # and LowRankImputer, which `import *` must not need scikit-learn for

# Imported on first use, so that the command starts at once.
_HOMES = {
    "complete": "estimator.python.api",
    "draws": "estimator.python.api",
    "expected_errors": "estimator.python.api",
    "intervals": "estimator.python.api",
    "schema": "estimator.python.api",
    "fit": "estimator.python.model",
    "load": "estimator.python.model",
    "LowRankImputer": "estimator.python.imputer",
    "run": "experiments",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'mcbench' has no attribute '{name}'")
    return getattr(importlib.import_module(f"mcbench.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *_HOMES]
