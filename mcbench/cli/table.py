"""`mcbench table`."""

from pathlib import Path

import click

from mcbench.cli import options
from mcbench.errors import InputError


@click.command()
@options.folders
@click.option("--compare", is_flag=True, help="Set the experiments side by side, in one table.")
@click.option("--by", metavar="KEY", help="One table, with a column for each value of this swept key, or `experiment`.")
@click.option(
    "--show",
    multiple=True,
    metavar="COLUMN",
    help="What that table shows: test_rmse, median:seconds, converged, 'test_rmse<0.1', tuned:ridge. Repeatable.",
)
@click.option(
    "--against", metavar="LABEL", help="Add each rival's ratio to this solver, with an interval and a p-value."
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["terminal", "markdown", "latex", "csv"]),
    default="terminal",
    show_default=True,
)
@click.option(
    "--suboptimality",
    type=options.POSITIVE,
    default=1e-4,
    show_default=True,
    help="Show the time to reach this relative suboptimality.",
)
def table(
    folders: tuple[Path, ...],
    compare: bool,
    by: str | None,
    show: tuple[str, ...],
    against: str | None,
    form: str,
    suboptimality: float,
) -> None:
    """Print mean ± sd over repeats, and mark the best.

    Each sweep point gets a table. With --by, --show or --against, all the runs give one.
    """
    from mcbench.report.tables.joining import EXPERIMENT
    from mcbench.report.tables.latex import BOTH_COLUMNS
    from mcbench.report.tables.pivot import Pivot
    from mcbench.report.tables.render import as_csv, as_text, render

    is_one_table = bool(by or show or against)
    if compare and is_one_table:
        raise InputError("--by, --show and --against join the runs already, so leave out --compare.")
    experiments = options.load(folders, compare)
    for results in experiments:
        options.warn(f"{results.name}: {each}" if len(experiments) > 1 else each for each in results.warnings)
    if is_one_table:
        pivot = Pivot(experiments, by or EXPERIMENT, show, against, suboptimality)
        options.warn(pivot.cautions())
        text = as_csv(list(pivot.records())) if form == "csv" else as_text([pivot.table()], form)
    else:
        text = render(experiments, form, suboptimality)
    click.echo(text)
    if form == "latex" and BOTH_COLUMNS in text.splitlines():
        click.echo("A table is too wide for one column of two, so it takes both, as table*.", err=True)
