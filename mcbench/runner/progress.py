"""Progress on standard error: bars on a terminal, and a plain line for each solve anywhere."""

import math
import sys
import time

from tqdm import tqdm

from mcbench.runner.job.result import Row
from mcbench.runner.plan import Entry

# Without a terminal, a long solve shows that it is alive this often.
_HEARTBEAT_SECONDS = 60


def title(entry: Entry) -> str:
    identity = dict(entry.identity)
    solver, _, repeat, phase = (identity.pop(key) for key in ("solver", "method", "repeat", "phase"))
    point = "".join(f"{key}={value} " for key, value in identity.items())
    return f"{point}repeat {repeat} {solver}" + ("" if phase == "optimum" else f" {phase}")


class Progress:
    def __init__(self, name: str, jobs: int) -> None:
        self._bar = tqdm(total=jobs, desc=name, unit="job", disable=None, leave=False, file=sys.stderr)
        self._status = tqdm(bar_format="{desc}", disable=None, leave=False, file=sys.stderr)
        self._shown = time.monotonic()

    def say(self, line: str) -> None:
        tqdm.write(line, file=sys.stderr)
        self._shown = time.monotonic()

    def iterated(self, entry: Entry, row: Row) -> None:
        if time.monotonic() - self._shown >= (_HEARTBEAT_SECONDS if self._bar.disable else 0.1):
            line = f"{title(entry)}: iteration {row['iteration']}, {_figures(entry, row)}"
            (self.say if self._bar.disable else self._status.set_description_str)(line)
            self._shown = time.monotonic()

    def solved(self, entry: Entry, row: Row) -> None:
        status = row["status"] + (f" ({row['message']})" if row["message"] else "")
        self.say(f"{title(entry)}: " + ", ".join(filter(None, [status, _figures(entry, row)])))

    def advance(self) -> None:
        # The solves that certify an optimum are not all known at the start.
        self._bar.total = max(self._bar.total or 0, self._bar.n + 1)
        self._bar.update()

    def close(self) -> None:
        self._status.close()
        self._bar.close()


def _figures(entry: Entry, row: Row) -> str:
    part = "valid" if entry.job.phase == "path" else "test"
    formats = {"lambda": ".4g", "rank": "d", "gap": ".1e", "seconds": ".3g"}
    formats |= {f"{part}_{metric}": ".4g" for metric in entry.job.metrics[:1]}
    known = {key: row[key] for key in formats if row.get(key) is not None and not math.isnan(row[key])}
    return ", ".join(f"{key} {value:{formats[key]}}" for key, value in known.items())
