"""What `complete` and `predict` share: their options, their care for the inputs, and their messages."""

import atexit
import gc
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from mcbench.errors import InputError

INPUT = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
STANDARD_OUTPUT = Path("-")


def names(_context: click.Context, _option: click.Parameter, given: Sequence[str]) -> tuple[str, ...]:
    return tuple(name.strip() for each in given for name in each.split(","))


def kinds(_context: click.Context, _option: click.Parameter, given: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """A name may have a comma or an equals sign in it, but no kind has."""
    pairs = [pair for each in given for pair in re.findall(r"(.+?)=\s*(\w+)\s*(?:,|$)", each)]
    if len(pairs) < len(given):
        raise click.BadParameter("write NAME=KIND, as in --as store=unit")
    return tuple((name.strip(), kind) for name, kind in pairs)


_OPTIONS = [
    click.option("--mask", type=INPUT, help="For an image or array: a picture or array that marks its holes."),
    click.option("--holes", type=click.Choice(["black", "white"]), help="The mask's colour on the holes."),
    click.option(
        "--columns",
        multiple=True,
        callback=names,
        metavar="ROW,COLUMN,VALUE",
        help="A long table's ids and then its value, by name or by position from 1.",
    ),
    click.option("--row-features", type=INPUT, help="A row's id and its features on each line. It may have new ids."),
    click.option("--column-features", type=INPUT, help="The same for the columns."),
    click.option(
        "--typed/--no-typed",
        default=None,
        help="Fill each column with its own kind of value, or give expected values. Default: typed in a wide table.",
    ),
    click.option("--missing", multiple=True, metavar="CODE", help="A number or word that marks a hole, such as 9999."),
    click.option("--duplicates", type=click.Choice(["mean", "last"]), help="Merge cells that are given twice."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark. The other may group thousands."),
    click.option(
        "--dates",
        type=click.Choice(["dmy", "mdy", "ymd"]),
        help="What comes first in 01/02/03. Default: the more regular.",
    ),
    click.option("--header/--no-header", default=None, help="Whether the first row names the columns."),
    click.option(
        "--sheet", metavar="NAME", help="The sheet of a workbook, or the matrix of a .mat file, among several."
    ),
    click.option(
        "--encoding", metavar="NAME", help="Of the input text, if not Unicode or Windows-1252: cp1251, gbk, ..."
    ),
    click.option("--overwrite", is_flag=True, help="Let an output replace an input."),
]


def shared_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def task_of(file: Path, out: Path | None, options: dict[str, Any]) -> dict[str, Any]:
    """The arguments that both tasks take."""
    from mcbench.formats.opening import table_file
    from mcbench.formats.text.chunk import Reading

    if len(options["columns"]) == 1:
        raise click.UsageError("--columns takes two or more ids and then the value if any, such as user,item,rating")
    given = {
        name: options[name]
        for name in ("layout", "decimal", "duplicates", "header", "keep", "values", "kinds", "missing", "dates")
        if name in options
    }
    return {
        "file": table_file(file, options["sheet"], options["encoding"]),
        "out": out if out is None or out == STANDARD_OUTPUT else out.resolve(),
        "reading": Reading(columns=options["columns"] or None, takes_logs=True, keeps_ids=True, **given),
        "say": lambda line: click.echo(with_flags(line), err=out == STANDARD_OUTPUT),
        "top": options["top"],
        "mask": options["mask"],
        "holes": options["holes"],
        "features": (options["row_features"], options["column_features"]),
        "typed": options["typed"],
    }


def guard(inputs: Sequence[Path | None], outputs: Sequence[Path | None], options: dict[str, Any]) -> None:
    sources = [path for path in (*inputs, options["mask"], options["row_features"], options["column_features"]) if path]
    targets = [path for path in outputs if path and path != STANDARD_OUTPUT]
    for path in (*sources, *targets):
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a regular file")
    for path in targets:
        if not options["overwrite"] and path.exists() and any(map(path.samefile, sources)):
            raise InputError(f"{path} is an input; choose another name, or give --overwrite")
    if len({path.resolve() for path in targets}) < len(targets):
        raise InputError("two outputs name the same file")


def with_flags(message: str) -> str:
    """Messages name the keys of a config or Python's arguments, which are flags here."""
    message = message.replace("`variable`", "`sheet`").replace("`kinds`", "--as")
    return re.sub(
        r"`(columns|dates|decimal|duplicates|encoding|keep|layout|missing|order|sheet|values)`", r"--\1", message
    )


@contextmanager
def as_command(written: Sequence[Path | None]) -> Iterator[None]:
    """Around a command's work. Its imports make many objects and no garbage, so collecting waits a while."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    try:
        yield
    except InputError as error:
        raise InputError(with_flags(str(error))) from error
    except MemoryError as error:
        raise InputError("this needs more memory than is free") from error
    finally:
        gc.set_threshold(*thresholds)
    if paths := [str(path) for path in written if path and path != STANDARD_OUTPUT]:
        click.echo(f"Wrote {' and '.join(paths)}.", err=STANDARD_OUTPUT in written)
