"""docs/reproduction.md and the README's answers, from the reference results and the published values."""

import re
import shlex
import textwrap
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from mcbench.report.papers.findings import shipped_experiment, spelled
from mcbench.report.papers.published import Paper, published_files
from mcbench.report.papers.reference import overrides_of
from mcbench.report.papers.verdicts import Answer, Assessment, Verdict, count
from mcbench.report.results.experiment import Results, load
from mcbench.report.tables.render import markdown_table, markdown_text

FIGURES = "claims"  # the folder beside the page
_MAX_MISSES = 3
_ANSWERS = re.compile(r"(?<=<!-- verdicts -->).*?(?=<!-- /verdicts -->)", re.DOTALL)
_OPENING = """# Do the papers hold?

<!-- scripts/reference.py writes this page. Edit configs/published/ instead. -->

Each verdict is worked out from the runs in `results/reference/`, by [one rule](published.md). Every
time is from one thread of an AMD EPYC, with all methods on the same kernels.
`mcbench report results/reference --out report.html` lists every cell."""
_PROFILE = f"""## The nuclear-norm solvers, side by side

![A performance profile]({FIGURES}/profile.svg)

A performance profile (Dolan and Moré, 2002) of [`mcbench run profile`](#profile): the share of its real and generated
problems that each solver brings to within 1e-4 of the certified optimum, within a factor of the fastest's time."""


class Reproduction:
    def __init__(self, reference: Path) -> None:
        self.runs = {path.parent.name: load(path.parent) for path in sorted(reference.glob("*/manifest.json"))}
        assessment = Assessment(list(self.runs.values()))
        self.verdicts = [
            found for name in published_files() for found in assessment.verdicts(name, self.runs.get(name))
        ]
        self.answers = assessment.answers(self.verdicts)

    def readme(self, text: str) -> str:
        lines = [
            f"\n  - *{paper.title}.* " + " ".join(f"{one.claim.says}: **{one.verdict}**." for one in answers)
            for paper, answers in self.answers
        ]
        return _ANSWERS.sub(lambda _: "".join(lines) + "\n  ", text)

    def page(self) -> str:
        parts = [_OPENING]
        for paper, answers in self.answers:
            parts += [f"## {paper.title}", _wrapped(f"{paper.source}.")]
            parts += [part for answer in answers for part in _answer(answer)]
        unexplained = sum(verdict.is_unexplained for verdict in self.verdicts)
        counts = f"{count(self.verdicts)} Unexplained: {unexplained}. A config's link leads to what differs, and why."
        parts += [*[_PROFILE] * ("profile" in self.runs), "## Every table and figure", _wrapped(counts)]
        for paper, _ in self.answers:
            parts += [f"### {paper.title}'s", _overview(paper, [one for one in self.verdicts if one.paper == paper])]
        parts.append("## Runs, differences and causes")
        by_config = {name: list(own) for name, own in groupby(self.verdicts, lambda verdict: verdict.config)}
        for name in sorted(by_config.keys() | self.runs.keys()):
            parts += [f"### {name}", *_details(by_config.get(name, []), self.runs.get(name))]
        return "\n\n".join(parts) + "\n"


def _answer(answer: Answer) -> Iterator[str]:
    claim = answer.claim
    yield f"### {claim.says}: {answer.verdict}"
    yield _wrapped(f"From {claim.source}. {answer.evidence}")
    if answer.findings:
        yield f"![The evidence]({FIGURES}/{answer.name}.svg)"


def _overview(paper: Paper, found: list[Verdict]) -> str:
    rows = {name: [name, about, "no result to check", "", ""] for name, about in paper.without_results.items()}
    for verdict in found:
        name, link = verdict.item.name, f"[{verdict.config}](#{verdict.config})"
        row = rows.setdefault(name, [name, verdict.item.about, "", "", link])
        if verdict.outcome == "not run":
            cell = "no data here" if verdict.published.needs_data else "not run"
        else:
            cell = f"**{verdict.label}{', unexplained' * verdict.is_unexplained}** ({verdict.tally})"
        row[2 if verdict.aspect == "values" else 3] = cell

    def order(row: list[str]) -> tuple[int, int, str]:
        kind, number = re.findall(r"(\w+) (\d+)", row[0])[0]
        return ["Table", "Figure", "Section"].index(kind), int(number), row[0]

    return markdown_table(["Item", "Shows", "Values", "Speed", "Config"], *sorted(rows.values(), key=order))


def _details(found: list[Verdict], results: Results | None) -> Iterator[str]:
    published = found[0].published if found else None
    if text := published.protocol if published else results and results.manifest["config"]["description"]:
        yield _wrapped(text)
    if results:
        commands = [["mcbench", "run", results.name, *_options(own)] for own in overrides_of(results)]
        yield "\n".join(f"    {shlex.join(command)}" for command in commands)
        yield _wrapped(_extent(results))
    if published and (published.needs_data or published.missing):
        yield _wrapped(f"**Not run.** {published.missing or f'It needs {published.needs_data}.'}")
    for verdict in found:
        if misses := verdict.differences:
            yield _wrapped(f"**{verdict.paper.title}'s {verdict.item.name}, {verdict.aspect}.** {verdict.cause}")
            cells = [[miss.what.replace("_", " "), miss.published, str(miss.allowed), miss.measured] for miss in misses]
            rows = [list(map(markdown_text, row)) for row in cells[:_MAX_MISSES]]
            rows += [[f"and {len(misses) - _MAX_MISSES} more", "", "", ""]] * (len(misses) > _MAX_MISSES)
            yield markdown_table(["Cell or claim", "Published", "Agrees", "Measured"], *rows)


def _options(overrides: list[str]) -> list[str]:
    return [word for text in overrides for word in ("--set", text)]


def _extent(results: Results) -> str:
    """How much of the shipped config is stored, and what the rest would cost at the pace of that."""
    finals = results.finals
    seconds = finals["path_seconds"].fillna(0) + finals["seconds"].where(finals["phase"] == "race", 0)
    jobs = dict(iter(seconds.groupby([finals[key] for key in (*results.swept, "solver")])))
    counts, wanted, absent, rest = set(), 0, 0, 0.0
    for point in shipped_experiment(results.name).points:
        wanted = max(wanted, point.config.repeats)
        for entry in point.config.solvers:
            own = jobs.get((*(spelled(point.swept)[key] for key in results.swept), entry.label))
            if own is None:
                absent += 1
            elif len(own) < point.config.repeats:
                counts.add(len(own))
                rest += own.mean() * (point.config.repeats - len(own))
    told = f"Solving took {_span(seconds.sum())}."
    if counts:
        stored = " to ".join(map(str, sorted({min(counts), max(counts)})))
        told += f" **Short:** {stored} of {wanted} repeats; the others would take about {_span(rest)}."
    return told + f" Pairs of a solver and a setting with no run: {absent}." * bool(absent)


def _span(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 120, break_on_hyphens=False, break_long_words=False)
