"""Writing an experiment's figures to files."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from mcbench.config.figure_spec import FigureSpec
from mcbench.errors import InputError
from mcbench.files import atomic, write_text
from mcbench.progress import Progress
from mcbench.report.figures.defaults import declared_figures, default_figures
from mcbench.report.figures.draw import draw
from mcbench.report.figures.heatmap import draw_heatmap, heat_panels
from mcbench.report.figures.images import image_pages
from mcbench.report.figures.look import USUAL, Look
from mcbench.report.figures.panels import make_panels
from mcbench.report.figures.profile import cost_ratios, draw_profile
from mcbench.report.results.experiment import Results
from mcbench.report.results.folders import outside_reference, refuse_reference, run_names

STORED_FIGURES = "reference-figures"  # beside the reference results, where no command writes
_AXES_ON_A_PAGE = 12
# Without a date, the same results give the same bytes.
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


Drawing = Callable[[], Figure]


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
    specs = declared_figures(results) or default_figures(results)
    drawings = [page for spec in specs for page in pages(results, spec, look)] + list(image_pages(results, look))
    return write_pages(results.name, drawings, folder, formats, look)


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
            yield spec.name, partial(draw_profile, results, spec, ratios, look)
        return
    divide, drawing = (heat_panels, draw_heatmap) if spec.kind == "heatmap" else (make_panels, draw)
    panels, size = divide(results, spec), max(_AXES_ON_A_PAGE // len(spec.ys), 4)
    for page, first in enumerate(range(0, len(panels), size), 1):
        name = spec.name if page == 1 else f"{spec.name}.page{page}"
        yield name, partial(drawing, results, spec, panels[first : first + size], look)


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
