"""Storing runs among the reference results: small, and with nothing of the machine's name or folders."""

import json
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from mcbench.config.experiment import shipped_configs
from mcbench.errors import InputError
from mcbench.files import write_text
from mcbench.report.papers.findings import disqualification, shipped_experiment
from mcbench.report.papers.published import published_files, read_published
from mcbench.report.results.experiment import Results
from mcbench.report.tables.columns import declared_columns

# What loading adds again, and messages, which may hold a path.
_LEFT_OUT = ["run", "label", "step", "final", "message", "host", "part"]


def store(runs: Sequence[Results], reference: Path) -> Path:
    """Runs of one config become one. Of a job that is in several, the last is kept."""
    name, job = runs[0].name, runs[0].job
    for run in runs:
        if name not in shipped_configs():
            raise InputError(f"{run.folder}: no shipped config is named '{name}'.")
        if reason := disqualification(shipped_experiment(name), run):
            raise InputError(f"{run.folder}: {reason}.")

    parts = [run.summary.assign(**declared_columns(run), part=part) for part, run in enumerate(runs)]
    rows = pd.concat(parts, ignore_index=True)
    rows = rows[(rows["part"] == rows.groupby(job)["part"].transform("max")) & (rows["final"] | _reads_paths(name))]
    write_text(
        reference / name / "summary.csv",
        rows.drop(columns=_LEFT_OUT, errors="ignore").to_csv(index=False, float_format="%.7g", lineterminator="\n"),
    )

    config = runs[0].manifest["config"]
    dataset = {key: value for key, value in config["dataset"].items() if key != "path"}
    overrides = [text for text in config.get("overrides", []) if "path" not in text]
    manifest = runs[0].manifest | {"config": config | {"dataset": dataset, "overrides": overrides}}
    manifest |= {"final_solves_only": True, "options": [own for run in runs for own in _options(run)]}
    write_text(reference / name / "manifest.json", json.dumps(manifest) + "\n")
    return reference / name


def _options(results: Results) -> list[list[str]]:
    """Those of `mcbench run`, for each run that went into these results. None holds a path."""
    if "options" in results.manifest:
        return list(results.manifest["options"])
    config, jobs = results.manifest["config"], results.finals["solver"].value_counts()
    options = [("--set", text) for text in config.get("overrides", []) if "path" not in text]
    labels = [entry["label"] for entry in config["solvers"]]
    whole = [label for label in labels if jobs.get(label) == jobs.max()]
    if whole != labels and not any("solvers" in case for case in (config.get("cases") or {}).values()):
        options += [("--solver", label) for label in whole]
    return [[word for option in options for word in option]]


def _reads_paths(name: str) -> bool:
    items = read_published(published_files()[name]).items if name in published_files() else ()
    causes = [claim for item in items for cause in item.why.values() for claim in cause.shown_by]
    places = [claim.of for claim in (*causes, *(claim for item in items for claim in item.claims))]
    return any("max_rank" in keys for keys in (*places, *(table.keys for item in items for table in item.tables)))
