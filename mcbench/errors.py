"""Errors whose message is written for the user."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(Exception):
    """Bad usage, config or data. The command prints the message and exits with 2."""


@contextmanager
def as_value_errors() -> Iterator[None]:
    """For callers from Python."""
    try:
        yield
    except InputError as error:
        raise ValueError(str(error)) from None


def suggest(name: str, valid: Iterable[str]) -> str:
    """The nearest valid name, or all of them when none is near."""
    names = sorted(valid)
    if nearest := difflib.get_close_matches(name.lower(), names, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(names)}." if names else ""


def how_to_install(extra: str) -> str:
    return f"in mcbench's folder, run: pip install '.[{extra}]'"
