"""The size, type and colours of a figure."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style

from mcbench.errors import InputError, suggest

FONT_POINTS = 8.5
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
    style: dict[str, Any] = field(default_factory=dict)  # the user's own settings of matplotlib
    colors: dict[str, str] = field(default_factory=dict)  # by label, over the config's

    @property
    def zoom(self) -> float:
        return self.font_size / FONT_POINTS

    @property
    def settings(self) -> dict[str, Any]:
        """Matplotlib's. No style may change the figure's size, or hand users' text to TeX."""
        fixed = {"font.size": self.font_size, "savefig.bbox": "standard", "text.usetex": False, "text.parse_math": True}
        return self._usual() | self.style | fixed

    @property
    def palette(self) -> list[str]:
        """The colours of the style, if it has any."""
        return self.style["axes.prop_cycle"].by_key().get("color", []) if "axes.prop_cycle" in self.style else []

    def _usual(self) -> dict[str, Any]:
        return {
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


def read_style(name: str) -> dict[Any, Any]:
    """One of matplotlib's styles, or a file of its settings."""
    if name in matplotlib.style.library:
        return dict(matplotlib.style.library[name])
    if not Path(name).is_file():
        raise InputError(f"--style {name} is neither a style nor a file. {suggest(name, matplotlib.style.available)}")
    try:
        return dict(matplotlib.rc_params_from_file(name, fail_on_error=True, use_default_template=False))
    except (ValueError, KeyError) as error:
        raise InputError(f"--style {name}: {error}") from error


def axis_label(column: str) -> str:
    return _LABELS.get(column, " ".join(_WORDS.get(word, word) for word in column.rpartition(".")[2].split("_")))
