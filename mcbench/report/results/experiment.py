"""A result folder in memory. docs/results.md gives its format."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mcbench.errors import InputError
from mcbench.report.results.csv_file import PARTS, RESTORE, read_csv, read_many

FORMAT = 1
NO_RESULT = ("diverged", "skipped", "failed")
AT_A_LIMIT = ("max_iter", "timeout")
TIMES = ("seconds", "path_seconds")  # of the summary: only bounds, for a solve that ended at a limit
ORACLE = "oracle"  # the method that is a limit, and no rival
STARVED = 0.75  # of the CPU time that a solve asked for
_REQUIRED = ("solver", "repeat", "phase")
_OPTIONAL = ("lambda", "max_rank", "seconds", "objective", "gap", "rank")


@dataclass(frozen=True)
class Results:
    """One experiment, or several runs side by side.

    Rows gain `run` (empty unless runs are compared), `label` (the solver and its run), `sample` (one number for the
    runs that met the same entries), `step` (the place on the grid, from 0) and `final` (the one solve that stands for
    its job).
    """

    runs: dict[str, Path]
    manifest: dict[str, Any]
    summary: pd.DataFrame
    cautions: tuple[str, ...] = ()  # why times or errors may not compare
    lack: str = ""  # what the folder is short of

    @property
    def warnings(self) -> tuple[str, ...]:
        return (f"{self.name} is {self.lack}.", *self.cautions) if self.lack else self.cautions

    def cautions_for(self, rows: pd.DataFrame) -> tuple[str, ...]:
        """Those that bear on some rows of the summary."""
        of_all = unlike_times(self.summary)
        return (*(caution for caution in self.cautions if caution not in of_all), *unlike_times(rows))

    @property
    def folder(self) -> Path:
        return next(iter(self.runs.values()))

    @property
    def name(self) -> str:
        return str(self.manifest["name"])

    @property
    def quick(self) -> bool:
        return bool(self.manifest.get("quick"))

    @property
    def is_stored(self) -> bool:
        """Whether it is one of the reference results, and not the user's own."""
        return bool(self.manifest.get("stored"))

    @property
    def checksums(self) -> dict[str, str]:
        return {name: sum_ for source in self.manifest.get("data") or [] for name, sum_ in source["files"].items()}

    @property
    def has_stale_figures(self) -> bool:
        """Whether the config has changed since anything was drawn."""
        drawn = [path.stat().st_mtime for path in self.folder.glob("figures/*.*")]
        return bool(drawn) and max(drawn) < (self.folder / "manifest.json").stat().st_mtime

    @property
    def swept(self) -> list[str]:
        return list(self.manifest["swept"])

    @property
    def job(self) -> list[str]:
        """The columns that name a job."""
        return [*self.swept, "run", "solver", "repeat"]

    @property
    def solve(self) -> list[str]:
        """The columns that name a solve."""
        return [*self.job, "phase", "step"]

    @property
    def finals(self) -> pd.DataFrame:
        return self.summary[self.summary["final"]]

    @property
    def metrics(self) -> list[str]:
        """The metric columns of the test part, or else of the next best part; the selecting metric first."""
        first = next(iter(self.manifest["config"].get("metrics") or []), None)
        for part in PARTS:
            names = [name for name in self.summary if name.startswith(part) and not name.endswith("_solved")]
            if names := [name for name in names if self.summary[name].notna().any()]:
                return sorted(names, key=lambda name: name != f"{part}{first}")
        return []

    def is_higher_better(self, column: str) -> bool:
        """Of one of the `metrics`. A manifest that does not say leaves only the name to go by."""
        if isinstance(names := self.manifest.get("higher_is_better"), list):
            return column.partition("_")[2] in names
        return re.search("accuracy|auc|psnr|ssim|@", column) is not None

    @cached_property
    def traces(self) -> pd.DataFrame:
        """Each recorded iteration, with what the summary says of its solve. A metric's `_final` is postprocessed."""
        frames = [
            frame.assign(run=run)
            for run, folder in self.runs.items()
            for frame in read_many(sorted(folder.glob("traces/[!.]*.csv")), self.swept, [*_REQUIRED, "iteration"])
        ]
        if not frames:
            return self.summary.iloc[:0].assign(iteration=np.nan)
        traces = _with_steps(pd.concat(frames, ignore_index=True), self.job)
        files = traces.drop_duplicates([*self.job, "phase", "file"])
        if (twice := files.duplicated([*self.job, "phase"], keep=False)).any():
            raise InputError(
                f"{files['file'][twice].iloc[0]} is one of two traces of a job. "
                "Delete the folder traces/ and run the config again."
            )
        facts = [
            "label",
            "method",
            "data",
            "problem",
            "status",
            "selected",
            "final",
            "optimum",
            "optimum_gap",
            "is_best_found",
        ]
        traces = traces.drop(columns=facts, errors="ignore").sort_values("iteration", kind="stable")
        summary = self.summary
        finals = {
            name.replace("_solved", "_final"): summary[name.removesuffix("_solved")].where(summary[name].notna())
            for name in summary
            if name.endswith("_solved") and name.removesuffix("_solved") in summary
        }
        return summary[self.solve + facts].assign(**finals).merge(traces, on=self.solve)

    def title(self, data: Iterable[str]) -> str:
        """What data some rows come from, and whether the run was quick or is a stored one."""
        titles = list(dict.fromkeys(filter(None, data)))
        more = f" and {len(titles) - 1} more" if len(titles) > 1 else ""
        kind = " (quick)" if self.quick else " (stored run)" if self.is_stored else ""
        return (titles[0] + more if titles else self.name) + kind


