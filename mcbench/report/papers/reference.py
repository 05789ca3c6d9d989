"""Storing a run among the reference results: small, and with nothing of the machine's folders."""

import json
from pathlib import Path

from mcbench.errors import InputError
from mcbench.files import write_text
from mcbench.report.papers.published import published_files, read_published
from mcbench.report.papers.verdicts import disqualification, shipped_experiment
from mcbench.report.results.experiment import Results
from mcbench.report.tables.columns import declared_columns

# What loading adds again, and messages, which may hold a path.
_LEFT_OUT = ["run", "label", "step", "final", "message", "host"]


def store(results: Results, reference: Path) -> Path:
    name = results.name
    if name not in published_files():
        raise InputError(f"{results.folder}: no paper has the experiment '{name}'.")
    published = read_published(published_files()[name])
    if reason := disqualification(published, shipped_experiment(name), results):
        raise InputError(f"{results.folder}: {reason}.")

    rows = results.summary.assign(**declared_columns(results))
    tables = [table for item in published.items for table in item.tables]
    claims = [claim for item in published.items for claim in item.claims]
    if not any("max_rank" in keys for keys in [*(table.keys for table in tables), *(claim.of for claim in claims)]):
        rows = rows[rows["final"]]
    write_text(
        reference / name / "summary.csv",
        rows.drop(columns=_LEFT_OUT, errors="ignore").to_csv(index=False, float_format="%.7g", lineterminator="\n"),
    )

    config = results.manifest["config"]
    dataset = {key: value for key, value in config["dataset"].items() if key != "path"}
    overrides = [text for text in config.get("overrides", []) if "path" not in text]
    config = config | {"dataset": dataset, "overrides": overrides}
    manifest = results.manifest | {"config": config, "final_solves_only": True}
    write_text(reference / name / "manifest.json", json.dumps(manifest) + "\n")
    return reference / name
