"""The keywords that the functions on a table share with `mcbench.complete`."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypedDict, get_args

from mcbench.errors import InputError
from mcbench.estimator.facts import Setup, running
from mcbench.formats.cells.column import Kind
from mcbench.formats.cells.dates import DateOrder
from mcbench.formats.text.chunk import Arrangement, Reading
from mcbench.linalg.device import DeviceName


class Options(TypedDict, total=False):
    keep: Sequence[Hashable]
    values: Sequence[Hashable]
    kinds: Mapping[Hashable, Kind] | None
    dates: DateOrder | None
    layout: Arrangement | None
    order: str | None
    seed: int
    device: DeviceName
    threads: int | None


def reading_of(
    keep: Sequence[Hashable] = (),
    values: Sequence[Hashable] = (),
    kinds: Mapping[Hashable, Kind] | None = None,
    dates: DateOrder | None = None,
    layout: Arrangement | None = None,
) -> Reading:
    for name, given, valid in ("layout", layout, get_args(Arrangement)), ("dates", dates, get_args(DateOrder)):
        if given not in (None, *valid):
            raise InputError(f"{name} must be {' or '.join(map(repr, valid))}, and is {given!r}")
    if not isinstance(kinds or {}, Mapping):
        raise InputError(f"kinds must be a dict such as {{'store': 'unit'}}, and is {kinds!r}")
    kept, valued = ((each,) if isinstance(each, str) else tuple(map(str, each)) for each in (keep, values))
    named = tuple((str(name), kind) for name, kind in (kinds or {}).items())
    return Reading(layout, keep=kept, values=valued, kinds=named, dates=dates)


@contextmanager
def running_with(**options: Any) -> Iterator[tuple[Reading, Setup]]:
    if unknown := sorted(options.keys() - Options.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    settings = {name: options.pop(name) for name in ("seed", "device", "threads", "order") if name in options}
    with running(**settings) as setup:
        yield reading_of(**options), setup
