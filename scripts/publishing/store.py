"""Storing runs among the reference results: small, and with nothing of the machine's name or folders."""

import json
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from mcbench.config.experiment import shipped_configs
from mcbench.errors import InputError
from mcbench.files import write_text
from mcbench.report.papers.findings import disqualification, shipped_experiment, spelled
from mcbench.report.results.experiment import Results
from mcbench.report.results.suboptimality import progress_curves
from mcbench.report.suite.tracks import TRACKS
from mcbench.report.tables.columns import declared_columns
from publishing.thinning import is_judged, matching, thinned

# What loading adds again, and messages, which may hold a path.
_LEFT_OUT = ["run", "label", "sample", "step", "final", "message", "host", "part", "is_best_found"]
# The suite has many jobs, and so keeps only the solves and the columns that its tables and figures read.
_NOT_OF_THE_SUITE = ["lambda_max", "ranks", "peak_memory_mb", "unseen_test", "path_seconds_so_far", "train_rmse"]
_NOT_OF_THE_SUITE += ["entries_train", "entries_valid", "entries_test"]
_OF_THE_SUMMARY = ["method", "data", "problem", "status", "selected", "optimum", "optimum_gap", "file", "ranks"]
# Suboptimalities are differences of these.
_PRECISE = ["objective", "optimum"]
MOST_SOLVES = 1500  # of a run with more, only the final ones and those that a time is read from are kept


def store(runs: Sequence[Results], reference: Path) -> Path:
    """Runs of one config become one. A solver's repeats at a sweep point all come from the last that has any."""
    name, job = runs[0].name, runs[0].job
    for run in runs:
        if name not in shipped_configs():
            raise InputError(f"{run.folder}: no shipped config is named '{name}'.")
        if reason := disqualification(shipped_experiment(name), run):
            raise InputError(f"{run.folder}: {reason}.")
        if name in TRACKS and (run.lack or run.manifest["config"].get("overrides")):
            raise InputError(f"{run.folder}: a track of the suite is stored only whole, and as its config has it.")

    rows = _parts(list(map(_solves, runs)))
    rows = rows[rows["part"] == rows.groupby([*runs[0].swept, "solver"])["part"].transform("max")]
    rows = _in_order(rows, name)
    traces = _parts([run.traces if run.is_stored else thinned(run) for run in runs])
    traces = traces.merge(rows[[*job, "part"]].drop_duplicates()).sort_values([*job, "iteration"])
    part = runs[0].metrics[0].partition("_")[0]
    unread = [key for key in traces if key.endswith("_final") or key.partition("_")[0] in {"train", "valid"} - {part}]
    _write(reference / name / "summary.csv", rows)
    if len(traces):
        traces = traces.drop(columns=[*_OF_THE_SUMMARY, *unread], errors="ignore")
        _write(reference / name / "traces" / "races.csv", traces)

    config = runs[-1].manifest["config"]
    dataset = {key: value for key, value in config["dataset"].items() if key != "path"}
    overrides = [text for text in config.get("overrides", []) if "path" not in text]
    manifest = runs[-1].manifest | {"config": config | {"dataset": dataset, "overrides": overrides}}
    manifest |= {"stored": True, "options": [own for run in runs for own in _options(run)]}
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


def _solves(run: Results) -> pd.DataFrame:
    rows = run.summary.assign(**declared_columns(run))
    # A path's two ends tell whether its selected solve lies at an edge of the grid.
    places = rows[[*run.job, "phase"]]
    is_read = rows["final"] | rows["selected"] | ~(places.duplicated() & places.duplicated(keep="last"))
    if run.name in TRACKS:
        return rows[is_read | (rows["status"] == "timeout")].drop(columns=_NOT_OF_THE_SUITE, errors="ignore")
    if not is_judged(run):
        return rows[is_read]
    if len(rows) <= MOST_SOLVES:
        return rows
    path = progress_curves(run).query("phase == 'path'")
    return rows[is_read | rows.index.isin(list(matching(run, path, by_objective=False)))]


def _in_order(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """By the sweep points of the shipped config, in whatever order they ran."""
    points = [spelled(point.swept) for point in shipped_experiment(name).points]
    ours = rows[list(points[0])].to_dict("index")
    places = {row: points.index(point) if point in points else len(points) for row, point in ours.items()}
    return rows.loc[sorted(rows.index, key=lambda row: places.get(row, 0))]


def _parts(frames: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([frame.assign(part=part) for part, frame in enumerate(frames)], ignore_index=True)


def _write(path: Path, rows: pd.DataFrame) -> None:
    rows = rows.drop(columns=_LEFT_OUT, errors="ignore").dropna(axis="columns", how="all")
    precise = {key: rows[key].map("{:.13g}".format, na_action="ignore") for key in _PRECISE if key in rows}
    write_text(path, rows.assign(**precise).to_csv(index=False, float_format="%.7g", lineterminator="\n"))
