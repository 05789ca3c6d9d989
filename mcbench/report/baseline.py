"""The baseline file: one line of JSON for each job, so that a diff shows what moved."""

import json
import math
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AllowInfNan, Field, ValidationError

from mcbench.errors import InputError
from mcbench.files import write_text
from mcbench.registry import Options
from mcbench.report.results.experiment import Results, describe, read_versioned
from mcbench.report.results.folders import REFERENCE

FORMAT = 1
SOLVED = ("converged", "max_iter")  # Where a timeout stops depends on the machine.


class Job(Options):
    point: dict[str, str]
    solver: str
    repeat: int
    status: Literal["converged", "max_iter", "timeout", "diverged", "skipped", "failed"]
    values: dict[str, Annotated[float, AllowInfNan(False)]]

    @property
    def key(self) -> tuple[object, ...]:
        return (*sorted(self.point.items()), self.solver, self.repeat)

    def __str__(self) -> str:
        return job_name(self.point, self.solver, self.repeat)


class Baseline(Options):
    format: int = FORMAT
    name: str
    quick: bool
    data: list[str]
    checksums: dict[str, str] = Field(default_factory=dict)  # of the data's files, by their names
    jobs: list[Job]


def job_name(point: dict[str, str], solver: str, repeat: float) -> str:
    return ", ".join(filter(None, [describe(point), solver, f"repeat {repeat:.0f}"]))


def default_path(results: Results) -> Path:
    return REFERENCE / Path(results.name).name / f"baseline{'-quick' * results.quick}.json"


def snapshot(results: Results) -> Baseline:
    columns = ["lambda", "max_rank", "objective", "gap", "rank", "iterations", *results.metrics]

    def values(row: dict[str, Any]) -> dict[str, float]:
        numbers = {name: row[name] for name in columns if isinstance(row.get(name), float)}
        return {name: float(f"{value:.9g}") for name, value in numbers.items() if math.isfinite(value)}

    jobs = [
        Job(
            point={key: row[key] for key in results.swept},
            solver=row["solver"],
            repeat=row["repeat"],
            status=row["status"],
            values=values(row) if row["status"] in SOLVED else {},
        )
        for row in results.finals.to_dict("records")
    ]
    data = sorted(set(results.summary["data"]) - {""})
    jobs.sort(key=lambda job: job.key)
    return Baseline(name=results.name, quick=results.quick, data=data, checksums=results.checksums, jobs=jobs)


def write_baseline(results: Results, path: Path) -> None:
    content = snapshot(results).model_dump()
    jobs = ",\n".join(f"  {json.dumps(job)}" for job in content.pop("jobs"))
    try:
        write_text(path, f'{json.dumps(content)[:-1]}, "jobs": [\n{jobs}\n]}}\n')
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}.") from error


def read_baseline(path: Path) -> Baseline:
    if not path.exists():
        raise InputError(f"there is no baseline at {path}. Write one with --update, or name it with --baseline.")
    try:
        return Baseline.model_validate(read_versioned(path, FORMAT))
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        raise InputError(f"{path} is not a baseline: {key}: {first['msg']}.") from error
