"""`mcbench.run`: a config in, and DataFrames out."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mcbench.config.experiment import find_config, load_experiment
from mcbench.errors import as_value_errors
from mcbench.report.results.experiment import load
from mcbench.runner.run import Placement, Run

# What reports add to the files' columns.
_PRIVATE = ["run", "label", "sample", "step", "file", "is_best_found"]


class Frames(NamedTuple):
    summary: pd.DataFrame
    traces: pd.DataFrame


def run(
    config: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] = "results",
    overrides: Mapping[str, Any] | None = None,
    quick: bool = False,
    data_dir: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    device: str | None = None,
) -> Frames:
    """Do what `mcbench run` does, and return the summary and the traces.

    `config` is a YAML file or the name of a shipped config, and `overrides` are as `--set`: {"stop.gap": 1e-6}.
    """
    changes = [f"{key}={json.dumps(value, default=_plain)}" for key, value in (overrides or {}).items()]
    changes += [f"device={device}"] if device else []
    with as_value_errors():
        experiment = load_experiment(find_config(os.fspath(config)), changes, quick)
        running = Run(experiment, Path(out), Path(data_dir) if data_dir else None, Placement().threads_each(threads))
        running.execute()
        results = load(running.store.folder)
        return Frames(*(frame.drop(columns=_PRIVATE, errors="ignore") for frame in (results.summary, results.traces)))


def _plain(value: Any) -> Any:
    """Paths and NumPy's values."""
    return value.tolist() if hasattr(value, "tolist") else os.fspath(value)
