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
    each = [[text for text in own if "path" not in text] for run in runs for own in overrides_of(run)]
    manifest = runs[0].manifest | {"config": config | {"dataset": dataset, "overrides": each[0]}}
    manifest |= {"final_solves_only": True, "merged_overrides": each}
    write_text(reference / name / "manifest.json", json.dumps(manifest) + "\n")
    return reference / name


def overrides_of(results: Results) -> list[list[str]]:
    """The `--set` options of each run that went into these results."""
    return list(results.manifest.get("merged_overrides") or [results.manifest["config"].get("overrides", [])])


def _reads_paths(name: str) -> bool:
    items = read_published(published_files()[name]).items if name in published_files() else ()
    causes = [claim for item in items for cause in item.why.values() for claim in cause.shown_by]
    places = [claim.of for claim in (*causes, *(claim for item in items for claim in item.claims))]
    return any("max_rank" in keys for keys in (*places, *(table.keys for item in items for table in item.tables)))