def load(folder: Path) -> Results:
    manifest = _read_manifest(folder / "manifest.json")
    job = [*manifest["swept"], "solver", "repeat"]
    path = folder / "summary.csv"
    rows = read_csv(path, manifest["swept"], [*_REQUIRED, "status", "selected"])
    metrics = manifest["config"].get("metrics") or []
    columns = {part + metric for metric in metrics for part in ("", *PARTS)}
    if metrics and columns.isdisjoint(rows) and not rows["status"].isin(NO_RESULT).all():
        raise InputError(f"{path} has no column for the metric '{metrics[0]}'. {RESTORE}")
    absent = {"method": rows["solver"], "device": "", "data": "", "problem": "", "message": "", "chosen_by": ""}
    absent |= dict.fromkeys(("optimum", "optimum_gap", "jobs", "cpu_share", "iterations", "best_iteration"), np.nan)
    rows = rows.assign(**{name: value for name, value in absent.items() if name not in rows})
    rows = _with_steps(
        rows.assign(run="", sample=0, label=rows["solver"], device=rows["device"].replace("", "cpu")), job
    )
    if (twice := rows.duplicated([*job, "phase", "step"])).any():
        raise InputError(f"{path} has two rows for one solve of '{rows['solver'][twice].iloc[0]}'. {RESTORE}")
    rows = _with_path_totals(rows.assign(final=_final(rows, job)), job)
    rows = with_best_found(rows, manifest["swept"])
    return Results({"": folder}, manifest, rows, unlike_times(rows), _lack(folder / "status.json", len(rows)))


