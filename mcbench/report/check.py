"""Comparing results with a baseline. docs/tables.md gives the reasons for the tolerances."""

from collections.abc import Iterator

import numpy as np

from mcbench.report.baseline import SOLVED, Baseline, Job, job_name, snapshot
from mcbench.report.results.experiment import Results

ROUNDING = 1e-5
LOOSEST_OBJECTIVE = 1e-2
METRIC_SHARE = (5e-3, 3e-2)


def tolerance(column: str, expected: dict[str, float], found: dict[str, float]) -> float:
    """How far a value may be from the baseline's."""
    size = abs(expected[column])
    if column in ("lambda", "max_rank"):
        return ROUNDING * size
    if column == "rank":
        return max(1, 0.05 * size)
    if column != "objective":
        # A model's distance from the solution goes as the square root of its gap.
        share = np.clip(np.sqrt(abs(expected.get("gap", 0))), *METRIC_SHARE)
        return float(share) * size + 1e-5
    if "gap" not in expected:
        return LOOSEST_OBJECTIVE * size + 1e-6
    # Both objectives lie above one optimum, each within its gap. The cap keeps a broken solver from
    # excusing itself by its own large gap.
    gap = min(max(expected["gap"], found.get("gap", 0), 0), LOOSEST_OBJECTIVE)
    return (gap + ROUNDING) * max(size, abs(found[column]))


def faults(results: Results) -> list[str]:
    """What is wrong with the results, whatever the baseline says."""
    found = [] if results.summary["status"].isin(SOLVED).any() else ["no solve has finished"]
    for row in results.summary.to_dict("records"):
        job = job_name({key: row[key] for key in results.swept}, row["solver"], row["repeat"])
        if row["status"] == "failed":
            found.append(f"{job}: failed: {row['message']}".removesuffix(": "))
        elif row["final"] and row["status"] in SOLVED:
            columns = ["objective", "rank", *results.metrics[:1]]
            found += [f"{job}: {name} has no finite value" for name in columns if not np.isfinite(row[name])]
    return found


def misses(results: Results, baseline: Baseline) -> list[str]:
    current = snapshot(results)
    found = faults(results)
    for key in "quick", "data":
        if getattr(current, key) != getattr(baseline, key):
            found.append(f"{key} is {getattr(current, key)}, expected {getattr(baseline, key)}")
    jobs = {job.key: job for job in current.jobs}
    for expected in baseline.jobs:
        job = jobs.pop(expected.key, None)
        found += [f"{expected}: {miss}" for miss in (_compare(expected, job) if job else ["missing"])]
    found += [f"{job}: not in the baseline" for job in jobs.values()]
    return list(dict.fromkeys(found))


def _compare(expected: Job, job: Job) -> Iterator[str]:
    # A peer that the baseline skipped may be installed here, and a faster machine may beat a timeout.
    allowed = {
        "converged": ["converged"],
        "max_iter": SOLVED,
        "timeout": [*SOLVED, "timeout"],
        "skipped": [*SOLVED, "timeout", "skipped"],
    }.get(expected.status, [expected.status])
    if job.status not in (*allowed, "failed"):
        yield f"status is {job.status}, expected {expected.status}"
    if job.status not in SOLVED:
        return
    for column, value in expected.values.items():
        if column == "gap":
            continue
        if column not in job.values:
            yield f"{column} has no finite value"
        elif abs(job.values[column] - value) > (limit := tolerance(column, expected.values, job.values)):
            yield f"{column} is {job.values[column]:.7g}, expected {value:.7g} ± {limit:.2g}"
