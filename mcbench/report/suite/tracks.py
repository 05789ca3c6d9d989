"""The suite's tracks, and what is read off a run of one."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd

from mcbench.config.experiment import SHIPPED
from mcbench.report.results.experiment import NO_RESULT, Results, describe, load
from mcbench.report.results.folders import REFERENCE
from mcbench.report.results.suboptimality import time_to_suboptimality
from mcbench.report.tables.columns import declared_columns

# A change to a problem, a limit or a rule makes a new version, so that places under one version always compare.
VERSION = 1
STORED = SHIPPED.parent / REFERENCE  # in a clone and in a wheel alike


@dataclass(frozen=True)
class Track:
    key: str
    title: str
    rule: str
    anchors: tuple[str, ...]  # quick solvers on unlike kernels, whose times tell one machine from another
    arrival: Callable[[Results], pd.Series] | None = None  # each race's time to the goal. None: errors rank

    @property
    def name(self) -> str:
        """Of its config, and of its result folder."""
        return f"suite{VERSION}-{self.key}"


_BY_ERROR = (
    "Each problem shows the test RMSE after tuning, as a mean over the repeats. Solvers are ranked by their mean "
    "place, and then by their time with the tuning. Errors within 0.5% share a place."
)
CONVEX = Track(
    "convex",
    "The convex optimum",
    "Each problem shows the seconds to a suboptimality of 1e-4, as a median over the repeats. "
    "Solvers are ranked by how often they get there, and then by their time.",
    ("ais-impute", "certified-als", "softimpute-als"),
    lambda results: time_to_suboptimality(results, 1e-4),
)
PREDICTION = Track("prediction", "Prediction", _BY_ERROR, ("ais-impute", "cavity-als", "lmafit"))
RECOVERY = Track(
    "recovery",
    "Exact recovery",
    "Each problem shows the seconds to a relative error of 1e-6, as a median over the repeats. "
    "Solvers are ranked by how often they get there, and then by their time.",
    ("cavity-als", "lmafit", "matrix-irls"),
    lambda results: declared_columns(results).get("seconds_at_test_relative_error_1e-06"),
)
TENSORS = Track("tensors", "Tensors", _BY_ERROR, ("cavity-als", "cp-wopt", "tmac"))
TRACKS = {track.name: track for track in (CONVEX, PREDICTION, RECOVERY, TENSORS)}


@cache
def stored_run(folder: Path) -> Results | None:
    return load(folder) if (folder / "manifest.json").exists() else None


def limit_of(results: Results) -> float:
    """The seconds that each solver has for a problem, with any tuning."""
    return float(results.manifest["config"]["stop"]["max_seconds"] or math.inf)


def outcomes(track: Track, results: Results) -> pd.DataFrame:
    """A row for each problem, solver and repeat that was not skipped.

    `seconds` is the time to the track's goal, or that of the tuning. It is NaN without a result, and so is `error`.
    """
    summary = results.summary
    is_late = (summary["status"] == "timeout").groupby([summary[key] for key in results.job]).transform("any")
    rows = results.finals.assign(is_late=is_late, seconds=track.arrival(results) if track.arrival else math.nan)
    if not track.arrival:
        rows["seconds"] = rows["path_seconds"]
    rows = rows[rows["status"] != "skipped"]
    has_result = ~rows["status"].isin(NO_RESULT)
    columns = {
        "problem": [describe(point) for point in rows[results.swept].to_dict("records")],
        "error": rows[results.metrics[0]].where(has_result) if results.metrics else math.nan,
        "seconds": rows["seconds"].astype(float).where(has_result),
        "checksum": rows.get("checksum", ""),
    }
    return rows[["solver", "method", "repeat", "is_late"]].assign(**columns).reset_index(drop=True)
