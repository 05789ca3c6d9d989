"""Which columns of digits name something or date it, and measure nothing."""

import re
from collections.abc import Sequence

from mcbench.formats.text.numbers import GROUPING

_WORD = r"(.*[ _.-])?"
# Whatever their cells are like.
ADDRESS = re.compile(
    rf"(?i){_WORD}(zip|plz|post(al)?|(tele)?phone|telefon|tel|mobile|fax|ssn|iban|isbn)[ _.-]?(code|no|number)?"
)
_NAME = re.compile(
    rf"(?i:{_WORD}(id|key|code|sku|ean|upc|fips)|index|row|user|#|no\.?|nr\.?|timestamp|unnamed: 0"
    r"|respondent|participant|subject|patient|customer|client|employee|student)|.*[a-z](Id|ID)"
)
# If their cells seldom repeat.
_NUMBER = re.compile(rf"(?i){_WORD}(no\.?|nr\.?|number|account|invoice|order|ticket|serial|case|record)|.*nummer")
_DIGITS = re.compile(r"[-+]?\d[\d .]*")
_GROUPED = re.compile(rf"[1-9]\d{{0,2}}((,|{GROUPING})\d{{3}})+")
_DATE_NAME = re.compile(rf"(?i){_WORD}(date|day|dob)([ _.-].*)?")
_DATE = re.compile(r"[2-5]\d{4}|(19|20)\d\d[01]\d[0-3]\d")  # as spreadsheets count days, or YYYYMMDD
LONG = 9  # digits


def is_identifier(name: str | None, cells: Sequence[str], is_first: bool) -> bool:
    """`cells` are empty for holes, and `name` is None where there is no header."""
    cells = [re.sub(r"\D", "", cell) if _GROUPED.fullmatch(cell) else cell.removesuffix(".0") for cell in cells]
    if not (given := list(filter(None, cells))) or not all(map(_DIGITS.fullmatch, given)):
        return False
    is_flag = len(given) > 2 and set(given) <= {"0", "1"}
    if name and ADDRESS.fullmatch(name):
        return len(max(given, key=len).split(".")[0]) > 2
    if name and _DATE_NAME.fullmatch(name) and all(map(_DATE.fullmatch, given)):
        return True
    if is_flag or any("." in cell for cell in given):
        return False
    if name is not None and (_NAME.fullmatch(name) if name else len(given) == len(cells)):
        return True
    are_distinct = len(given) >= 5 and len(set(given)) > 0.9 * len(given)
    # Amounts of that size differ in length, or are rounded.
    are_long = len(set(map(len, given))) == 1 and len(given[0]) >= LONG and not all(cell[-1] == "0" for cell in given)
    counts_rows = any(all(cell in ("", str(at)) for at, cell in enumerate(cells, first)) for first in (0, 1))
    if is_first and name and counts_rows and len(given) > 10:
        return True
    return are_distinct and (are_long or bool(name and _NUMBER.fullmatch(name)))
