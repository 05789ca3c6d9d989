"""How far a run has come. The run writes it into its folder, where `mcbench status` reads it."""

import json
import platform
import time
from collections import defaultdict
from datetime import timedelta
from pathlib import Path
from statistics import fmean

from mcbench.errors import InputError
from mcbench.files import write_text
from mcbench.runner.agenda import Agenda, Kind, kind_of
from mcbench.runner.job.result import SOUND
from mcbench.runner.plan import Entry
from mcbench.runner.progress import title
from mcbench.runner.store import FORMAT, Store, is_in_use

NAME = "status.json"
MOST_LISTED = 20


def write_status(store: Store, agenda: Agenda, running: list[tuple[Entry, float]], slots: int) -> None:
    """`running` holds each job with the time of day at which it began."""
    done, failed, seconds = 0, [], defaultdict[Kind, list[float]](list)
    for entry in agenda.ended():
        if result := store.get(entry.job):
            seconds[kind_of(entry)].append(result.seconds)
            if faults := [row for row in result.solves if row["status"] not in SOUND]:
                failed.append(f"{title(entry)}: {faults[0]['status']} ({faults[0]['message']})")
            else:
                done += 1
    left, to_go = agenda.left(), None
    if seconds:
        usual = fmean(each for listed in seconds.values() for each in listed)
        means = defaultdict(lambda: usual, {kind: fmean(listed) for kind, listed in seconds.items()})
        work = sum(means[kind] * count for kind, count in left.items())
        work += sum(max(means[kind_of(entry)] - (time.time() - began), 0) for entry, began in running)
        to_go = work / max(min(slots, left.total() + len(running)), 1)
    status = {"format": FORMAT, "host": platform.node(), "time": time.time(), "done": done, "failed": failed}
    status |= {"running": [(title(entry), began) for entry, began in running], "left": left.total(), "to_go": to_go}
    status["rows"] = store.rows_shown
    write_text(store.folder / NAME, json.dumps(status, indent=1) + "\n", durable=False)


def describe_all(folder: Path) -> str:
    """Of an experiment's folder, or of each in a folder of them."""
    folders = [folder] if (folder / NAME).exists() else sorted(path.parent for path in folder.glob(f"*/{NAME}"))
    if not folders:
        raise InputError(f"{folder} holds no run: neither it nor a folder in it has a {NAME}")
    return "\n".join(map(_describe, folders))


def _describe(folder: Path) -> str:
    try:
        status = json.loads((folder / NAME).read_bytes())
        if status["format"] > FORMAT:
            raise InputError(f"{folder} has format {status['format']}; this mcbench reads {FORMAT}. Upgrade it.")
        failed, is_live = status["failed"], is_in_use(folder)
        # A run that was killed had no chance to say so.
        running, left = (
            (status["running"], status["left"]) if is_live else ([], status["left"] + len(status["running"]))
        )
        state = f"running on {status['host']}" if is_live else "stopped" if left else "finished"
        counts = f"{status['done']} done, {len(running)} running, {len(failed)} failed, {left} left"
        if (running or left) and status["to_go"] is not None:
            to_go = status["to_go"] - is_live * (time.time() - status["time"])
            counts += f"; about {_span(to_go)} to go" if to_go > 0 else "; taking longer than the finished jobs did"
        lines = [f"running  {name}, for {_span(time.time() - began)}" for name, began in running]
        lines += [f"failed   {name}" for name in failed[:MOST_LISTED]]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder / NAME} is damaged. Run the config again to restore it") from error
    return "\n  ".join([f"{folder}: {state}. {counts}", *lines])


def _span(seconds: float) -> str:
    return str(timedelta(seconds=max(round(seconds), 0)))
