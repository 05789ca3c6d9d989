"""The report: one HTML page with everything inside it."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from mcbench import __version__
from mcbench.progress import Progress
from mcbench.report.figures.look import USUAL
from mcbench.report.figures.write import Drawing, write_figure, write_figures
from mcbench.report.papers.figure import draw_answer
from mcbench.report.papers.gallery import paper_figures
from mcbench.report.papers.published import papers
from mcbench.report.papers.verdicts import Assessment, count
from mcbench.report.results.experiment import Results
from mcbench.report.results.folders import run_names, side_by_side
from mcbench.report.tables.render import cells_of
from mcbench.report.tables.scores import SUBOPTIMALITY, score
from mcbench.report.tables.table import Table

# A wider table goes on below, so that it fits a printed page.
_MAX_COLUMNS = 6


@dataclass(frozen=True)
class Picture:
    name: str
    source: str
    points: float  # its width


def render_page(runs: Sequence[Results], *, compare: bool = False) -> str:
    shown = [side_by_side(runs)] if compare else runs
    names = [run.name for run in runs]
    if len(set(names)) < len(names):
        places = run_names([run.folder for run in runs])
        names = [f"{name} ({place})" for name, place in zip(names, places, strict=True)]
    named = list(zip(names, runs, strict=True))
    assessment = Assessment(runs)
    found = [(name, verdict) for name, run in named for verdict in assessment.verdicts(run.name, run)]
    verdicts = [verdict for _, verdict in found]
    templates = Environment(
        loader=PackageLoader("mcbench.report", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    templates.filters["yaml"] = lambda data: yaml.safe_dump(
        data, sort_keys=False, allow_unicode=True, default_flow_style=None
    )
    templates.filters["brief"] = _brief
    templates.filters["picture"] = lambda answer: _picture(answer.name, partial(draw_answer, answer))
    drawings = list(paper_figures({run.name: run for run in runs if run.is_stored}, USUAL))
    gallery, experiments = [], []
    with Progress("writing the report", len(drawings) + len(shown), "part") as progress:
        for name, drawing in drawings:
            gallery.append(_picture(name, drawing))
            progress.update()
        for name, results in zip([" and ".join(names)] if compare else names, shown, strict=True):
            tables = [_table(block.table()) for block in score(results, SUBOPTIMALITY)]
            experiments.append({"name": name, "results": results, "tables": tables, "pictures": _pictures(results)})
            progress.update()
    return templates.get_template("page.html").render(
        version=__version__,
        verdicts=found,
        count=count(verdicts),
        answers=assessment.answers(verdicts),
        runs=named,
        gallery=gallery,
        experiments=experiments,
    )


def _brief(part: Any, shared: dict[str, Any] | None = None) -> Any:
    """A config without its empty settings, or those that a solver merely inherits."""
    if isinstance(part, list):
        return [_brief(item, shared) for item in part]
    if not isinstance(part, dict):
        return part
    own = {key: value for key, value in part.items() if value not in (None, [], {}, (shared or {}).get(key))}
    return {key: _brief(value, part if key == "solvers" else None) for key, value in own.items()}


def _table(table: Table) -> dict[str, object]:
    lines = cells_of(table, escape, Markup("<b>{}</b>").format)
    starts = range(1, max(len(lines[0]), 2), _MAX_COLUMNS)
    return {
        "heading": table.title,
        "parts": [[[line[0], *line[start : start + _MAX_COLUMNS]] for line in lines] for start in starts],
        "messages": [*table.messages, " ".join(table.explained())],
    }


def _is_of_a_paper(config: str) -> bool:
    """Then the paper's own figures stand for the config's."""
    return any(config in spec.configs for paper in papers().values() for spec in paper.drawn)


def _pictures(results: Results) -> list[Picture]:
    if results.is_stored and _is_of_a_paper(results.name):
        return []
    with TemporaryDirectory() as folder:
        return list(map(_embedded, write_figures(results, Path(folder), ["svg"])))


def _picture(name: str, drawing: Drawing) -> Picture:
    with TemporaryDirectory() as folder:
        return replace(_embedded(*write_figure(drawing, [Path(folder, "figure.svg")])), name=name)


def _embedded(path: Path) -> Picture:
    """As an image, so that no text in it is markup in the page."""
    svg = path.read_bytes()
    width = float(re.findall(rb'width="([\d.]+)pt"', svg)[0])
    return Picture(path.stem, f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}", width)
