from pathlib import Path
from typing import Any

import click

from mcbench.cli.filling import INPUT, OUTPUT, as_command, guard, shared_options, task_of


@click.command()
@click.argument("model", type=INPUT)
@click.argument("file", type=INPUT)
@click.option("-o", "--out", type=OUTPUT, required=True, help="Its suffix sets the format; - prints the result.")
@click.option("--fold-in", type=INPUT, help="More entries, of new or known rows, as a long table.")
@click.option("--replace", is_flag=True, help="A row that is folded in loses the entries that it had.")
@click.option("--top", type=click.IntRange(1), metavar="N", help="List the N best unseen columns of each row in FILE.")
@click.option(
    "--order", type=click.Choice(["rows", "none"]), help="Of a wide table's new rows. Default: by the model's times."
)
@shared_options
def predict(model: Path, file: Path, out: Path, fold_in: Path | None, **options: Any) -> None:
    """Use a model that `mcbench complete --save` stored.

    For a wide table's model, FILE has new rows with holes. For a long table's, it lists pairs of ids. With --top,
    it lists rows, one on each line, or has entries, which are folded in.
    """
    guard([model, file, fold_in], [out], options)

    with as_command([out]):
        from mcbench.estimator.facts import running
        from mcbench.estimator.files.predicting import Predict

        with running(order=options["order"]) as setup:
            Predict(**task_of(file, out, options), setup=setup, new_rows=fold_in, replaces=options["replace"]).run(
                model
            )
