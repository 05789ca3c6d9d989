"""Writing an experiment's figures to files."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from mcbench.config.figure_spec import FigureSpec
from mcbench.errors import InputError
from mcbench.files import atomic
from mcbench.progress import Progress
from mcbench.report.figures.defaults import declared_figures, default_figures
from mcbench.report.figures.draw import draw
from mcbench.report.figures.images import image_pages
from mcbench.report.figures.panels import make_panels
from mcbench.report.figures.profile import cost_ratios, draw_profile
from mcbench.report.results.experiment import Results
from mcbench.report.results.folders import refuse_reference, run_names

_AXES_ON_A_PAGE = 12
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


def write_figures(results: Results, folder: Path, formats: Sequence[str]) -> Iterator[Path]:
    """Draw every figure that has data, and yield each file as it is written."""
    specs = declared_figures(results) or default_figures(results)
    pages = [page for spec in specs for page in _pages(results, spec)] + list(image_pages(results))
    with Progress(f"drawing {results.name}", len(pages), "page") as progress:
        for name, drawing in pages:
            yield from write_figure(drawing, [folder / f"{name}.{form}" for form in formats])
            progress.update()


def _pages(results: Results, spec: FigureSpec) -> Iterator[tuple[str, Callable[[], Figure]]]:
    if spec.kind == "profile":
        if not (ratios := cost_ratios(results, spec)).empty:
            yield spec.name, partial(draw_profile, results, spec, ratios)
        return
    panels, size = make_panels(results, spec), max(_AXES_ON_A_PAGE // len(spec.ys), 4)
    for page, first in enumerate(range(0, len(panels), size), 1):
        name = spec.name if page == 1 else f"{spec.name}.page{page}"
        yield name, partial(draw, results, spec, panels[first : first + size])


def write_figure(drawing: Callable[[], Figure], paths: list[Path]) -> list[Path]:
    with matplotlib.style.context(["default", _PAPER]):
        figure = drawing()
        for path in paths:
            _save(figure, path, path.suffix[1:])
            figure.set_layout_engine("none")  # The first save has laid it out.
    return paths


def _save(figure: Figure, path: Path, form: str) -> None:
    try:
        with atomic(path) as unfinished:
            figure.savefig(unfinished, format=form, metadata=_UNDATED.get(form))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another place with --out.") from error
