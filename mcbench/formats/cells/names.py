"""What a column's name says about it, and which columns of digits name something and measure nothing."""

import re
from collections.abc import Sequence

import numpy as np

from mcbench.formats.cells.numbers import GROUPING

_WORD = r"(.*[ _.-])?"
# Whatever their cells are like.
ADDRESS = re.compile(
    rf"(?i){_WORD}(zip|plz|post(al)?|(tele)?phone|telefon|tel|mobile|fax|ssn|iban|isbn)[ _.-]?(code|no|number)?"
)
# Of text.
LABEL = re.compile(rf"(?i:{_WORD}id|((first|last|full|sur|user)[ _.-]?)?name|user|email)|.*[a-z](Id|ID)")
# Of whole numbers.
_IDENTIFIER = re.compile(
    rf"(?i:{_WORD}(id|key|code|sku|ean|upc|fips)|index|row|user|#|timestamp|unnamed: 0"
    r"|respondent|participant|subject|patient|customer|client|employee|student)|.*[a-z](Id|ID)"
)
# If their cells seldom repeat. NO is a gas.
_NUMBER = re.compile(
    rf"(?!{_WORD}NO$)(?i:{_WORD}(no\.?|nr\.?|number|account|invoice|order|ticket|serial|case|record)|.*nummer)"
)
# Of what is measured again and again.
UNIT = re.compile(
    rf"(?i:({_WORD}id|unit|store|shop|site|station|sensor|device|firm|company|school|country|series|person|user"
    r"|respondent|participant|subject|patient|customer|client|employee|student)([ _.-]?(id|no|nr|number|code|name))?)"
    r"|.*[a-z](Id|ID)"
)
CLOCK = re.compile(
    rf"t|(?i:{_WORD}(date|datetime|time|timestamp|ts|year|yr|quarter|qtr|month|mo|week|day|hour|hr|minute"
    r"|step|visit|wave|period))"
)
DIRECTION = re.compile(
    rf"(?i){_WORD}((wind)?dir(ection)?|wdir|wd|bearing|heading|azimuth|angle|aspect|phase)([ _.(\[-].*|\d+)?"
)

_DIGITS = re.compile(r"[-+]?\d[\d .]*")
_GROUPED = re.compile(rf"[1-9]\d{{0,2}}((,|{GROUPING})\d{{3}})+")
LONG = 9  # digits


def is_label(name: str) -> bool:
    return bool(LABEL.fullmatch(name) or ADDRESS.fullmatch(name))


def is_identifier(name: str | None, cells: Sequence[str], is_first: bool) -> bool:
    """`cells` are empty for holes, and `name` is None where there is no header."""
    cells = [re.sub(r"\D", "", cell) if _GROUPED.fullmatch(cell) else cell.removesuffix(".0") for cell in cells]
    if not (given := list(filter(None, cells))) or not all(map(_DIGITS.fullmatch, given)):
        return False
    is_flag = len(given) > 2 and set(given) <= {"0", "1"}
    if name and ADDRESS.fullmatch(name):
        return len(max(given, key=len).split(".")[0]) > 2
    if is_flag or any("." in cell for cell in given):
        return False
    if name is not None and (_IDENTIFIER.fullmatch(name) if name else len(given) == len(cells)):
        return True
    are_distinct = len(given) >= 5 and len(set(given)) > 0.9 * len(given)
    # Amounts of that size differ in length, or are rounded.
    are_long = len(set(map(len, given))) == 1 and len(given[0]) >= LONG and not all(cell[-1] == "0" for cell in given)
    counts_rows = any(all(cell in ("", str(at)) for at, cell in enumerate(cells, first)) for first in (0, 1))
    if is_first and name and counts_rows and len(given) > 10:
        return True
    return are_distinct and ((are_long and not _is_series(given)) or bool(name and _NUMBER.fullmatch(name)))


def _is_series(cells: Sequence[str]) -> bool:
    """Whether they move as an amount does in time: a little at each step, and either smoothly or both ways.

    Serial numbers take far smaller steps, and sorted identifiers uneven ones.
    """
    if len(cells) < 10 or not all(cell.isdigit() and cell[0] != "0" for cell in cells):
        return False
    amounts = np.array(cells, float)
    steps = np.diff(amounts)
    step, bend = np.median(np.abs(steps)), np.median(np.abs(np.diff(steps)))
    creeps = 1e-4 * np.median(amounts) < step < np.ptp(amounts) / 8
    return bool(creeps and (bend < step / 2 or steps.min() < 0 < steps.max()))
