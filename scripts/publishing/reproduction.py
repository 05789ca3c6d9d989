"""docs/reproduction.md and the README's answers, from the reference results and the published values."""

import json
import re
import textwrap
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from mcbench.report.papers.findings import shipped_experiment, spelled
from mcbench.report.papers.published import Paper, papers, published_files
from mcbench.report.papers.verdicts import Answer, Assessment, Verdict, count
from mcbench.report.results.experiment import Results, load
from mcbench.report.tables.render import markdown_table, markdown_text

FIGURES = "claims"  # the folder beside the page
_OPENING = """# Do the papers hold?

<!-- scripts/reference.py writes this page. Edit configs/published/ instead. -->

Each verdict is worked out from the runs in `results/reference/`, by [one rule](published.md). All methods share one set
of kernels, and each ran on one thread of an AMD EPYC. The [gallery](gallery.md) has the papers' figures, and
`mcbench report results/reference` writes a page that lists every cell of their tables.

Words in brackets give [the limits](published.md#what-a-verdict-rests-on) of the runs behind a sentence. A verdict is
*provisional* if any of its comparisons has fewer than three repeats, or a time that was not taken fairly."""
_PROFILE = f"""## The nuclear-norm solvers, side by side

![A performance profile]({FIGURES}/profile.svg)

A performance profile (Dolan and Moré, 2002), from `mcbench run profile`: the share of problems that each solver ends
within a factor of the fastest's time. Each is solved once, under the square loss, with a limit of 10 s."""

_RUNS = """`mcbench run NAME` repeats a run, or an experiment named in brackets.
Where a stored run is shorter than its config, its `manifest.json` has the options."""


class Reproduction:
    def __init__(self, reference: Path) -> None:
        self.runs = {path.parent.name: load(path.parent) for path in sorted(reference.glob("*/manifest.json"))}
        assessment = Assessment(list(self.runs.values()))
        self.verdicts = [
            found
            for name in published_files()
            for found in assessment.verdicts(name, self.runs.get(name))
            if found.paper in papers().values()
        ]
        self.answers = assessment.answers(self.verdicts)

    def readme(self, text: str) -> str:
        rows = [
            [paper.title, one.claim.says, f"**{one.verdict}**"] for paper, answers in self.answers for one in answers
        ]
        table = markdown_table(["Paper", "Its claim", "Verdict"], *rows)
        return filled_in(text, "verdicts", table)

    def page(self) -> str:
        parts = [_OPENING]
        for paper, answers in self.answers:
            parts += [f"## {paper.title}", paragraph(f"{paper.source}.")]
            parts += [part for answer in answers for part in _answer(answer)]
        run = [verdict for verdict in self.verdicts if not verdict.published.needs_data]
        unexplained = sum(verdict.is_unexplained for verdict in self.verdicts)
        counts = f"{count(run)} Unexplained: {unexplained}. These counts leave out what needs data that is not here."
        parts += [_PROFILE, "## Every table and figure", paragraph(counts)]
        for paper, _ in self.answers:
            parts += [f"### {paper.title}'s", *_overview(paper, [one for one in self.verdicts if one.paper == paper])]
        parts += ["## Differences and their causes", _RUNS]
        for name, own in groupby(self.verdicts, lambda verdict: verdict.config):
            if name in self.runs:
                parts += [f"### {name}", *_details(list(own), self.runs[name])]
        return "\n\n".join(parts) + "\n"


def filled_in(text: str, name: str, content: str) -> str:
    """With the content between the comments that open and close the name."""
    return re.sub(rf"(?s)(?<=<!-- {name} -->).*?(?=<!-- /{name} -->)", lambda _: f"\n{content}\n", text)


def _answer(answer: Answer) -> Iterator[str]:
    claim = answer.claim
    yield f"### {claim.says}: {answer.verdict}"
    yield paragraph(f"From {claim.source}. {answer.evidence}")
    if answer.findings:
        yield f"![The evidence]({FIGURES}/{answer.name}.svg)"


def _overview(paper: Paper, found: list[Verdict]) -> Iterator[str]:
    rows: dict[str, list[str]] = {}
    absent: dict[str, dict[str, None]] = {}
    for verdict in sorted(found, key=lambda verdict: _order(verdict.item.name)):
        name, link = verdict.item.name, f"[{verdict.config}](#{verdict.config})"
        if data := verdict.published.needs_data:
            absent.setdefault(f"{data} (`{verdict.config}`)", {})[name.partition(" (")[0]] = None
            continue
        row = rows.setdefault(name, [name, verdict.item.about, "", "", link])
        label = f"{verdict.label}, unexplained" if verdict.is_unexplained else verdict.label
        tally = "" if verdict.label in ("reproduced", "not run") else verdict.tally
        details = "; ".join(filter(None, [tally, str(verdict.basis)]))
        row[2 if verdict.aspect == "values" else 3] = f"{label} ({details})" if details else label
    yield markdown_table(["Item", "Shows", "Values", "Speed", "Config"], *rows.values())
    if absent:
        needs = [f"{data}, for {' and '.join(names)}" for data, names in absent.items()]
        yield paragraph(f"Data that is not here: {'; '.join(needs)}.")
    if paper.without_results:
        yield paragraph(f"No result to check: {', '.join(paper.without_results)}.")


def _order(name: str) -> tuple[int, int, str]:
    kind, number = re.findall(r"(\w+) (\d+)", name)[0]
    return ["Table", "Figure", "Section"].index(kind), int(number), name


def _details(found: list[Verdict], results: Results) -> Iterator[str]:
    published = found[0].published
    missing = published.missing and f"**Not run:** {published.missing}"
    yield paragraph(" ".join(filter(None, [published.protocol, *_extent(results), missing])) or "As in the paper.")
    for verdict in found:
        if misses := verdict.differences:
            first = misses[0]
            against = f"published: {first.published}" if first.published[:1].isdigit() else f"agrees: {first.allowed}"
            example = markdown_text(f"{first.what.replace('_', ' ')}: {first.span} ({against})")
            more = f", and {len(misses) - 1} more" if len(misses) > 1 else ""
            yield paragraph(f"- **{verdict.item.name}, {verdict.aspect}.** *{example}{more}.* {verdict.cause}")


def _extent(results: Results) -> Iterator[str]:
    """How much of the shipped config is stored, and what the rest would cost at the pace of that."""
    finals = results.finals
    seconds = finals["path_seconds"].fillna(0) + finals["seconds"].where(finals["phase"] == "race", 0)
    jobs = dict(iter(seconds.groupby([finals[key] for key in (*results.swept, "solver")])))
    shipped, counts, wanted, rest = shipped_experiment(results.name), set(), 0, 0.0
    for point in shipped.points:
        wanted = max(wanted, point.config.repeats)
        for entry in point.config.solvers:
            own = jobs.get((*(spelled(point.swept)[key] for key in results.swept), entry.label))
            if own is not None and len(own) < point.config.repeats:
                counts.add(len(own))
                rest += own.mean() * (point.config.repeats - len(own))
    if counts:
        stored = " to ".join(map(str, sorted({min(counts), max(counts)})))
        yield f"Repeats: {stored} of {wanted}; the rest would take {_span(rest)} of one core."
    extends = ['"extend": true' in json.dumps(config) for config in (results.manifest["config"], shipped.resolved)]
    if extends == [False, True]:
        yield "Stored without `lambdas.extend`."


def _span(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(text, 120, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False)
