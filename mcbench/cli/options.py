"""What several commands share."""

from collections.abc import Iterable
from pathlib import Path

import click

folder = click.argument("folder", metavar="DIR", type=click.Path(exists=True, file_okay=False, path_type=Path))
folders = click.argument("folders", metavar="DIR...", nargs=-1, required=True, type=click.Path(path_type=Path))
data_dir = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where data is looked for. Default: $MCBENCH_DATA, else ./datasets if it exists, else the user's cache.",
)
device = click.option(
    "--device",
    type=click.Choice(["cpu", "cuda", "auto"]),
    help="Where to solve. auto takes an NVIDIA GPU if there is one that can do all the work. Default: cpu.",
)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
