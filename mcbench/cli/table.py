"""`mcbench table`."""

from pathlib import Path

import click

from mcbench.cli import options


@click.command()
@options.folders
@click.option("--compare", is_flag=True, help="Set the experiments side by side, in one table.")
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
def table(folders: tuple[Path, ...], compare: bool, form: str, suboptimality: float) -> None:
    """Print mean ± sd over repeats, and mark the best."""
    from mcbench.report.tables.render import render

    experiments = options.load(folders, compare)
    for results in experiments:
        options.warn(f"{results.name}: {each}" if len(experiments) > 1 else each for each in results.warnings)
    click.echo(render(experiments, form, suboptimality))
