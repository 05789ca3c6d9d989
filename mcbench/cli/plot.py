"""`mcbench plot`."""

from pathlib import Path

import click

from mcbench.cli import options

FORMATS = ("png", "pdf", "svg")


@click.command()
@options.folders
@click.option("--compare", is_flag=True, help="Draw the experiments together, in one set of figures.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write here, not in each experiment's figures/ folder.",
)
@click.option("--format", "formats", type=click.Choice(FORMATS), multiple=True, help="Only this format. Repeatable.")
def plot(folders: tuple[Path, ...], compare: bool, out: Path | None, formats: tuple[str, ...]) -> None:
    """Draw the figures of an experiment's folder, or of a folder of them."""
    from tqdm import tqdm

    from mcbench.report.figures.defaults import declared_figures
    from mcbench.report.figures.write import destinations, write_figures
    from mcbench.report.results.folders import load_all

    experiments = load_all(folders, compare=compare)
    for results, destination in zip(experiments, destinations(experiments, out), strict=True):
        options.warn(results.warnings)
        drawn = set()
        for path in write_figures(results, destination, formats or FORMATS):
            tqdm.write(str(path))  # above the bar
            drawn.add(path.stem)
        for spec in declared_figures(results):
            if spec.name not in drawn:
                click.echo(f"Warning: figure '{spec.name}' of {results.name} has no data.", err=True)
        if not drawn:
            click.echo(f"{results.folder} has nothing to draw.", err=True)
