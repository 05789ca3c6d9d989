from pathlib import Path
from typing import Any

import click

from mcbench.cli.filling import INPUT, OUTPUT, as_command, guard, kinds, names, shared_options, task_of
from mcbench.cli.options import device

WRITTEN = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("file", type=INPUT)
@click.option("-o", "--out", type=OUTPUT, help="Where the result goes. Its suffix sets the format; - prints it.")
@click.option("--pairs", type=INPUT, help="Predict the cells that this file lists, in a last column `prediction`.")
@click.option("--top", type=click.IntRange(1), metavar="N", help="List each row's N best unseen columns.")
@click.option(
    "--rank-by",
    type=click.Choice(["both", "rating", "interest"]),
    help="What lists go by: the predicted rating, how likely a row is to pick a column at all, or (default) both.",
)
@click.option("--save", type=WRITTEN, help="Store the model, for `mcbench predict`.")
@click.option("--intervals", type=WRITTEN, help="Write row,column,value,low,high for each filled number.")
@click.option("--level", default=0.9, show_default=True, help="The share of intervals that hold the truth.")
@click.option(
    "--draws",
    type=click.IntRange(1),
    metavar="N",
    help="For statistics: write the table and N copies with plausible fills, stacked under .imp and .id.",
)
@click.option("--layout", type=click.Choice(["wide", "long"]), help="Default: told from the file.")
@click.option("--keep", multiple=True, callback=names, metavar="COLUMN,...", help="Leave these of a wide table alone.")
@click.option(
    "--values", multiple=True, callback=names, metavar="COLUMN,...", help="Fill these, though they look like ids."
)
@click.option(
    "--as",
    "kinds",
    multiple=True,
    callback=kinds,
    metavar="COLUMN=KIND,...",
    help="Read it as a number, angle, category, time, unit or label. Default: as the summary says.",
)
@click.option(
    "--order",
    metavar="COLUMN|rows|picture|none",
    help="What makes cells neighbours. Default: times, or a picture's pixels; else held-out entries decide.",
)
@click.option("--seed", type=click.IntRange(0), default=0, help="Decides the held-out entries, and the draws.")
@device
@shared_options
def complete(
    file: Path, out: Path | None, pairs: Path | None, save: Path | None, intervals: Path | None, **options: Any
) -> None:
    """Fill the holes of a table, an image or a .npy array.

    A wide table comes back as it was, with its holes filled. A long one has a row, a column and a value on each line.
    """
    if not out and (pairs or options["top"] or not (save or intervals)):
        raise click.UsageError("give -o OUT, for the result")
    if options["top"] and (pairs or intervals):
        raise click.UsageError("--top goes with neither --pairs nor --intervals")
    if options["draws"]:
        others = pairs, save, intervals, *map(options.get, ("top", "rank_by", "row_features", "column_features"))
        if any(others):
            raise click.UsageError(
                "--draws goes with none of --pairs, --top, --rank-by, --save, --intervals and features"
            )
    if not 0 < options["level"] < 1:
        raise click.UsageError("--level must lie between 0 and 1")
    guard([file, pairs], [out, save, intervals], options)

    with as_command([out, save, intervals]):
        from mcbench.estimator.facts import running
        from mcbench.estimator.files.completing import Complete
        from mcbench.estimator.files.stacking import Draw

        with running(options["seed"], options["device"] or "cpu", order=options["order"]) as setup:
            if options["draws"]:
                Draw(**task_of(file, out, options), setup=setup, count=options["draws"]).run()
            else:
                Complete(
                    **task_of(file, out, options),
                    **{name: options[name] for name in ("level", "rank_by")},
                    setup=setup,
                    pairs=pairs,
                    saved=save and save.resolve(),
                    intervals=intervals and intervals.resolve(),
                ).run()
