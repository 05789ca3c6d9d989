"""Fitting text to a figure. Only a config's own labels may hold mathematics."""

import re
import textwrap
from collections.abc import Iterable
from functools import cache

import matplotlib
from matplotlib.mathtext import MathTextParser

from mcbench.report.figures.look import FONT_POINTS

_LETTERS_PER_INCH = 13  # at the usual size
# Pandoc's rule, by which "$5 or $6" is none: no space inside either sign, and no digit after the second.
_FORMULA = re.compile(r"(?<!\\)\$(?=\S)[^$\n]*[^\s$\\]\$(?!\d)")
# These stand for a formula while its line is wrapped. They are not printable, so no text has them by then.
_FIRST, _REST = "\ue000", "\ue001"


def letters_per_inch() -> float:
    return float(_LETTERS_PER_INCH * FONT_POINTS / matplotlib.rcParams["font.size"])


def wrapped(text: str, inches: float, own: Iterable[str | None] = ()) -> str:
    """Wrapped to a width. Of all that lies between dollar signs, only the formulas in the labels `own` are set."""
    allowed = {formula for label in own for formula in _FORMULA.findall(label or "") if _can_be_set(formula)}
    formulas = []

    def held(found: re.Match[str]) -> str:
        if found[0] not in allowed:
            return found[0]
        formulas.append(found[0])
        return _FIRST.ljust(letters_in(found[0]), _REST)

    lines = (_FORMULA.sub(held, "".join(filter(str.isprintable, line))) for line in text.split("\n"))
    letters = max(int(inches * letters_per_inch()), 8)
    text = "\n".join(textwrap.fill(line, letters) for line in lines).replace("$", r"\$").replace(_REST, "")
    return re.sub(_FIRST, lambda _: formulas.pop(0), text)


def letters_in(text: str) -> int:
    """About as many as it shows."""
    return len(_FORMULA.sub(lambda found: re.sub(r"[$^_{}]", "", re.sub(r"\\[a-zA-Z]+", "x", found[0])), text))


@cache
def _can_be_set(formula: str) -> bool:
    try:
        MathTextParser("path").parse(formula)
    except (ValueError, RecursionError):
        return False
    return True