def _lack(path: Path, rows: int) -> str:
    """By the run's own last word, which a folder need not have."""
    if not path.exists():
        return ""
    status = read_versioned(path, FORMAT)
    try:
        jobs, lost = status["left"] + len(status["running"]), (status.get("rows") or 0) - rows
        causes = [f"{jobs} job{'s have' if jobs > 1 else ' has'} not finished"] if jobs > 0 else []
        if lost > 0:
            causes.append(f"summary.csv has lost {lost} of its {lost + rows} rows")
    except (KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged. {RESTORE}") from error
    return f"incomplete: {' and '.join(causes)}" if causes else ""


def is_cut_short(rows: pd.DataFrame) -> pd.Series:
    """Whether a limit ended each solve. A limit of one iteration asks for a step, and not for a solve."""
    return (rows["status"] == "timeout") | ((rows["status"] == "max_iter") & (rows["iterations"] != 1))


def shared_a_machine(rows: pd.DataFrame) -> bool:
    """Whether any solve ran beside another job, or on a busy machine."""
    return bool(((rows["jobs"] > 1) | (rows["cpu_share"] < STARVED)).any())


def unlike_times(rows: pd.DataFrame) -> tuple[str, ...]:
    """Why the times of these rows of a summary do not compare."""
    timed = rows[rows["final"] & ~rows["status"].isin(NO_RESULT)]
    hosts = timed["host"].dropna().unique() if "host" in timed else []
    warnings = [f"the times come from {len(hosts)} machines."] if len(hosts) > 1 else []
    if (most := timed["jobs"].max()) > 1:
        warnings.append(f"the times come from up to {most:.0f} jobs that shared a machine; --races-alone avoids that.")
    if len(starved := timed[timed["cpu_share"] < STARVED]):
        warnings.append(
            f"the times of {', '.join(starved['label'].unique())} are too long: the machine was busy, and gave as "
            f"little as {starved['cpu_share'].min():.0%} of the CPU time that was asked for."
        )
    return tuple(warnings)


def _read_manifest(path: Path) -> dict[str, Any]:
    manifest = read_versioned(path, FORMAT)
    for key, kind in {"name": str, "swept": list, "config": dict}.items():
        if not isinstance(manifest.get(key), kind):
            raise InputError(f"{path} has no valid '{key}'. {RESTORE}")
    return manifest


def read_versioned(path: Path, latest: int) -> dict[str, Any]:
    """A JSON object whose `format` this version can read."""
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from error
    except ValueError as error:
        raise InputError(f"{path} is not valid JSON: {error}.") from error
    if not isinstance(content, dict) or not isinstance(content.get("format"), int):
        raise InputError(f"{path} has no format version, so mcbench did not write it.")
    if content["format"] > latest:
        raise InputError(f"{path} has format {content['format']}; this mcbench reads {latest}. Upgrade it.")
    return content


def _with_steps(rows: pd.DataFrame, job: list[str]) -> pd.DataFrame:
    """Number each path's grid points. Lambdas differ between repeats, and a spreadsheet rounds them."""
    rows = rows.assign(**{name: np.nan for name in _OPTIONAL if name not in rows})
    settings = [rows["settings"]] if "settings" in rows else []
    point = rows.groupby([-rows["lambda"], rows["max_rank"], *settings], dropna=False).ngroup()
    step = point.groupby([rows[key] for key in [*job, "phase"]]).rank(method="dense") - 1
    return rows.assign(step=step.astype(int))


def _with_path_totals(rows: pd.DataFrame, job: list[str]) -> pd.DataFrame:
    """The columns that need a job's whole path. A stored summary has them already, and may lack the path."""
    on_path, keys = rows["phase"] != "race", [rows[key] for key in job]
    totals = {"path_seconds": rows["seconds"].where(on_path).groupby(keys).transform("sum", min_count=1)}
    is_whole = np.isclose(totals["path_seconds"], rows.get("path_seconds", totals["path_seconds"]), rtol=1e-5)
    totals["path_seconds_so_far"] = rows["seconds"].where(on_path & is_whole).groupby(keys).cumsum()
    if "nuclear_norm" in rows:
        largest = rows["nuclear_norm"].where(on_path).groupby(keys).transform("max")
        totals["relative_nuclear_norm"] = rows["nuclear_norm"] / largest
    return rows.assign(**{name: column for name, column in totals.items() if name not in rows})


def with_best_found(rows: pd.DataFrame, swept: list[str]) -> pd.DataFrame:
    """Nothing certifies a user's own objective, so the least value of it that any race found stands for its optimum."""
    if "least_objective" not in rows:
        return rows.assign(is_best_found=False)
    least = rows["least_objective"].where(rows["phase"] == "race")
    shared = [key for key in swept if not is_solvers_key(key)]
    alike = [rows[key] for key in [*shared, "sample", "repeat", "problem", "lambda"]]
    best = least.groupby(alike, dropna=False).transform("min")
    return rows.assign(optimum=rows["optimum"].mask(least.notna(), best), is_best_found=least.notna())


def is_solvers_key(key: str) -> bool:
    """Whether a swept key changes only how the entries are solved, and not what they are."""
    return key.split(".")[0] in ("solvers", "stop", "postprocess")


def _final(rows: pd.DataFrame, job: list[str]) -> pd.Series:
    """A job's race; else its failure; else its path's selected solve; else its last."""
    claim = 4 * (rows["phase"] == "race") + 2 * (rows["status"] == "failed") + rows["selected"]
    ordered = rows.assign(claim=claim).sort_values(["claim", "step"])
    return ~ordered.duplicated(job, keep="last")


def describe(point: dict[str, str]) -> str:
    """A sweep point in words, such as `size = 500, noise = 0.1`."""
    short = [key.rpartition(".")[2] for key in point]
    names = short if len(set(short)) == len(short) else list(point)
    pairs = zip(names, point.values(), strict=True)
    return ", ".join(value if name == "case" else f"{name} = {value}" for name, value in pairs if value)


def split_by(rows: pd.DataFrame, keys: list[str]) -> list[tuple[dict[str, str], pd.DataFrame]]:
    """Groups in the order in which they appear. With no keys, all rows are one group."""
    if not keys:
        return [({}, rows)] if len(rows) else []
    groups = rows.groupby(keys, sort=False, dropna=False)
    return [(dict(zip(keys, values, strict=True)), group) for values, group in groups]
