"""Keeping a spreadsheet from running text in a delimited file as a formula."""

import re

from mcbench.formats.cells.numbers import is_number

# Result folders of format 1 may also have a `'` before a number, a tab or another `'`.
_ESCAPED = re.compile(r"'(\s*[=+\-@]|['\t\r])")
_HARMLESS = re.compile(r"[-+\d .,()]*")  # as a phone number is. With no letter, it calls nothing and names no cell


def escape(text: str) -> str:
    """A `'` goes before what a spreadsheet could run, and before text that `unescape` would change."""
    bare = text.strip()
    is_formula = bare.startswith(("=", "+", "-", "@")) and len(bare) > 1
    is_formula = is_formula and not (_HARMLESS.fullmatch(bare) or is_number(bare))
    return f"'{text}" if is_formula or _ESCAPED.match(text) else text


def unescape(cell: str) -> str:
    return cell[1:] if _ESCAPED.match(cell) else cell
