from pathlib import Path
from typing import Any

import click

from mcbench.cli.filling import INPUT, OUTPUT, guard, naming_flags, shared_options, task_of


@click.command()
@click.argument("model", type=INPUT)
@click.argument("file", type=INPUT)
@click.option("-o", "--out", type=OUTPUT, required=True, help="Its suffix sets the format; - prints the result.")
@click.option("--fold-in", type=INPUT, help="The entries of new rows, as a long table.")
@click.option(
    "--top", type=click.IntRange(1), metavar="N", help="FILE has entries: list its rows' N best unseen columns."
)
@shared_options
def predict(model: Path, file: Path, out: Path, fold_in: Path | None, **options: Any) -> None:
    """Use a model that `mcbench complete --save` stored.

    For a wide table's model, FILE has new rows with holes. For a long table's, it lists pairs of ids.
    """
    if fold_in and options["top"]:
        raise click.UsageError("with --top, FILE is what is folded in; leave out --fold-in")
    guard([model, file, fold_in], [out], options)

    from mcbench.estimator.files.predicting import Predict

    with naming_flags([out]):
        Predict(**task_of(file, out, options), new_rows=fold_in).run(model)
