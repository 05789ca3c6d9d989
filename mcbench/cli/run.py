import math
import shlex
import sys
from pathlib import Path

import click

from mcbench.cli import options
from mcbench.errors import InputError, suggest


@click.command()
@click.argument("configs", nargs=-1, required=True, metavar="CONFIG...")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="results",
    show_default=True,
    help="It gets a folder for each config.",
)
@click.option("--set", "overrides", multiple=True, metavar="KEY=VALUE", help="Change a key: stop.gap=1e-6.")
@click.option("--solver", "solvers", multiple=True, metavar="NAME", help="Run only what this solver needs.")
@click.option(
    "--threads",
    type=click.IntRange(1, 1024),
    help="Shared out among the jobs. Default: one for each core, or $OMP_NUM_THREADS or $NUMBA_NUM_THREADS. "
    "With --scheduler: for each job, and 1.",
)
@click.option("--jobs", type=click.IntRange(1, 1024), default=1, help="Run this many at once, in local processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask scheduler's workers.")
@click.option("--races-alone", is_flag=True, help="Run paths side by side, but each race with nothing beside it.")
@click.option("--memory", type=options.POSITIVE, metavar="GB", help="Stop a job that takes more.")
@options.device
@options.data_dir
@click.option("--quick", is_flag=True, help="Use the config's smaller sizes, and mark the results as quick.")
@click.option("--force", is_flag=True, help="Run finished jobs again.")
@click.option("--dry-run", is_flag=True, help="List the jobs and their dense arrays' memory, and run none.")
def run(
    configs: tuple[str, ...],
    out: Path,
    overrides: tuple[str, ...],
    solvers: tuple[str, ...],
    threads: int | None,
    jobs: int,
    scheduler: str | None,
    races_alone: bool,
    memory: float | None,
    device: str | None,
    data_dir: Path | None,
    quick: bool,
    force: bool,
    dry_run: bool,
) -> None:
    """Run experiments. CONFIG is a YAML file, or the name of a shipped config.

    Finished jobs are kept, so the same command carries on after an interruption.
    """
    from mcbench.config.experiment import find_config, load_experiment
    from mcbench.report.results.experiment import load
    from mcbench.report.tables.render import render
    from mcbench.runner.preview import preview
    from mcbench.runner.progress import cautions
    from mcbench.runner.run import Placement, Run

    placement = Placement(jobs, scheduler, 1e9 * (memory or math.inf), races_alone)
    overrides += (f"device={device}",) if device else ()
    experiments = [load_experiment(find_config(config), overrides, quick) for config in configs]
    names = [experiment.name for experiment in experiments]
    if twice := {name for name in names if names.count(name) > 1}:
        raise InputError(f"two configs are named '{twice.pop()}', and would share a folder")
    listed = [entry for each in experiments for point in each.points for entry in point.config.solvers]
    known = {name for entry in listed for name in (entry.label, entry.solver.name)}
    for name in set(solvers) - known:
        raise InputError(f"--solver {name}: no config lists it. {suggest(name, known)}")
    runs = [
        Run(experiment, out, data_dir, placement.threads_each(threads), placement.find_gpu)
        for experiment in experiments
    ]
    for experiment in experiments:
        for words in experiment.default_splits:
            click.echo(f"{experiment.name} gives no `split`, so {words}.")
    if dry_run:
        for each in runs:
            click.echo(f"{each.store.folder} (a job marked `later` waits for a path to select its lambda or rank)")
            for line in preview(each, solvers):
                click.echo(f"  {line}")
        return
    statuses = set()
    for each in runs:
        try:
            summary = each.execute(solvers, force, placement)
        except KeyboardInterrupt:
            click.echo("\nInterrupted. Finished jobs are kept; the same command carries on.", err=True)
            sys.exit(130)
        statuses |= {row["status"] for row in summary}
        if summary:
            results = load(each.store.folder)
            options.warn([*results.warnings, *cautions(summary)])
            if results.has_stale_figures:
                options.warn([f"{each.store.folder / 'figures'} shows an earlier run; `mcbench plot` draws this one."])
            click.echo(render([results], "terminal"))
    click.echo(f"\nNext: mcbench plot {shlex.quote(str(runs[0].store.folder if len(runs) == 1 else out))}")
    sys.exit(1 if statuses & {"failed", "diverged"} else 0)
