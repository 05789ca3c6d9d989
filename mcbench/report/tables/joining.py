"""The final solves of several runs, each with its row and its column in one table."""

import json
from collections.abc import Sequence
from typing import Any

import pandas as pd

from mcbench.errors import InputError, suggest
from mcbench.report.results.csv_file import canonical
from mcbench.report.results.experiment import Results, describe, is_solvers_key, split_by
from mcbench.report.results.folders import run_names
from mcbench.report.tables.scores import final_solves

EXPERIMENT = "experiment"


def full_key(experiments: Sequence[Results], by: str) -> str:
    """A swept key may be given by its last word."""
    swept = {key for results in experiments for key in results.swept}
    if len(alike := [key for key in swept if key.endswith(f".{by}")]) == 1 and by not in swept:
        return alike[0]
    if by not in (EXPERIMENT, *swept) and not any(_setting(results, by) for results in experiments):
        raise InputError(f"--by {by}: no run sweeps or sets that key. {suggest(by, {EXPERIMENT, *swept})}")
    return by


def joined(experiments: Sequence[Results], by: str, suboptimality: float) -> pd.DataFrame:
    """Rows gain `column`, `variant` (a solver with its own swept values) and a `label` that names their row.

    Other swept keys tell rows apart; but where the columns are experiments, those of the data tell columns apart.
    """
    keys = list(dict.fromkeys([*(key for results in experiments for key in results.swept), by]))
    keys = [key for key in keys if key != EXPERIMENT]
    names = [results.name for results in experiments]
    names = names if len(set(names)) == len(names) else run_names([results.folder for results in experiments])
    frames = [
        _of_one(results, keys, suboptimality).assign(experiment=name)
        for results, name in zip(experiments, names, strict=True)
    ]
    jobs = pd.concat(frames, ignore_index=True)
    of_solvers = [key for key in keys if key != by and is_solvers_key(key)]
    of_data = [key for key in keys if key != by and not is_solvers_key(key)]
    jobs["variant"] = _named(jobs, "solver", of_solvers, within="solver")
    if by == EXPERIMENT:
        jobs["column"], jobs["label"] = _named(jobs, EXPERIMENT, of_data, within=EXPERIMENT), jobs["variant"]
        if len(experiments) == 1:
            jobs["column"] = jobs["column"].str.removeprefix(f"{names[0]}, ")
    else:
        jobs["column"], jobs["label"] = jobs[by], _named(jobs, "variant", of_data)
    # A solver that the key does not concern stands for each of its values.
    if is_solvers_key(by) and (values := jobs["column"][jobs["column"] != ""].unique().tolist()):
        jobs = jobs.assign(column=[[own] if own else values for own in jobs["column"]]).explode("column")
    jobs = jobs.drop_duplicates([EXPERIMENT, "label", "column", "repeat"]).reset_index(drop=True)
    clashes = jobs.groupby(["label", "column"])[EXPERIMENT].transform("nunique") > 1
    twice = jobs["label"].isin(jobs["label"][clashes])
    jobs.loc[twice, "label"] += " (" + jobs[EXPERIMENT][twice] + ")"
    return jobs


def _of_one(results: Results, keys: list[str], suboptimality: float) -> pd.DataFrame:
    """With a `sample` that is the same for the same entries, and each key's value, be it swept or not.

    That is empty for a solver that the key does not concern.
    """
    jobs = final_solves(results, suboptimality)
    jobs = jobs.assign(**{key: _setting(results, key) for key in keys if key not in results.swept})
    for key in keys:
        jobs[key] = jobs[key].replace("", "none").where(_concerns(results, key, jobs["solver"]), "")
    config, of_data = results.manifest["config"], [key for key in keys if not is_solvers_key(key)]
    fixed = pd.json_normalize({key: config.get(key) for key in ("dataset", "split", "seed")}).iloc[0].to_dict()
    fixed = {key: value for key, value in fixed.items() if key not in (*keys, "dataset.path")}
    shared = json.dumps([fixed, sorted(results.checksums.values())], sort_keys=True, default=str)
    return jobs.assign(sample=[repr([shared, *own]) for own in jobs[["data", *of_data]].to_numpy()])


def _entry(config: dict[str, Any], step: str) -> dict[str, Any] | None:
    """The solver that a step of a dotted key picks."""
    entries = [entry for entry in config.get("solvers") or [] if isinstance(entry, dict)]
    named = {str(place): entry for place, entry in enumerate(entries)}
    named |= {str(entry.get(key)): entry for key in ("name", "label") for entry in entries}
    return named.get(step)


def _concerns(results: Results, key: str, labels: pd.Series) -> pd.Series:
    """An option of one solver concerns no other."""
    steps = key.split(".")
    if steps[0] == "solvers" and len(steps) > 2 and steps[2] not in ("label", "name"):
        if entry := _entry(results.manifest["config"], steps[1]):
            return labels == entry.get("label")
        return pd.Series(key in results.swept, labels.index)  # a case may have solvers that the manifest lacks
    return pd.Series(True, labels.index)


def _setting(results: Results, key: str) -> str:
    """A dotted key's value in the config, spelled as a swept one is."""
    found: Any = results.manifest["config"]
    steps = key.split(".")
    if steps[0] == "solvers" and len(steps) > 1:
        found, steps = _entry(found, steps[1]), steps[2:]
    for step in steps:
        found = found.get(step) if isinstance(found, dict) else None
    if isinstance(found, list) and len(found) == 1:  # which a config may write as its only item
        found = found[0]
    return json.dumps(found) if isinstance(found, list | dict) else canonical(found)


def _named(jobs: pd.DataFrame, name: str, keys: list[str], within: str | None = None) -> pd.Series:
    """The column `name`, with the values of those keys that vary."""
    names = jobs[name].copy()
    for _, group in split_by(jobs, [within] if within else []):
        for point, own in split_by(group, [key for key in keys if group[key].nunique() > 1]):
            if words := describe(point):
                names[own.index] += f", {words}"
    return names
