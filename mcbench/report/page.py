"""The report: one HTML page with everything inside it."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from mcbench import __version__
from mcbench.report.figures.write import write_figures
from mcbench.report.papers.verdicts import count, verdicts
from mcbench.report.results.experiment import Results
from mcbench.report.results.folders import run_names, side_by_side
from mcbench.report.tables.render import SUBOPTIMALITY, cells_of, heading
from mcbench.report.tables.scores import Block, score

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
    found = [(name, verdict) for name, run in named for verdict in verdicts(run.name, run)]
    templates = Environment(
        loader=PackageLoader("mcbench.report", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    templates.filters["yaml"] = lambda data: yaml.safe_dump(
        data, sort_keys=False, allow_unicode=True, default_flow_style=None
    )
    templates.filters["brief"] = _brief
    return templates.get_template("page.html").render(
        version=__version__,
        verdicts=found,
        count=count(verdict for _, verdict in found),
        runs=named,
        experiments=[
            {
                "name": " and ".join(names) if compare else name,
                "results": results,
                "tables": [_table(block) for block in score(results, SUBOPTIMALITY)],
                "pictures": _pictures(results),
            }
            for name, results in zip(names, shown, strict=False)
        ],
    )


def _brief(part: Any, shared: dict[str, Any] | None = None) -> Any:
    """A config without its empty settings, or those that a solver merely inherits."""
    if isinstance(part, list):
        return [_brief(item, shared) for item in part]
    if not isinstance(part, dict):
        return part
    own = {key: value for key, value in part.items() if value not in (None, [], {}, (shared or {}).get(key))}
    return {key: _brief(value, part if key == "solvers" else None) for key, value in own.items()}


def _table(block: Block) -> dict[str, object]:
    lines = cells_of(block, escape, Markup("<b>{}</b>").format)
    starts = range(1, max(len(lines[0]), 2), _MAX_COLUMNS)
    return {
        "heading": heading(block),
        "parts": [[[line[0], *line[start : start + _MAX_COLUMNS]] for line in lines] for start in starts],
        "messages": [f"{row.solver}: {row.message}" for row in block.rows if row.message],
    }


def _pictures(results: Results) -> list[Picture]:
    """As images, so that no text in one is markup in the page."""
    if results.manifest.get("final_solves_only"):
        return []
    pictures = []
    with TemporaryDirectory() as folder:
        for path in write_figures(results, Path(folder), ["svg"]):
            svg = path.read_bytes()
            width = float(re.findall(rb'width="([\d.]+)pt"', svg)[0])
            pictures.append(Picture(path.stem, f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}", width))
    return pictures
