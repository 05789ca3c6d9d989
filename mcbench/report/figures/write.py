"""Writing an experiment's figures to files."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from mcbench.config.figure_spec import FigureSpec
from mcbench.errors import InputError
from mcbench.files import atomic, write_text
from mcbench.progress import Progress
from mcbench.report.figures.chart import Chart, chart_of
from mcbench.report.figures.defaults import declared_figures, default_figures
from mcbench.report.figures.draw import draw
from mcbench.report.figures.heatmap import draw_heatmap, heat_panels
from mcbench.report.figures.images import image_pages
from mcbench.report.figures.look import USUAL, Look
from mcbench.report.figures.panels import Panel, make_panels
from mcbench.report.figures.profile import cost_ratios, draw_profile, profile_chart
from mcbench.report.results.experiment import Results
from mcbench.report.results.folders import outside_reference, refuse_reference, run_names

STORED_FIGURES = "reference-figures"  # beside the reference results, where no command writes
_AXES_ON_A_PAGE = 12
# Without a date, the same results give the same bytes.
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


Drawing = Callable[[], Figure]


@dataclass(frozen=True)
class CurvesPage:
    """A drawing that the report can show as a live chart."""

    results: Results
    spec: FigureSpec
    content: list[Panel] | pd.DataFrame  # a profile's are its ratios
    look: Look

    def __call__(self) -> Figure:
        drawing = draw_profile if self.spec.kind == "profile" else draw
        return drawing(self.results, self.spec, self.content, self.look)

    def chart(self) -> Chart:
        working_out = profile_chart if self.spec.kind == "profile" else chart_of
        return working_out(self.results, self.spec, self.content, self.look)


def destinations(experiments: Sequence[Results], out: Path | None) -> list[Path]:
    """The folder for each experiment's figures."""
    if out is None:
        folders = list(map(_own_folder, experiments))
    elif len(experiments) == 1:
        folders = [out]
    else:
        names = run_names([one.folder for one in experiments])
        folders = [out / name.replace("..", "up").replace("/", "-") for name in names]
    for folder in folders:
        refuse_reference(folder)
    return folders


def _own_folder(results: Results) -> Path:
    own = [folder for folder in results.runs.values() if outside_reference(folder) == folder]
    folder = own[0] / "figures" if own else outside_reference(results.folder) / STORED_FIGURES / results.folder.name
    return folder / "compare" if len(results.runs) > 1 else folder


def write_figures(results: Results, folder: Path, formats: Sequence[str], look: Look = USUAL) -> Iterator[Path]:
    """Draw every figure that has data, and yield each file as it is written."""
    return write_pages(results.name, drawings_of(results, look), folder, formats, look)


def drawings_of(results: Results, look: Look) -> list[tuple[str, Drawing]]:
    specs = declared_figures(results) or default_figures(results)
    return [page for spec in specs for page in pages(results, spec, look)] + list(image_pages(results, look))


def write_pages(
    title: str, drawings: Sequence[tuple[str, Drawing]], folder: Path, formats: Sequence[str], look: Look
) -> Iterator[Path]:
    with Progress(f"drawing {title}", len(drawings), "page") as progress:
        for name, drawing in drawings:
            yield from write_figure(drawing, [folder / f"{name}.{form}" for form in formats], look)
            progress.update()


def pages(results: Results, spec: FigureSpec, look: Look) -> Iterator[tuple[str, Drawing]]:
    """A name and a drawing for each page of a figure."""
    if spec.kind == "profile":
        if not (ratios := cost_ratios(results, spec)).empty:
            yield spec.name, CurvesPage(results, spec, ratios, look)
        return
    is_map = spec.kind == "heatmap"
    panels, size = (heat_panels if is_map else make_panels)(results, spec), max(_AXES_ON_A_PAGE // len(spec.ys), 4)
    for page, first in enumerate(range(0, len(panels), size), 1):
        name = spec.name if page == 1 else f"{spec.name}.page{page}"
        parts = results, spec, panels[first : first + size], look
        yield name, partial(draw_heatmap, *parts) if is_map else CurvesPage(*parts)


def write_figure(drawing: Drawing, paths: list[Path], look: Look = USUAL) -> list[Path]:
    with matplotlib.style.context(["default", look.settings]):
        figure = drawing()
        for path in paths:
            _save(figure, path, path.suffix[1:])
            figure.set_layout_engine(None)  # The first save has laid it out.
    if not look.bare:
        return paths
    write_text(caption := paths[0].with_suffix(".txt"), f"{figure.get_label()}\n")
    return [*paths, caption]


def _save(figure: Figure, path: Path, form: str) -> None:
    try:
        with atomic(path) as unfinished:
            figure.savefig(unfinished, format=form, metadata=_UNDATED.get(form))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}. Choose another place with --out.") from error
