"""What some runs say of the papers: an answer to each central claim, and a verdict on each table and figure."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import get_args

from mcbench.report.papers.findings import Finding, Judge
from mcbench.report.papers.measures import Basis
from mcbench.report.papers.published import (
    Cause,
    CentralClaim,
    Evidence,
    Item,
    Paper,
    Published,
    paper_named,
    papers,
    published_files,
    read_published,
)
from mcbench.report.papers.tolerance import Aspect, is_time
from mcbench.report.results.experiment import Results

NEEDS_DATA = "needs data that is not here"


@dataclass(frozen=True)
class Answer:
    """To one of a paper's central claims."""

    name: str
    claim: CentralClaim
    verdict: str
    findings: list[Finding]  # those of `only_if` come last
    evidence: str
    device: str = ""  # of any times


@dataclass(frozen=True)
class Verdict:
    """On the values, or on the speed, of a table or figure."""

    config: str
    published: Published
    item: Item
    aspect: Aspect
    findings: list[Finding]
    shown: list[Finding]  # the experiments behind the cause of a difference

    @property
    def paper(self) -> Paper:
        return paper_named(self.item.paper or self.published.paper)

    @property
    def differences(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.differs]

    @property
    def outcome(self) -> str:
        if self.differences:
            return "same order" if all(finding.keeps_order for finding in self.differences) else "differs"
        return "reproduced" if any(finding.ran for finding in self.findings) else "not run"

    @property
    def label(self) -> str:
        return f"{self.outcome}, partly run" if self.lacks and self.outcome != "not run" else self.outcome

    @property
    def basis(self) -> Basis:
        return Basis.joined(finding.basis for finding in self.findings)

    @property
    def tally(self) -> str:
        counts = Counter(finding.outcome for finding in self.findings)
        words = {"agrees": "agree", "differs": "differ", "not run": "not run"}
        return ", ".join(f"{counts[outcome]} {word}" for outcome, word in words.items() if counts[outcome])

    @property
    def lacks(self) -> str:
        """What is missing, and for which solvers."""
        solvers: dict[str, dict[str, None]] = {}
        for trial in (trial for finding in self.findings for trial in finding.trials if trial.holds is None):
            solvers.setdefault(trial.found.lack, {}).update(dict.fromkeys(filter(None, [trial.found.solver])))
        return "; ".join(f"{lack} ({', '.join(names)})".removesuffix(" ()") for lack, names in solvers.items())

    @property
    def is_unexplained(self) -> bool:
        return bool(self.differences) and {finding.outcome for finding in self.shown} != {"agrees"}

    @property
    def cause(self) -> str:
        cause = self.item.why.get(self.aspect) or Cause(says="")
        configs = ", ".join(dict.fromkeys(evidence.config for evidence in cause.shown_by))
        if {finding.outcome for finding in self.shown} - {"agrees"} == {"not run"}:
            parts = [cause.says, f"To test that, run {configs} too."]
        else:
            opening = "Unexplained." if self.is_unexplained else ""
            parts = [opening, cause.says, told(self.shown), configs and f"({configs})"]
        return " ".join(filter(None, parts)) if self.differences else ""

    @property
    def explanation(self) -> str:
        """Causes were found for the reference results, and another run may differ for another."""
        limits = str(self.basis)
        cause = self.cause and f"In the reference results: {self.cause}"
        return " ".join(
            filter(None, [cause, self.lacks and f"Not run: {self.lacks}.", limits and f"Limits: {limits}."])
        )


