"""`mcbench plot`."""

from pathlib import Path

import click

from mcbench.cli import options
from mcbench.errors import InputError, suggest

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
@click.option("--font-size", type=options.Number(4, 30), metavar="POINTS", help="Default: the style's, or else 8.5.")
@click.option("--style", metavar="NAME|FILE", help="A matplotlib style, such as grayscale or paper.mplstyle.")
@click.option("--color", "colors", multiple=True, metavar="LABEL=COLOR", help="A solver's colour. Repeatable.")
@click.option("--bare", is_flag=True, help="Leave out the title and the caption, and write them to a text file.")
def plot(
    folders: tuple[Path, ...],
    compare: bool,
    out: Path | None,
    formats: tuple[str, ...],
    width: float | None,
    font_size: float | None,
    style: str | None,
    colors: tuple[str, ...],
    bare: bool,
) -> None:
    """Draw the figures of an experiment's folder, or of a folder of them.

    Given results/reference, or results/ before you have run anything, it draws the papers' figures from the stored
    runs.
    """
    from tqdm import tqdm

    from mcbench.report.figures.defaults import declared_figures
    from mcbench.report.figures.look import FONT_POINTS, Look, read_style
    from mcbench.report.figures.write import STORED_FIGURES, destinations, write_figures, write_pages
    from mcbench.report.results.folders import outside_reference, refuse_reference, stored_in

    settings = read_style(style) if style else {}
    experiments, formats = options.load(folders, compare), formats or FORMATS
    labels = {label for results in experiments for key in ("solver", "label") for label in results.summary[key]}
    look = Look(width, font_size or settings.get("font.size", FONT_POINTS), bare, settings, _colors(colors, labels))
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


def _colors(pairs: tuple[str, ...], labels: set[str]) -> dict[str, str]:
    from mcbench.config.figure_spec import checked_color

    colors = {}
    for pair in pairs:
        label, equals, color = pair.rpartition("=")
        if label not in labels:
            mistake = f"no solver is labelled '{label}'. {suggest(label, labels)}" if equals else "write LABEL=COLOR"
            raise InputError(f"--color {pair}: {mistake}")
        try:
            colors[label] = checked_color(color)
        except ValueError as error:
            raise InputError(f"--color {pair}: {error}") from error
    return colors
