"""`mcbench report`."""

from pathlib import Path

import click

from mcbench.cli import options


@click.command()
@options.folders
@click.option("--compare", is_flag=True, help="Set the experiments side by side.")
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write.  [default: report.html in the first DIR]",
)
def report(folders: tuple[Path, ...], compare: bool, out: Path | None) -> None:
    """Write one HTML page that needs no other file: a summary, tables to sort, and curves to explore."""
    from mcbench.files import write_text
    from mcbench.report.page.render import render_page
    from mcbench.report.results.folders import outside_reference, refuse_reference

    out = out or outside_reference(folders[0]) / "report.html"
    refuse_reference(out)
    runs = options.load(folders)
    write_text(out, render_page(runs, compare=compare))
    click.echo(out)
