from pathlib import Path

import click

from mcbench.cli import options


@click.command()
@click.argument("dataset")
@options.data_dir
def fetch(dataset: str, data_dir: Path | None) -> None:
    """Download a data set, and print where it is.

    `mcbench list datasets` gives the names.
    """
    from mcbench.datasets.sources import download
    from mcbench.datasets.sources.folders import find_folders

    click.echo(download.fetch(dataset, find_folders(data_dir, Path.cwd())))
