"""Tables in LaTeX, fitted to a page of two columns. They need only the package booktabs."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from mcbench.files import slug
from mcbench.report.tables.table import Cell, Head, Table, one_line

# In points: those of the class article with the option twocolumn, which few journals go below.
COLUMN_WIDTH, PAGE_WIDTH = 229, 469
GAP = 8
WIDEST_TEXT = 150  # a longer label or note is broken into lines
BOTH_COLUMNS = "% This table is too wide for one column of two, so it takes both."

_TEXT = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_{}"}
    | {sign: f"{{{sign}}}" for sign in "[]*"}  # After \\, these would be read as its options.
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "±": r"$\pm$", "×": r"$\times$", "–": "--"}
    | {"≥": r"$\geq$", "≤": r"$\leq$"}
    # pdflatex knows Greek letters only in mathematics.
    | {letter: f"$\\{unicodedata.name(letter).split()[-1].lower()}$" for letter in "αβγδεζηθικμνξπρστυφχψω"}
    | {"λ": r"$\lambda$"}
)
_EXPONENT = re.compile(r"(?<![\w.-])(\d+(?:\.\d+)?)e([-+]\d+)(?![\w-]|\.\d)")
_SIGNED_EXPONENT = re.compile(r"(\d+(?:\.\d+)?)e([-+]\d+)")
_MEAN_AND_SD = re.compile(r"(-?\d\.(\d+))e([-+]\d+) ± ([\d.]+e[-+]\d+)")
_MATH = {" ± ": r"{\pm}", "≥ ": r"{\geq}\,", "≤ ": r"{\leq}\,", "< ": "{<}", " ": r"\ ", "inf": r"\infty"}
# Of Computer Modern at 9 points, rounded up. Any other letter is as wide as an M.
_WIDTHS = {"ijl.,:;[]'!|": 2.9, " ftrsI()-": 3.8, "0123456789abcegkoqvxyz/_–": 4.9, "dhnpu": 5.2, "w±≥≤=<>+J": 7.3}
_WIDEST_LETTER, _CAPITAL, _BOLD = 9.6, 7.4, 1.16


def latex(tables: Sequence[Table]) -> list[str]:
    names = [slug(table.name) for table in tables]
    labels = [f"{name}-{place}" if names.count(name) > 1 else name for place, name in enumerate(names, 1)]
    return list(map(_float, tables, labels))


def _float(table: Table, label: str) -> str:
    widths = _column_widths(table)
    # Columns that do not fit the page continue below, beside the labels again.
    parts = [[0]]
    for place in range(1, len(widths)):
        if len(parts[-1]) > 1 and sum(widths[each] + GAP for each in parts[-1]) + widths[place] > PAGE_WIDTH:
            parts.append([0])
        parts[-1].append(place)
    is_wide = sum(widths) + GAP * (len(widths) - 1) > COLUMN_WIDTH
    environment, caption = "table*" if is_wide else "table", _text(" ".join([f"{table.title}.", *table.explained()]))
    lines = [
        *([BOTH_COLUMNS] if is_wide else []),
        rf"\begin{{{environment}}}",
        r"\centering",
        rf"\caption{{\protect\sloppy {caption}}}",
        rf"\label{{tab:{label}}}",
        rf"\smallskip\small\setlength{{\tabcolsep}}{{{GAP // 2}pt}}",
        "\n\\par\\medskip\n".join(_tabular(table, places) for places in parts),
        rf"\end{{{environment}}}",
    ]
    return "\n".join(lines)


def _tabular(table: Table, places: list[int]) -> str:
    heads = [table.heads[place] for place in places]
    alignment = "".join(_alignment(table, place) for place in places)
    names = " & ".join(_text(head.below or head.text) for head in heads) + r" \\"
    rows = [" & ".join(_cell(row[place]) for place in places) + r" \\" for row in table.rows]
    lines = [rf"\begin{{tabular}}{{@{{}}{alignment}@{{}}}}", r"\toprule", *_spanning(heads), names, r"\midrule", *rows]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _alignment(table: Table, place: int) -> str:
    if _own_width(table, place) > WIDEST_TEXT:
        return f"p{{{WIDEST_TEXT}pt}}"
    return "r" if any(row[place].is_number for row in table.rows) else "l"


def _spanning(heads: list[Head]) -> list[str]:
    """The upper line of the header, if there is one, and its rules."""
    cells, rules, first = [], [], 1
    for above, run in groupby(head.above for head in heads):
        count = len(list(run))
        alignment = f"p{{{WIDEST_TEXT}pt}}" if _width(Cell(above)) > WIDEST_TEXT else "c"
        cells.append(rf"\multicolumn{{{count}}}{{{alignment}}}{{{_text(above)}}}" if above else "&" * (count - 1))
        rules += [rf"\cmidrule(l){{{first}-{first + count - 1}}}"] if above else []
        first += count
    return [" & ".join(cells) + r" \\", "".join(rules)] if rules else []


def _cell(cell: Cell) -> str:
    text = f"${_math(cell.text)}$" if cell.is_number else _text(cell.text)
    text = rf"\textbf{{\boldmath{text}}}" if cell.is_bold else text
    return text + (rf"\textsuperscript{{{cell.footnote}}}" if cell.footnote else "")


def _text(text: str) -> str:
    """A word of more letters than a line holds may break anywhere."""
    pieces = re.split(r"(?<=\S{15})(?=[^\s\d.e+-]\S{3})", one_line(text))
    escaped = r"\hspace{0pt}".join(piece.translate(_TEXT) for piece in pieces)
    return _EXPONENT.sub(lambda found: f"${_power(found)}$", escaped)


def _math(number: str) -> str:
    number = _SIGNED_EXPONENT.sub(_power, _MEAN_AND_SD.sub(_with_one_exponent, number))
    return re.sub("|".join(_MATH), lambda found: _MATH[found[0]], number)


def _with_one_exponent(found: re.Match[str]) -> str:
    mean, decimals, exponent, sd = found.groups()
    return rf"({mean} ± {float(sd) / float(f'1e{exponent}'):.{len(decimals)}f}){{\times}}10^{{{int(exponent)}}}"


def _power(found: re.Match[str]) -> str:
    factor = "" if found[1] == "1" else rf"{found[1]}{{\times}}"
    return f"{factor}10^{{{int(found[2])}}}"


def _column_widths(table: Table) -> list[float]:
    """A name over several columns widens the last of them, if it must."""
    widths: list[float] = []
    for above, run in groupby(range(len(table.heads)), key=lambda place: table.heads[place].above):
        own = [min(_own_width(table, place), WIDEST_TEXT) for place in run]
        own[-1] += max(min(_width(Cell(above)), WIDEST_TEXT) + GAP / 2 - sum(own) - GAP * (len(own) - 1), 0)
        widths += own
    return widths


def _own_width(table: Table, place: int) -> float:
    head = table.heads[place]
    return max(map(_width, [Cell(head.below or head.text), *(row[place] for row in table.rows)]))


def _width(cell: Cell) -> float:
    """An estimate that errs on the wide side."""
    text = _MEAN_AND_SD.sub(r"(\1±\1)e\3", cell.text) if cell.is_number else cell.text
    text = _SIGNED_EXPONENT.sub(r"\1±10±0", text.replace(" ± ", "±"))
    points = sum(map(_letter_width, text))
    return points * (_BOLD if cell.is_bold else 1) + 4.5 * len(cell.footnote)


def _letter_width(letter: str) -> float:
    usual = _CAPITAL if letter.isupper() and letter not in "MW" else _WIDEST_LETTER
    return next((width for letters, width in _WIDTHS.items() if letter in letters), usual)
