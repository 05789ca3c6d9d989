"""Putting the report together."""

import base64
import hashlib
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from plotly.offline import get_plotlyjs

from mcbench import __version__
from mcbench.files import slug
from mcbench.progress import Progress
from mcbench.report.figures.look import USUAL
from mcbench.report.figures.write import drawings_of
from mcbench.report.page.figures import LiveChart, Picture, figures_of, picture
from mcbench.report.page.tables import PageTable, summary_table
from mcbench.report.papers.figure import draw_answer
from mcbench.report.papers.gallery import paper_figures
from mcbench.report.papers.published import papers
from mcbench.report.papers.verdicts import Assessment, count
from mcbench.report.results.experiment import Results
from mcbench.report.results.folders import run_names, side_by_side
from mcbench.report.suite.standings import standings
from mcbench.report.tables.scores import SUBOPTIMALITY, score

HERE = Path(__file__).parent
_MANY_RUNS = 10  # from here on, other processes are worth their start


@dataclass(frozen=True)
class Section:
    """All that is shown of one experiment."""

    tables: list[PageTable]
    figures: list[Picture | LiveChart]
    is_in_gallery: bool  # then it has no figures of its own


def render_page(runs: Sequence[Results], *, compare: bool = False) -> str:
    names = [run.name for run in runs]
    if len(set(names)) < len(names):
        places = run_names([run.folder for run in runs])
        names = [f"{name} ({place})" for name, place in zip(names, places, strict=True)]
    runs = list(map(_compacted, runs))
    named = dict(zip(names, runs, strict=True))
    shown = {" and ".join(names): side_by_side(runs)} if compare else named
    parts: list[Callable[[], Any]] = [partial(_assessed, named), partial(_gallery, runs)]
    parts += [partial(_section, run) for run in shown.values()]
    assessed, gallery, *sections = _worked_out(parts, in_parallel=len(runs) >= _MANY_RUNS)

    boards = {name: found for name, run in named.items() if (found := standings(run))}
    figures = [*gallery, *(figure for section in sections for figure in section.figures)]
    return _template().render(
        assessed,
        version=__version__,
        runs=named,
        experiments=list(zip(shown, shown.values(), sections, strict=True)),
        addresses=_addresses(list(shown)),
        compare=compare,
        boards=[(name, board, PageTable.of(board.table(), board.records())) for name, board in boards.items()],
        summary=summary_table([run for name, run in named.items() if not run.is_stored and name not in boards]),
        gallery=gallery,
        plotly=get_plotlyjs() if any(isinstance(figure, LiveChart) for figure in figures) else "",
        scripts=[(HERE / name).read_text(encoding="utf-8") for name in ("tables.js", "charts.js", "views.js")],
    )


def _compacted(run: Results) -> Results:
    """Its rows are picked thousands of times, and pandas picks each column of strings by itself, unlike objects."""
    texts = run.summary.select_dtypes(exclude=["number", "bool"])
    return replace(run, summary=run.summary.astype(dict.fromkeys(texts, object)).copy())


def _worked_out(parts: Sequence[Callable[[], Any]], in_parallel: bool) -> list[Any]:
    pool = ProcessPoolExecutor(min(os.cpu_count() or 1, 8)) if in_parallel else ThreadPoolExecutor(1)
    with pool:
        futures = [pool.submit(part) for part in parts]
        try:
            with Progress("writing the report", len(parts), "part") as progress:
                for future in as_completed(futures):
                    future.result()
                    progress.update()
        finally:
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in futures]


def _assessed(runs: dict[str, Results]) -> dict[str, Any]:
    """What the runs say of the papers."""
    assessment = Assessment(list(runs.values()))
    found = [(name, verdict) for name, run in runs.items() for verdict in assessment.verdicts(run.name, run)]
    verdicts = [verdict for _, verdict in found]
    answers = assessment.answers(verdicts)
    drawn = [answer for _, own in answers for answer in own if answer.findings]
    pictures = {answer.name: picture(answer.name, partial(draw_answer, answer)) for answer in drawn}
    return {"verdicts": found, "count": count(verdicts), "answers": answers, "claim_pictures": pictures}


def _gallery(runs: Sequence[Results]) -> list[Picture | LiveChart]:
    return figures_of(paper_figures({run.name: run for run in runs if run.is_stored}, USUAL))


def _section(results: Results) -> Section:
    tables = [PageTable.of(block.table(), list(block.records())) for block in score(results, SUBOPTIMALITY)]
    is_in_gallery = results.is_stored and _is_of_a_paper(results.name)
    return Section(tables, [] if is_in_gallery else figures_of(drawings_of(results, USUAL)), is_in_gallery)


def _addresses(names: list[str]) -> dict[str, str]:
    """By name, so that one stays the same when other runs join the report."""
    addresses: dict[str, str] = {}
    for name in names:
        address = f"run-{slug(name)}"
        addresses[name] = f"{address}-{len(addresses)}" if address in addresses.values() else address
    return addresses


def _digest(script: str) -> str:
    """The page lets only the scripts with these digests run."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()


def _template() -> Template:
    templates = Environment(loader=FileSystemLoader(HERE), autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.filters["yaml"] = partial(yaml.safe_dump, sort_keys=False, allow_unicode=True, default_flow_style=None)
    templates.filters["brief"] = _brief
    templates.filters["digest"] = _digest
    return templates.get_template("page.html")


def _brief(part: Any, shared: dict[str, Any] | None = None) -> Any:
    """A config without its empty settings, or those that a solver merely inherits."""
    if isinstance(part, list):
        return [_brief(item, shared) for item in part]
    if not isinstance(part, dict):
        return part
    own = {key: value for key, value in part.items() if value not in (None, [], {}, (shared or {}).get(key))}
    return {key: _brief(value, part if key == "solvers" else None) for key, value in own.items()}


def _is_of_a_paper(config: str) -> bool:
    """Then the paper's own figures stand for the config's."""
    return any(config in spec.configs for paper in papers().values() for spec in paper.drawn)
