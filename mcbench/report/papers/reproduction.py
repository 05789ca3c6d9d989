"""docs/reproduction.md, from the reference results and the published values."""

import re
import shlex
import textwrap
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from mcbench.report.papers.published import Paper, papers, published_files
from mcbench.report.papers.verdicts import Verdict, count, shipped_experiment, verdicts
from mcbench.report.results.experiment import Results, load
from mcbench.report.tables.render import markdown_table, markdown_text

_MAX_MISSES = 8
_COUNT = re.compile(r"(?<=<!-- verdicts -->).*?(?=<!-- /verdicts -->)", re.DOTALL)


class Reproduction:
    def __init__(self, reference: Path) -> None:
        stored = [name for name in published_files() if (reference / name / "manifest.json").exists()]
        self._results = {name: load(reference / name) for name in stored}
        self.verdicts = [verdict for name in published_files() for verdict in verdicts(name, self._results.get(name))]

    def count(self) -> str:
        return f"Of {len(self.verdicts)} tables, figures and parts of them in the five papers: {count(self.verdicts)}."

    def readme(self, text: str) -> str:
        return _COUNT.sub(self.count(), text)

    def page(self) -> str:
        machines = {
            f"{run.manifest['environment']['cpu']}, threads: {run.manifest['environment']['threads']}"
            for run in self._results.values()
        }
        parts = [
            "# Do the papers hold?",
            "<!-- scripts/reference.py writes this page. Edit configs/published/ instead. -->",
            _wrapped(self.count()),
            _wrapped(
                "One cell or claim outside its tolerance makes a row `differs`, and one without a measurement keeps "
                "it from `reproduced`, so read the counts beside each verdict. [Published values](published.md) gives "
                "the tolerances. Each command runs at the paper's full size; its link leads to the protocol, to the "
                "run that is stored in `results/reference/`, and to what differs. Most of those runs have fewer "
                "repeats than the paper. Each job had one core of a shared machine "
                f"({'; '.join(sorted(machines))}), often with a second job on the other, so times are rough. "
                "`mcbench report results/reference --out report.html` lists every cell."
            ),
        ]
        for paper in papers().values():
            own = [verdict for verdict in self.verdicts if verdict.paper == paper]
            parts += [f"## {paper.title}", _wrapped(f"{paper.source}."), _overview(paper, own)]
        parts.append("## Protocols and differences")
        for name, found in groupby(self.verdicts, lambda verdict: verdict.config):
            parts += _details(name, list(found), self._results.get(name))
        return "\n\n".join(parts) + "\n"


def _overview(paper: Paper, found: list[Verdict]) -> str:
    rows = [[name, about, "no result to check", "", ""] for name, about in paper.without_results.items()]
    for verdict in found:
        outcome = verdict.outcome if verdict.outcome == "not run" else f"**{verdict.outcome}**"
        command = f"[`mcbench run {verdict.config}`](#{verdict.config})"
        rows.append([verdict.item.name, verdict.item.about, outcome, verdict.tally, command])

    def order(row: list[str]) -> tuple[int, int]:
        kind, number = re.findall(r"(\w+) (\d+)", row[0])[0]
        return ["Table", "Figure", "Section"].index(kind), int(number)

    return markdown_table(["Item", "Shows", "Verdict", "Cells and claims", "Command"], *sorted(rows, key=order))


def _details(name: str, found: list[Verdict], results: Results | None) -> Iterator[str]:
    published = found[0].published
    yield f"### {name}"
    if published.protocol:
        yield _wrapped(f"Protocol: {published.protocol}")
    if results is not None and (shipped := shipped_experiment(name)):
        repeats = results.finals.groupby([*results.swept, "solver"])["repeat"].nunique()
        ran = " to ".join(map(str, sorted({repeats.min(), repeats.max()})))
        full = str(shipped.points[0].config.repeats)
        yield "The stored run:" if ran == full else f"The stored run, with {ran} of the config's {full} repeats:"
        options = [word for text in results.manifest["config"].get("overrides", []) for word in ("--set", text)]
        yield f"    {shlex.join(['mcbench', 'run', name, *options])}"
    if any(verdict.lacks for verdict in found) and (published.missing or results is None):
        yield _wrapped(f"**Missing.** {published.missing or 'No run is stored.'}")
    for verdict in found:
        item, misses = verdict.item, verdict.differences
        title = f"{verdict.paper.title}'s {item.name}"
        if misses:
            yield _wrapped(f"**{title} differs.** {item.reason or 'The cause is not known.'}")
            cells = [[miss.what.replace("_", " "), miss.published, miss.allowed, miss.measured] for miss in misses]
            rows = [list(map(markdown_text, row)) for row in cells[:_MAX_MISSES]]
            rows += [[f"and {len(misses) - _MAX_MISSES} more", "", "", ""]] * (len(misses) > _MAX_MISSES)
            yield markdown_table(["Cell or claim", "Published", "Agrees", "Measured"], *rows)
        if verdict.lacks and (item.missing or (results is not None and not published.missing)):
            yield _wrapped(f"{title} has not run in full: {item.missing or verdict.lacks + '.'}")


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 120, break_on_hyphens=False, break_long_words=False)
