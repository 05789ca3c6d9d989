"""Tables in LaTeX, fitted to a page of two columns. They need only the package booktabs."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby, product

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
_EXPONENT = re.compile(r"(?<![\w.-])\d+(?:\.\d+)?e[-+]\d+(?![\w-]|\.\d)")
_POWER = re.compile(r"e([-+]\d+)")
_MEAN_AND_SD = re.compile(r"(-?[\d.]+)(e[-+]\d+) ± ([\d.]+)\2")
_MATH = {" ± ": r"{\pm}", "≥ ": r"{\geq}\,", "≤ ": r"{\leq}\,", "< ": "{<}", " ": r"\ ", "inf": r"\infty"}
# Of Computer Modern at 9 points, rounded up. Any other letter is as wide as an M.
_WIDTHS = {"il.,:;[]'!|": 2.6, " fjtrsI()-": 3.7, "0123456789acegoz/_–": 4.65, "bdhknpquvxy": 5.2, "w±≥≤=<>+J": 7.25}
_WIDEST_LETTER, _CAPITAL, _BOLD = 9.6, 7.4, 1.16
_SIZES = {"small": 1.0, "footnotesize": 0.92}  # and how wide their type is


def latex(tables: Sequence[Table]) -> list[str]:
    names = [slug(table.name) for table in tables]
    labels = [f"{name}-{place}" if names.count(name) > 1 else name for place, name in enumerate(names, 1)]
    return list(map(_float, tables, labels))


def _float(table: Table, label: str) -> str:
    # The first that fits: one column before both, and larger type before smaller.
    for room, size in product((COLUMN_WIDTH, PAGE_WIDTH), _SIZES):
        widths = _column_widths(table, _SIZES[size])
        if sum(widths) + GAP * (len(widths) - 1) <= room:
            break
    is_wide = room == PAGE_WIDTH
    environment, caption = "table*" if is_wide else "table", _text(" ".join([f"{table.title}.", *table.explained()]))
    lines = [
        *([BOTH_COLUMNS] if is_wide else []),
        rf"\begin{{{environment}}}",
        r"\centering",
        rf"\caption{{\protect\sloppy {caption}}}",
        rf"\label{{tab:{label}}}",
        rf"\smallskip\{size}\setlength{{\tabcolsep}}{{{GAP // 2}pt}}",
        "\n\\par\\medskip\n".join(_tabular(table, places) for places in _parts(table, widths)),
        rf"\end{{{environment}}}",
    ]
    return "\n".join(lines)


def _parts(table: Table, widths: list[float]) -> list[list[int]]:
    """Columns that do not fit the page continue below, beside the labels. Those under one name stay together."""

    def fit(places: list[int]) -> bool:
        return sum(widths[place] + GAP for place in places) - GAP <= PAGE_WIDTH

    parts = [[0]]
    for _, run in groupby(range(1, len(widths)), key=lambda place: table.heads[place].above):
        together = list(run)
        for places in [together] if fit([0, *together]) else [[place] for place in together]:
            if len(parts[-1]) > 1 and not fit(parts[-1] + places):
                parts.append([0])
            parts[-1] += places
    return parts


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
    return text + (rf"\,\textsuperscript{{{cell.footnote}}}" if cell.footnote else "")


def _text(text: str) -> str:
    """A word of more letters than a line holds may break anywhere."""
    pieces = re.split(r"(?<=\S{15})(?=[^\s\d.e+-]\S{3})", one_line(text))
    escaped = r"\hspace{0pt}".join(piece.translate(_TEXT) for piece in pieces)
    return _EXPONENT.sub(_power, escaped)


def _math(number: str) -> str:
    number = _POWER.sub(lambda found: rf"{{\times}}10^{{{int(found[1])}}}", _with_one_exponent(number))
    return re.sub("|".join(_MATH), lambda found: _MATH[found[0]], number)


def _with_one_exponent(number: str) -> str:
    return _MEAN_AND_SD.sub(r"(\1 ± \3)\2", number)


def _power(found: re.Match[str]) -> str:
    return "$" + _math(found[0]).removeprefix(r"1{\times}") + "$"


def _column_widths(table: Table, scale: float) -> list[float]:
    """A name over several columns widens the last of them, if it must."""

    def set_width(points: float) -> float:
        return WIDEST_TEXT if points > WIDEST_TEXT else scale * points

    widths: list[float] = []
    for above, run in groupby(range(len(table.heads)), key=lambda place: table.heads[place].above):
        own = [set_width(_own_width(table, place)) for place in run]
        own[-1] += max(set_width(_width(Cell(above))) + GAP / 2 - sum(own) - GAP * (len(own) - 1), 0)
        widths += own
    return widths


def _own_width(table: Table, place: int) -> float:
    head = table.heads[place]
    return max(map(_width, [Cell(head.below or head.text), *(row[place] for row in table.rows)]))


def _width(cell: Cell) -> float:
    """An estimate that errs on the wide side."""
    text = _with_one_exponent(cell.text).replace(" ± ", "±")
    text = _POWER.sub(lambda found: f"±10±{abs(int(found[1]))}", text)  # as wide as a power of ten
    points = sum(map(_letter_width, text))
    return points * (_BOLD if cell.is_bold else 1) + (2 + 4.5 * len(cell.footnote) if cell.footnote else 0)


def _letter_width(letter: str) -> float:
    usual = _CAPITAL if letter.isupper() and letter not in "MW" else _WIDEST_LETTER
    return next((width for letters, width in _WIDTHS.items() if letter in letters), usual)
