"""`mcbench rank`."""

import shlex
import sys
from functools import partial
from pathlib import Path

import click

from mcbench.cli import options
from mcbench.errors import InputError

KEYS = ("convex", "prediction", "recovery", "tensors")


@click.command()
@click.argument("solver")
@click.option("--solver", "label", metavar="LABEL", help="Which of a config's solvers. Default: the one that is yours.")
@click.option(
    "--track", "keys", type=click.Choice(KEYS), multiple=True, default=KEYS, help="Only this track. Repeatable."
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="It gets a folder for each track.  [default: results/rank-LABEL]",
)
@click.option("--rerun", is_flag=True, help="Run all the rivals here too, so that no time is scaled.")
@click.option("--threads", type=click.IntRange(1, 1024), default=1, help="The stored runs had one, the default.")
@options.data_dir
def rank(
    solver: str,
    label: str | None,
    keys: tuple[str, ...],
    out: Path | None,
    rerun: bool,
    threads: int,
    data_dir: Path | None,
) -> None:
    """Run one solver on the suite, and print its place among the stored methods.

    SOLVER is file.py:Name, a solver's name, or a config that lists it, such as that of a program.
    """
    from mcbench.files import slug
    from mcbench.ranking.entrant import find_entrant
    from mcbench.ranking.track_run import TrackRun
    from mcbench.report.results.experiment import NO_RESULT, ORACLE
    from mcbench.report.suite.standings import standings
    from mcbench.report.suite.tracks import TRACKS
    from mcbench.report.tables.render import as_text

    entrant = find_entrant(solver, label)
    out = out or Path("results", f"rank-{slug(entrant.label)}")
    runs = [TrackRun(track, out, data_dir, threads) for track in TRACKS.values() if track.key in keys]
    entries = [run.entry_of(entrant) for run in runs]
    if not any(entries):
        raise InputError(f"{entrant.label} takes the problems of none of these tracks: {', '.join(keys)}")
    lines, has_failed = [], False
    for run, entry in zip(runs, entries, strict=True):
        if entry is None:
            lines.append(f"{run.track.title}: left out, since {entrant.label} does not take its problems.")
            continue
        try:
            results = run.enter(entry, entrant.home, rerun, partial(click.echo, err=True))
        except KeyboardInterrupt:
            click.echo("\nInterrupted. Finished jobs are kept; the same command carries on.", err=True)
            sys.exit(130)
        options.warn(results.warnings)
        if found := standings(results):
            click.echo(as_text([found.table()], "terminal") + "\n")
            lines.append(f"{run.track.title}: {found.place_of(entrant.label)}")
        lines += [f"  Left out a problem: {lack}." for lack in run.lacks.values() if lack]
        faults = results.finals[results.finals["status"].isin(NO_RESULT) & (results.finals["method"] != ORACLE)]
        for name, status, message in faults.drop_duplicates("solver")[["solver", "status", "message"]].to_numpy():
            lines.append(f"  {name} ({status}): {message}")
            has_failed |= (name, status) == (entrant.label, "failed")
    click.echo("\n".join([*lines, "", f"Next: mcbench report {shlex.quote(str(out))}"]))
    sys.exit(int(has_failed))
