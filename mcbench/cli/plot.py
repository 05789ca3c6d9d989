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
@click.option("--width", type=options.Number(2, 40), metavar="INCHES", help="Make each figure exactly this wide.")
@click.option("--font-size", type=options.Number(4, 30), default=8.5, metavar="POINTS", show_default=True)
@click.option("--bare", is_flag=True, help="Leave out the title and the caption, and write them to a text file.")
def plot(
    folders: tuple[Path, ...],
    compare: bool,
    out: Path | None,
    formats: tuple[str, ...],
    width: float | None,
    font_size: float,
    bare: bool,
) -> None:
    """Draw the figures of an experiment's folder, or of a folder of them.

    Given results/reference, or results/ before you have run anything, it draws the papers' figures from the stored
    runs.
    """
    from tqdm import tqdm

    from mcbench.report.figures.defaults import declared_figures
    from mcbench.report.figures.look import Look
    from mcbench.report.figures.write import STORED_FIGURES, destinations, write_figures, write_pages
    from mcbench.report.results.folders import outside_reference, refuse_reference, stored_in

    experiments, look, formats = options.load(folders, compare), Look(width, font_size, bare), formats or FORMATS
    if len(folders) == 1 and stored_in(folders[0]) and not compare:
        from mcbench.report.papers.gallery import paper_figures

        refuse_reference(out := out or outside_reference(folders[0]) / STORED_FIGURES)
        drawings = list(paper_figures({results.name: results for results in experiments}, look))
        for path in write_pages("the papers' figures", drawings, out, formats, look):
            tqdm.write(str(path))  # above the bar
        return
    for results, destination in zip(experiments, destinations(experiments, out), strict=True):
        options.warn(results.warnings)
        drawn = set()
        for path in write_figures(results, destination, formats, look):
            tqdm.write(str(path))
            drawn.add(path.stem)
        for spec in declared_figures(results):
            if spec.name not in drawn:
                click.echo(f"Warning: figure '{spec.name}' of {results.name} has no data.", err=True)
        if not drawn:
            click.echo(f"{results.folder} has nothing to draw.", err=True)
