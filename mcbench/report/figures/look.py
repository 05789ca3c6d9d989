"""The size and type of a figure, and how text is fitted to them."""

import textwrap
from dataclasses import dataclass
from typing import Any

import matplotlib

FONT_POINTS = 8.5
_LETTERS_PER_INCH = 13  # at that size
_LABELS = {
    "seconds": "time (s)",
    "lambda": "λ",
    "max_rank": "rank limit",
    "suboptimality": "objective − optimum",
    "gap": "relative duality gap",
}
_WORDS = {word: word.upper() for word in ("rmse", "mse", "mae", "nmae", "nmse", "psnr", "ssim", "auc")}
_WORDS["valid"] = "validation"


@dataclass(frozen=True)
class Look:
    width: float | None = None  # in inches; None: as the panels need
    font_size: float = FONT_POINTS
    bare: bool = False  # without its title and caption, for a paper that has its own

    @property
    def zoom(self) -> float:
        return self.font_size / FONT_POINTS

    @property
    def settings(self) -> dict[str, Any]:
        """Matplotlib's."""
        return {
            "font.size": self.font_size,
            "axes.titlesize": self.font_size,
            "figure.titlesize": 10 * self.zoom,
            "legend.fontsize": 8 * self.zoom,
            "legend.title_fontsize": 7 * self.zoom,
            "legend.frameon": False,
            "legend.handlelength": 2.8,
            "legend.handletextpad": 0.2,
            "legend.columnspacing": 1.2,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.formatter.useoffset": False,
            "grid.color": "#e6e6e6",
            "grid.linewidth": 0.5,
            "lines.linewidth": 1.3,
            "savefig.dpi": 200,
            "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
            "svg.hashsalt": "mcbench",
        }


USUAL = Look()


def letters_per_inch() -> float:
    return float(_LETTERS_PER_INCH * FONT_POINTS / matplotlib.rcParams["font.size"])


def wrapped(text: str, inches: float) -> str:
    """Wrapped to a width, and never taken for mathtext."""
    lines = ("".join(filter(str.isprintable, line)) for line in text.split("\n"))
    letters = max(int(inches * letters_per_inch()), 8)
    return "\n".join(textwrap.fill(line, letters) for line in lines).replace("$", r"\$")


def axis_label(column: str) -> str:
    return _LABELS.get(column, " ".join(_WORDS.get(word, word) for word in column.rpartition(".")[2].split("_")))