class Assessment:
    """Where two runs are of one config, each gets its verdicts, and the last is the evidence."""

    def __init__(self, runs: Sequence[Results]) -> None:
        self._runs = {run.name: run for run in runs}
        self._judges: dict[str, Judge] = {}

    def verdicts(self, config: str, results: Results | None) -> list[Verdict]:
        """Empty if the config is no paper's."""
        if config not in published_files():
            return []
        published, judge, found = read_published(published_files()[config]), Judge(config, results), []
        for item in published.items:
            findings = judge.findings(item)
            for aspect in get_args(Aspect):
                if own := [finding for finding in findings if finding.aspect == aspect and finding.trials]:
                    shown = self._test(item.why[aspect].shown_by if aspect in item.why else ())
                    found.append(Verdict(config, published, item, aspect, own, shown))
        return found

    def answers(self, verdicts: Iterable[Verdict]) -> list[tuple[Paper, list[Answer]]]:
        """For each paper that the verdicts are about."""
        titles = {verdict.paper.title for verdict in verdicts}
        return [
            (paper, [self._answer(f"{key}-{name}", claim) for name, claim in paper.claims.items()])
            for key, paper in papers().items()
            if paper.title in titles
        ]

    def _test(self, evidence: Iterable[Evidence]) -> list[Finding]:
        findings = []
        for claim in evidence:
            if claim.config not in self._judges:
                self._judges[claim.config] = Judge(claim.config, self._runs.get(claim.config))
            findings.append(self._judges[claim.config].claim(claim))
        return findings

    def _answer(self, name: str, claim: CentralClaim) -> Answer:
        plain, conditional = self._test(claim.evidence), self._test(claim.only_if.evidence if claim.only_if else ())
        findings = plain + conditional if any(finding.differs for finding in plain) else plain
        absent = _absent_data(claim.evidence)
        unrun = {evidence.config for evidence, found in zip(claim.evidence, plain, strict=True) if not found.ran}
        if not any(finding.ran for finding in plain):
            needs = f"It needs {' and '.join(absent)}." if absent else f"Run {' and '.join(sorted(unrun))}."
            return Answer(name, claim, NEEDS_DATA if absent else "not run", [], needs)
        if not any(finding.differs for finding in plain):
            verdict = "holds in the part that ran" if unrun else "holds"
        elif claim.only_if and {finding.outcome for finding in conditional} - {"not run"} == {"agrees"}:
            verdict = f"holds only if {claim.only_if.says}"
        else:
            verdict = "does not hold"
        if all(finding.is_smallest_only for finding in findings if finding.ran):
            verdict += ", tested at the smallest size only"
        trials = [trial for finding in findings for trial in finding.trials]
        lacking = sum(trial.holds is None for trial in trials)
        too_short = sum(finding.too_short for finding in findings)
        gaps = {"were not measured": lacking, "were too quick to time": too_short}
        partly = [f"{count} of {len(trials) + too_short} comparisons {why}" for why, count in gaps.items() if count]
        basis = Basis.joined(finding.basis for finding in findings)
        verdict += " (provisional)" if basis.is_provisional else ""
        timed = [self._runs.get(found.config) for found in claim.evidence if is_time(found.column[0])]
        device = ", ".join(sorted({device for run in timed if run for device in run.finals["device"]}))
        measured = [finding for finding in findings if finding.span]
        evidence = " ".join([told(measured), *(f"{words}." for words in partly)])
        return Answer(name, claim, verdict, measured, evidence, device)


def _absent_data(evidence: Iterable[Evidence]) -> list[str]:
    files = [published_files()[claim.config] for claim in evidence if claim.config in published_files()]
    return sorted({read_published(file).needs_data for file in files} - {""})


def told(findings: Iterable[Finding]) -> str:
    """Each piece of evidence that ran, with its numbers and the limits of its runs."""
    sentences, before = [], ""
    for finding in (finding for finding in findings if finding.span):
        limits = str(finding.basis)
        note = limits and f" ({'the same limits' if limits == before else limits})"
        sentences.append(f"{finding.statement}{note}.")
        before = limits
    return " ".join(sentences)


def count(verdicts: Sequence[Verdict]) -> str:
    lines = []
    for aspect in get_args(Aspect):
        counts = Counter(verdict.outcome for verdict in verdicts if verdict.aspect == aspect)
        outcomes = [outcome for outcome in ("reproduced", "same order", "differs", "not run") if counts[outcome]]
        if outcomes:
            lines.append(f"{aspect.title()}: {', '.join(f'{counts[outcome]} {outcome}' for outcome in outcomes)}.")
    return " ".join(lines).replace("differs", "differ")
