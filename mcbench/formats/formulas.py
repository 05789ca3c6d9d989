"""Keeping a spreadsheet from running text in a delimited file as a formula."""

import re

from mcbench.formats.cells.numbers import is_number

# Result folders of format 1 may also have a `'` before a number, a tab or another `'`.
_ESCAPED = re.compile(r"'(\s*[=+\-@]|['\t\r])")


def escape(text: str) -> str:
    """A `'` goes before a formula, and before text that `unescape` would change. A number or a lone sign needs none."""
    bare = text.strip()
    is_formula = bare.startswith(("=", "+", "-", "@")) and len(bare) > 1 and not is_number(bare)
    return f"'{text}" if is_formula or _ESCAPED.match(text) else text


def unescape(cell: str) -> str:
    return cell[1:] if _ESCAPED.match(cell) else cell
