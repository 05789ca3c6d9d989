"""A run's progress, with a plain line for each solve."""

import math

from mcbench.progress import Progress
from mcbench.runner.job.result import Row
from mcbench.runner.plan import Entry


def title(entry: Entry) -> str:
    identity = dict(entry.identity)
    solver, _, repeat, phase = (identity.pop(key) for key in ("solver", "method", "repeat", "phase"))
    point = "".join(f"{key}={value} " for key, value in identity.items())
    return f"{point}repeat {repeat} {solver}" + ("" if phase == "optimum" else f" {phase}")


class RunProgress(Progress):
    def __init__(self, name: str, jobs: int, tells_solves: bool) -> None:
        super().__init__(name, jobs, "job")
        self._tells_solves = tells_solves

    def ended(self, to_come: int) -> None:
        """A job has ended, and its result may have changed how many others are needed."""
        self._total = self._done + 1 + to_come
        self.update()

    def iterated(self, entry: Entry, row: Row) -> None:
        self.update(0, f"{title(entry)}: iteration {row['iteration']}, {_figures(entry, row)}")

    def solved(self, entry: Entry, row: Row) -> None:
        status = row["status"] + (f" ({row['message']})" if row["message"] else "")
        if self._tells_solves:
            self.say(f"{title(entry)}: " + ", ".join(filter(None, [status, _figures(entry, row)])))


def cautions(summary: list[Row]) -> list[str]:
    """What a reader of the scores should know."""
    lines = []
    if counts := sorted({row["unseen_test"] for row in summary if row.get("unseen_test")}):
        amount = " to ".join(dict.fromkeys(f"{count:,}" for count in (counts[0], counts[-1])))
        lines.append(
            f"{amount} test entries have an id that training lacks, so no solver has seen their row or column. "
            "They count in the test scores all the same."
        )
    if cut := dict.fromkeys(row["solver"] for row in summary if row["phase"] == "path" and row["status"] == "timeout"):
        lines.append(
            f"a path of {', '.join(cut)} ran out of time, so it may have missed its best lambda. "
            "A path that stopped before it had passed its best chose no lambda for other solvers."
        )
    return lines


def _figures(entry: Entry, row: Row) -> str:
    part = "valid" if entry.job.phase == "path" else "test"
    formats = {"lambda": ".4g", "rank": "d", "gap": ".1e", "seconds": ".3g"}
    formats |= {f"{part}_{metric}": ".4g" for metric in entry.job.metrics[:1]}
    known = {key: row[key] for key in formats if row.get(key) is not None and not math.isnan(row[key])}
    return ", ".join(f"{key} {value:{formats[key]}}" for key, value in known.items())
