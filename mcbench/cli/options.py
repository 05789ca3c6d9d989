"""What several commands share."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from mcbench.report.results.experiment import Results


class Number(click.FloatRange):
    """click's own range lets NaN through, since no comparison with it holds."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


POSITIVE = Number(0, min_open=True)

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


def load(folders: Sequence[Path], compare: bool = False) -> list["Results"]:
    """The runs in these folders, with a word on whose they are where a folder has the stored ones too."""
    from mcbench.report.results.folders import REFERENCE, load_all, stored_in

    experiments = load_all(folders, compare=compare)
    for reference in (each / REFERENCE.name for each in folders):
        if stored_in(reference.parent):
            click.echo(f"{reference.parent} holds no run of yours, so these are the stored runs.", err=True)
        elif reference.is_dir() and stored_in(reference):
            click.echo(f"These are your own runs. For the stored runs of the papers, name {reference}.", err=True)
    return experiments


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
