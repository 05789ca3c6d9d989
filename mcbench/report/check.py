"""Comparing results with a baseline. docs/checks.md gives the reasons for the tolerances."""

from collections.abc import Collection, Iterator

import numpy as np

from mcbench.report.baseline import SOLVED, Baseline, Job, job_name, snapshot
from mcbench.report.results.csv_file import PARTS
from mcbench.report.results.experiment import Results

ROUNDING = 1e-5
LOOSEST_OBJECTIVE = 1e-2
METRIC_SHARE = 1e-3
# An error of an exact recovery lies on a geometric decay, and one more iteration moves it by a large share.
METRIC_FLOOR = 1e-5
ITERATION_SHARE, LEAST_ITERATIONS = 0.25, 3
# A peer that the baseline skipped may be installed here, and a faster machine may beat a timeout.
MAY_BECOME: dict[str, tuple[str, ...]] = {
    "max_iter": SOLVED,
    "timeout": SOLVED,
    "skipped": (*SOLVED, "timeout"),
}
MAY_IMPROVE = MAY_BECOME | {"diverged": (*SOLVED, "timeout")}


def tolerance(column: str, expected: dict[str, float], found: dict[str, float], share: float) -> float:
    """How far a value may be from the baseline's. A metric may move by this `share` of itself."""
    size = abs(expected[column])
    if column in ("lambda", "max_rank"):
        return ROUNDING * size
    if column == "rank":
        return max(1, 0.05 * size)
    if column == "iterations":
        return max(LEAST_ITERATIONS, ITERATION_SHARE * size)
    if column != "objective":
        return max(share * size, METRIC_FLOOR)
    if "gap" not in expected:
        return LOOSEST_OBJECTIVE * size + 1e-6
    # Both objectives lie above one optimum, each within its gap. The cap keeps a broken solver from
    # excusing itself by its own large gap.
    gap = min(max(expected["gap"], found.get("gap", 0), 0), LOOSEST_OBJECTIVE)
    return (gap + ROUNDING) * max(size, abs(found[column]))


def faults(results: Results) -> list[str]:
    """What is wrong with the results, whatever the baseline says."""
    found = [] if results.summary["status"].isin(SOLVED).any() else ["no solve has finished"]
    if results.lack:
        found.append(f"the run is {results.lack}")
    for row in results.summary.to_dict("records"):
        job = job_name({key: row[key] for key in results.swept}, row["solver"], row["repeat"])
        if row["status"] == "failed":
            found.append(f"{job}: failed: {row['message']}".removesuffix(": "))
        elif row["final"] and row["status"] in SOLVED:
            columns = ["objective", "rank", *results.metrics[:1]]
            found += [f"{job}: {name} has no finite value" for name in columns if not np.isfinite(row[name])]
    return found


def misses(results: Results, baseline: Baseline, share: float = METRIC_SHARE, no_worse: bool = False) -> list[str]:
    current = snapshot(results)
    # Other data moves every number, so it is the one thing to tell.
    if changed := _changed_data(current, baseline):
        return changed
    found = faults(results)
    if current.quick != baseline.quick:
        found.append(f"quick is {current.quick}, expected {baseline.quick}")
    jobs = {job.key: job for job in current.jobs}
    for expected in baseline.jobs:
        if (job := jobs.pop(expected.key, None)) is None:
            own = ["missing"]
        elif no_worse:
            own = [*_status_misses(expected, job, MAY_IMPROVE), *_worse_metrics(results, expected, job, share)]
        else:
            own = [*_status_misses(expected, job, MAY_BECOME), *_moved_values(expected, job, share)]
        found += [f"{expected}: {miss}" for miss in own]
    found += [f"{job}: not in the baseline" for job in jobs.values()]
    return list(dict.fromkeys(found))


def _changed_data(current: Baseline, baseline: Baseline) -> list[str]:
    changed = [
        f"the data has changed: {name} has the checksum {checksum[:12]}, expected {baseline.checksums[name][:12]}"
        for name, checksum in current.checksums.items()
        if baseline.checksums.get(name, checksum) != checksum
    ]
    if current.data and current.data != baseline.data:
        changed.append(f"the data is {', '.join(current.data)}, expected {', '.join(baseline.data)}")
    return changed


def differences(results: Results, baseline: Baseline, columns: Collection[str]) -> list[tuple[float, str]]:
    """How far each value in these columns has moved, as a share of the baseline's, and where. The largest first."""
    jobs, found = {job.key: job.values for job in snapshot(results).jobs}, []
    for job in baseline.jobs:
        for column in job.values.keys() & jobs.get(job.key, {}).keys() & set(columns):
            then, now = job.values[column], jobs[job.key][column]
            found.append((abs(now - then) / max(abs(then), METRIC_FLOOR), f"{column} of {job}"))
    return sorted(found, reverse=True)


def largest_difference(results: Results, baseline: Baseline) -> str:
    share, where = max(differences(results, baseline, results.metrics), default=(0, ""))
    return f"the largest difference is {100 * share:.2g}%, in {where}" if share else "no metric differs"


def _status_misses(expected: Job, job: Job, may_become: dict[str, tuple[str, ...]]) -> Iterator[str]:
    """A failure is among the `faults` already."""
    if job.status not in (expected.status, *may_become.get(expected.status, ()), "failed"):
        yield f"status is {job.status}, expected {expected.status}"


def _moved_values(expected: Job, job: Job, share: float) -> Iterator[str]:
    for column, value in expected.values.items():
        if column == "gap" or job.status not in SOLVED:
            continue
        if column not in job.values:
            yield f"{column} has no finite value"
        elif abs(job.values[column] - value) > (limit := tolerance(column, expected.values, job.values, share)):
            yield f"{column} is {job.values[column]:.7g}, expected {value:.7g} ± {limit:.2g}"


def _worse_metrics(results: Results, expected: Job, job: Job, share: float) -> Iterator[str]:
    """A better solver may take other steps, to another rank or lambda. So only its metrics are held."""
    for column, value in expected.values.items():
        if not column.startswith(PARTS) or job.status not in SOLVED:
            continue
        if column not in job.values:
            yield f"{column} has no finite value"
            continue
        loss = value - job.values[column] if results.is_higher_better(column) else job.values[column] - value
        if loss > (limit := tolerance(column, expected.values, job.values, share)):
            yield f"{column} is {job.values[column]:.7g}, worse than {value:.7g} by more than {limit:.2g}"
