"""How a method looks, in every figure of every experiment."""

import zlib
from collections import Counter
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import pandas as pd

from mcbench.report.figures.look import Look
from mcbench.report.results.experiment import ORACLE, Results

# Methods share a row only if they meet in no paper's figure. The markers alone tell the rows apart in grey.
_LOOKS = [
    ("#0072b2", "o", "ais-impute"),
    ("#e69f00", "s", "soft-impute"),
    ("#c1121f", "*", "certified-als"),
    ("#d6008f", "8", "cavity-als"),
    ("#009e73", "^", "apg scaled-gd"),
    ("#7b3294", "D", "softimpute-als admm-latent gnmr"),
    ("#000000", "v", "r-softimpute tcnr matrix-irls"),
    ("#56b4e9", "P", "lmafit tmac"),
    ("#cc79a7", "X", "altmin cp-wopt"),
    ("#8c510a", "<", "trust-region geomcg lrgeomcg"),
    ("#7f7f7f", ">", "active-subspace gdpan lrgeomcg-pursuit"),
    ("#8a9a00", "p", "boost hard-impute ffw"),
    ("#f4611a", "d", "ssgd adaptive-impute pa-apg"),
    ("#1b2a7a", "h", "svt admm-overlap"),
    ("#e7298a", "x", "asvt falrtc"),
    ("#005a32", "+", "optspace tucker-rp"),
    ("#00b3b3", "1", "nesterov tsvd-admm"),
    ("#9e86e0", "2", "mmmf tmac-tt"),
    ("#4daf4a", "3", "generalized-soft-impute spectral-gp"),
    ("#b8860b", "4", "cmfrec tensorly-cp trends"),
    ("#52687a", "H", "surprise tensorly-tucker"),
]
_KNOWN = {method: (color, marker) for color, marker, methods in _LOOKS for method in methods.split()}
_KNOWN[ORACLE] = "#444444", "|"
# More than three of these are hard to tell apart in one colour.
_VARIANTS = [("-", "full"), ((0, (4, 1.5)), "none"), ((0, (1, 1.2)), "left")]


def look(method: str) -> tuple[str, str]:
    """A method's colour and marker."""
    color, marker = divmod(zlib.crc32(method.encode()) % len(_LOOKS) ** 2, len(_LOOKS))
    return _KNOWN.get(method, (_LOOKS[color][0], _LOOKS[marker][1]))


def chosen_colors(results: Results, curves: pd.Series, wanted: Look) -> dict[str, Any]:
    """By curve, given that of each row of the summary. A label's own colour comes before the style's."""
    colors = dict(zip(curves.unique(), cycle(wanted.palette), strict=False))
    for given in results.manifest["config"].get("colors") or {}, wanted.colors:
        for names in results.summary["solver"], results.summary["label"]:
            colors |= {curve: given[name] for curve, name in zip(curves, names, strict=True) if name in given}
    return colors


def line_styles(curves: Iterable[tuple[str, str]], chosen: dict[str, Any] | None = None) -> dict[str, dict[str, Any]]:
    """Line properties for each (label, method). Variants differ in dash and fill, and in threes by colour."""
    # A label such as "soft-impute (full SVD)" says which method it is, whichever solver computes it.
    methods = {label: named if (named := label.partition(" (")[0]) in _KNOWN else method for label, method in curves}
    colors = {(method, 0): look(method)[0] for method in methods.values() if method in _KNOWN}
    for method in methods.values():  # a user's own takes a spare colour, if a rival has its usual one
        if look(method)[0] not in colors.values():
            colors[method, 0] = look(method)[0]
    palette = [color for color, _, _ in _LOOKS]
    spare = cycle(sorted(palette, key=lambda color: color in colors.values()))
    seen: Counter[tuple[str, str]] = Counter()  # by look, which two methods may share
    styles = {}
    # The plain method is solid wherever it stands in the config.
    for label, method in sorted(methods.items(), key=lambda curve: curve[0] != curve[1]):
        group, variant = divmod(seen[look(method)], len(_VARIANTS))
        if (method, group) not in colors:
            colors[method, group] = next(spare)
        marker, (dash, fill) = look(method)[1], _VARIANTS[variant]
        styles[label] = {
            "color": (chosen or {}).get(label, colors[method, group]),
            "marker": marker,
            "markersize": 7.5 if marker in "*+1234" else 5,
            "linestyle": dash,
            "fillstyle": fill,
        }
        seen[look(method)] += 1
    return styles
