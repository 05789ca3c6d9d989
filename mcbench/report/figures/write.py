"""Writing an experiment's figures to files."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from mcbench.errors import InputError
from mcbench.files import atomic
from mcbench.report.figures.defaults import declared_figures, default_figures
from mcbench.report.figures.draw import draw
from mcbench.report.figures.images import panels
from mcbench.report.results.experiment import Results
from mcbench.report.results.folders import refuse_reference, run_names

_PAPER: dict[str, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "figure.titlesize": 10,
    "legend.fontsize": 8,
    "legend.title_fontsize": 7,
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
# Without a date, the same results give the same bytes.
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def destinations(experiments: Sequence[Results], out: Path | None) -> list[Path]:
    """The folder for each experiment's figures."""
    if out is None:
        folders = [one.folder / "figures" / ("compare" if len(one.runs) > 1 else "") for one in experiments]
    elif len(experiments) == 1:
        folders = [out]
    else:
        names = run_names([one.folder for one in experiments])
        folders = [out / name.replace("..", "up").replace("/", "-") for name in names]
    for folder in folders:
        refuse_reference(folder)
    return folders


def write_figures(results: Results, folder: Path, formats: Sequence[str]) -> list[Path]:
    """Draw every figure that has data, and return the files."""
    paths = []
    with matplotlib.style.context(["default", _PAPER]):
        drawn = ((spec.name, draw(results, spec)) for spec in declared_figures(results) or default_figures(results))
        for name, figure in chain(drawn, panels(results)):
            if figure:
                for form in formats:
                    paths.append(_save(figure, folder / f"{name}.{form}", form))
                    figure.set_layout_engine("none")  # The first save has laid it out.
    return paths


def _save(figure: Figure, path: Path, form: str) -> Path:
    try:
        with atomic(path) as partial:
            figure.savefig(partial, format=form, metadata=_UNDATED.get(form))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another place with --out.") from error
    return path
