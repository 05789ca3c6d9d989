"""A result folder. Each finished job is one file; the CSV files are views of those that a config asks for."""

import base64
import csv
import hashlib
import io
import json
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mcbench.errors import InputError
from mcbench.files import atomic, slug, write_text
from mcbench.formats.formulas import escape
from mcbench.runner.job.result import Result, Row
from mcbench.runner.job.spec import Job
from mcbench.runner.plan import Entry

FORMAT = 1
LOCK = ".lock"
# The processes of a run that was killed a moment ago may still hold the lock.
LOCK_SECONDS = 3
# The cause may have been mended since, so these run again.
_NOT_FINAL = {"failed", "skipped"}

_MEASURES = ("lambda", "max_rank", "seconds", "objective", "gap", "rank", "ranks")
_LAST = (
    "iterations",
    "best_iteration",
    "selected",
    "status",
    "message",
    "lambda_max",
    "optimum",
    "optimum_gap",
    "chosen_by",
    "entries_train",
    "entries_valid",
    "entries_test",
    "unseen_test",
    "checksum",
    "host",
    "device",
    "threads",
    "jobs",
    "cpu_share",
    "peak_memory_mb",
    "problem",
    "data",
)


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._known: dict[str, Result] = {}  # without their traces, to save memory
        self._shown: dict[str, set[Path]] = {}  # the traces of each job that are known to be right
        self.has_grown = False
        self.rows_shown: int | None = None  # in the summary, so that a reader can tell if some have been lost
        _check_ours(folder)

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Keep other runs out. A folder that was made for this and got no result is removed again."""
        made = [folder for folder in (self.folder, *self.folder.parents) if not folder.exists()]
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(self.folder / LOCK).acquire(timeout=LOCK_SECONDS)
        except Timeout as error:
            raise InputError(f"another run is writing {self.folder}; wait for it, or choose another --out") from error
        try:
            with lock:
                for pattern in ".*.partial", "jobs/.*.partial", "traces/.*.partial":
                    for remnant in self.folder.glob(pattern):
                        remnant.unlink()
                yield
        except BaseException:
            with suppress(OSError):
                for name in (LOCK, "status.json") if made and not self.has_grown else ():
                    (self.folder / name).unlink(missing_ok=True)
                for folder in made:
                    folder.rmdir()
            raise

    def _path(self, job: Job) -> Path:
        return self.folder / "jobs" / f"{job.key}.json"

    def _read(self, job: Job) -> Result | None:
        """A damaged file counts as missing, so its job runs again."""
        try:
            digest, text = json.loads(self._path(job).read_bytes())
            return Result(**json.loads(text)) if digest == _digest(text) else None
        except (FileNotFoundError, ValueError, TypeError, AttributeError):
            return None

    def get(self, job: Job) -> Result | None:
        if job.key not in self._known and (result := self._read(job)):
            result.trace, result.picture = [], None
            self._known[job.key] = result
        return self._known.get(job.key)

    def is_final(self, job: Job) -> bool:
        result = self.get(job)
        return result is not None and not result.statuses & _NOT_FINAL

    def put(self, job: Job, result: Result) -> None:
        (self.folder / "images" / f"{job.key[:12]}.png").unlink(missing_ok=True)
        text = json.dumps(vars(result))
        write_text(self._path(job), json.dumps([_digest(text), text]), durable=result.seconds > 1)
        self.has_grown = True
        self._known.pop(job.key, None)
        self._shown.pop(job.key, None)

    def publish(self, manifest: dict[str, Any], entries: Iterable[Entry]) -> list[Row]:
        """Make the CSV files show these entries' finished jobs, and return the summary."""
        path, text = self.folder / "manifest.json", json.dumps({"format": FORMAT, **manifest}, indent=1) + "\n"
        if not path.exists() or path.read_bytes() != text.encode():
            # Or a kill or a full disk could leave the last config's rows under this one's manifest.
            (self.folder / "summary.csv").unlink(missing_ok=True)
            write_text(path, text)
        summary: list[Row] = []
        traces = set()
        for entry in entries:
            if entry.job.phase != "optimum" and (result := self.get(entry.job)):
                summary += [entry.identity | row | entry.details for row in result.solves]
                traces.add(self._publish_trace(entry))
                if any("picture" in row for row in result.solves):
                    self._publish_picture(entry.job)
        self._remove_views(set(self.folder.glob("traces/*.csv")) - traces)
        first = [*manifest["swept"], "solver", "method", "repeat", "phase", *_MEASURES]
        write_text(self.folder / "summary.csv", _as_csv(summary, first, _LAST))
        self.rows_shown = len(summary)
        return summary

    def _remove_views(self, stale: set[Path]) -> None:
        """Only a file that can be made again from its job is removed."""
        jobs = {path.stem[:12] for path in self.folder.glob("jobs/*.json")} if stale else set()
        for path in stale:
            if path.stem.rpartition("-")[2][:12] in jobs:
                path.unlink()

    def _publish_picture(self, job: Job) -> None:
        path = self.folder / "images" / f"{job.key[:12]}.png"
        if not path.exists() and (result := self._read(job)) and result.picture:
            with atomic(path) as partial:
                partial.write_bytes(base64.b64decode(result.picture))

    def _publish_trace(self, entry: Entry) -> Path:
        identity = entry.identity
        columns = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:4]
        name = f"{slug(identity['solver'])}-{identity['phase']}-{identity['repeat']}-{entry.job.key[:12]}{columns}"
        path = self.folder / "traces" / f"{name}.csv"
        shown = self._shown.setdefault(entry.job.key, set())
        if path not in shown and (result := self._read(entry.job)):
            text = _as_csv([identity | row for row in result.trace], [*identity, "iteration", *_MEASURES])
            if not result.trace:
                path.unlink(missing_ok=True)
            elif not path.exists() or path.read_bytes() != text.encode():
                write_text(path, text, durable=False)
            shown.add(path)
        return path


def folder_for(out: Path, name: str, quick: bool) -> Path:
    """A quick run goes beside a full one, and never over it."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        if quick and not json.loads((out / name / "manifest.json").read_bytes())["quick"]:
            return folder_for(out, f"{name}-quick", quick)
    return out / name


def is_in_use(folder: Path) -> bool:
    if not (folder / LOCK).exists():
        return False
    try:
        with FileLock(folder / LOCK).acquire(timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return False


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _check_ours(folder: Path) -> None:
    if any(path.name == "reference" and path.parent.name == "results" for path in folder.resolve().parents):
        raise InputError(f"{folder} is among the reference results, which a run never writes; choose another --out")
    manifest = folder / "manifest.json"
    if not manifest.exists():
        if (folder / "summary.csv").exists() and not (folder / "jobs").exists():
            raise InputError(f"{folder} holds a summary.csv that is not mcbench's; choose another --out")
        return
    try:
        version = json.loads(manifest.read_bytes())["format"]
    except (ValueError, KeyError, TypeError):
        version = FORMAT if (folder / "jobs").exists() else "unknown"
    if version != FORMAT:
        raise InputError(f"{folder} has the format {version}, and this mcbench writes {FORMAT}; choose another --out")


def _as_csv(rows: list[Row], first: Iterable[str], last: Iterable[str] = ()) -> str:
    middle = dict.fromkeys(key for row in rows for key in row if key not in last)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys([*first, *middle, *last])), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _cell(value) for key, value in row.items()} for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return escape(value)
    return None if isinstance(value, float) and math.isnan(value) else value
