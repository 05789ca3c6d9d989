"""Published against measured."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from statistics import fmean
from typing import Any, Literal, NamedTuple

from mcbench.config.experiment import Experiment, load_experiment, shipped_configs
from mcbench.datasets.sources.provenance import Standing
from mcbench.report.papers.measures import Measure, Measures
from mcbench.report.papers.published import (
    Claim,
    Item,
    Paper,
    Place,
    Places,
    Published,
    Table,
    papers,
    published_files,
    read_published,
)
from mcbench.report.papers.tolerance import Range, around, is_time, meaning, near_ratio
from mcbench.report.results.csv_file import canonical
from mcbench.report.results.experiment import Results, describe

Outcome = Literal["reproduced", "differs", "not run"]


@dataclass(frozen=True)
class Finding:
    """One cell or claim."""

    what: str
    published: str
    allowed: str
    measured: str
    outcome: Outcome
    lacks: tuple[tuple[str, str], ...]  # why a measurement is missing, and its solver


@dataclass(frozen=True)
class Verdict:
    config: str
    published: Published
    item: Item
    findings: list[Finding]

    @property
    def paper(self) -> Paper:
        return papers()[self.item.paper or self.published.paper]

    @property
    def outcome(self) -> Outcome:
        return _worst(finding.outcome for finding in self.findings)

    @property
    def tally(self) -> str:
        counts = Counter(finding.outcome for finding in self.findings)
        words: dict[Outcome, str] = {"reproduced": "agree", "differs": "differ", "not run": "not run"}
        return ", ".join(f"{counts[outcome]} {word}" for outcome, word in words.items() if counts[outcome])

    @property
    def differences(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.outcome == "differs"]

    @property
    def lacks(self) -> str:
        """What is missing, and for which solvers."""
        solvers: dict[str, dict[str, None]] = {}
        for lack, solver in (pair for finding in self.findings for pair in finding.lacks):
            solvers.setdefault(lack, {}).update(dict.fromkeys(filter(None, [solver])))
        return "; ".join(f"{lack} ({', '.join(names)})".removesuffix(" ()") for lack, names in solvers.items())

    @property
    def explanation(self) -> str:
        """The item's `reason` is about the reference results, and another run may differ for another."""
        known = f"In the reference results: {self.item.reason}" if self.item.reason else "The cause is not known."
        return " ".join([known] * bool(self.differences) + [f"Not run: {self.lacks}."] * bool(self.lacks))


def verdicts(config: str, results: Results | None) -> list[Verdict]:
    """One for each table and figure that the config stands for; none if it is no paper's."""
    if config not in published_files():
        return []
    published = read_published(published_files()[config])
    judge = _Judge(published, shipped_experiment(config), results)
    return [Verdict(config, published, item, judge.findings(item)) for item in published.items]


@cache
def shipped_experiment(config: str) -> Experiment | None:
    return load_experiment(shipped_configs()[config]) if config in shipped_configs() else None


def count(found: Iterable[Verdict]) -> str:
    counts = Counter(verdict.outcome for verdict in found)
    return f"{counts['reproduced']} reproduced, {counts['differs']} differ, {counts['not run']} not run in full"


def _worst(outcomes: Iterable[Outcome]) -> Outcome:
    return max(outcomes, key=["reproduced", "not run", "differs"].index, default="not run")


class _Trial(NamedTuple):
    """One of the comparisons that a claim stands for."""

    found: Measure
    outcome: Outcome
    where: str


def _told(trials: list[_Trial]) -> str:
    ran = [trial for trial in trials if trial.outcome != "not run"]
    if not ran:
        return trials[0].found.lack if trials else "no such job"
    values = sorted(trial.found.value for trial in ran if not trial.found.lack)
    told = " to ".join(dict.fromkeys(f"{value:.4g}" for value in values[:1] + values[-1:])) or "the rival timed out"
    misses = [trial.where for trial in ran if trial.outcome == "differs"]
    if len(trials) > 1:
        told += f"; holds in {len(ran) - len(misses)} of {len(ran)}"
    return told + (f", and not for {misses[0]}" if 0 < len(misses) < len(ran) else "")


class _Judge:
    def __init__(self, published: Published, shipped: Experiment | None, results: Results | None) -> None:
        self._generated = published.data == "generated"
        self._points = [_spelled(point.swept) for point in shipped.points] if shipped else [{}]
        self._bar = disqualification(published, shipped, results)
        self._measures = Measures(results) if results and not self._bar else None

    def findings(self, item: Item) -> list[Finding]:
        cells = [finding for table in item.tables for finding in self._cells(table)]
        return cells + [self._claim(claim) for claim in item.claims]

    def _measure(self, place: Place, column: str, divisor: Place | None) -> Measure:
        if self._measures is None:
            return Measure(lack=self._bar)
        top = self._measures.at(place, column)
        if divisor is None:
            return top
        bottom = self._measures.at(divisor, column)
        if top.lack or bottom.lack:
            return top if top.lack else bottom
        return Measure(_ratio(top.value, bottom.value))

    def _cells(self, table: Table) -> Iterator[Finding]:
        cells = table.cells()
        for place, column, value, spread in cells:
            what, divisor = f"{_described(place)}: {column}", None
            if is_time(column):
                divisor = place | (table.baseline or {})
                theirs = [cell.value for cell in cells if (cell.place, cell.column) == (divisor, column)]
                if divisor == place or not theirs:
                    continue
                what += f" over {_described(table.baseline or {})}'s"
                value, spread = value / theirs[0], None
            allowed = around(column, value, spread, self._generated)
            found = self._measure(place, column, divisor)
            published = f"{value:.4g}" + (f" ± {spread:.2g}" if spread else "")
            measured, lacks = found.lack or f"{found.value:.4g}", _lacks([found])
            yield Finding(what, published, str(allowed), measured, _outcome(found, allowed), lacks)

    def _claim(self, claim: Claim) -> Finding:
        allowed = self._allowed(claim, claim.column[0])
        trials = [self._trial(claim, column, *pair) for column, pair in product(claim.column, self._pairs(claim))]
        lacks = _lacks(trial.found for trial in trials if trial.outcome == "not run")
        if claim.on_average and lacks:
            trials = [trial for trial in trials if trial.found.lack]
        elif claim.on_average:
            mean = Measure(fmean(trial.found.value for trial in trials))
            trials = [_Trial(mean, _outcome(mean, allowed), "")]
        published = "" if isinstance(claim.is_, tuple) else str(claim.is_)
        outcome = _worst(trial.outcome for trial in trials)
        return Finding(claim.says, published, "ratio " * bool(claim.than) + str(allowed), _told(trials), outcome, lacks)

    def _trial(self, claim: Claim, column: str, place: Place, rival: Place | None) -> _Trial:
        found, allowed = self._measure(place, column, rival), self._allowed(claim, column)
        beaten = found.lack and rival and self._beats_a_timeout(place, column, rival, allowed)
        against = {key: value for key, value in (rival or {}).items() if place.get(key) != value}
        where = " against ".join(_described(side) for side in (place, against) if side)
        return _Trial(found, "reproduced" if beaten else _outcome(found, allowed), where)

    def _beats_a_timeout(self, place: Place, column: str, rival: Place, allowed: Range) -> bool:
        """A rival that met its time limit would only have taken longer."""
        if self._measures is None or not is_time(column) or allowed.low > 0:
            return False
        ours, theirs = self._measures.at(place, column), self._measures.at(rival, column)
        return theirs.at_least > 0 and allowed.holds(ours.value / theirs.at_least)

    def _allowed(self, claim: Claim, column: str) -> Range:
        if isinstance(claim.is_, str):
            return meaning(claim.is_, column, self._generated)
        if isinstance(claim.is_, tuple):
            return Range(claim.is_[0], math.inf if claim.is_[1] is None else claim.is_[1])
        if claim.than:
            return near_ratio(column, claim.is_, self._generated)
        return around(column, claim.is_, None, self._generated)

    def _pairs(self, claim: Claim) -> Iterator[tuple[Place, Place | None]]:
        """At every sweep point of the shipped config, so that a narrowed run cannot pass for the whole."""
        for point, chosen in product(self._points, combinations(claim.of)):
            if all(point.get(key, value) == value for key, value in chosen.items()):
                place = point | chosen
                rivals = [place | other for other in combinations(claim.than)] if claim.than else [None]
                yield from ((place, rival) for rival in rivals)


def combinations(places: Places) -> list[Place]:
    return [dict(zip(places, values, strict=True)) for values in product(*places.values())]


def _described(place: Place) -> str:
    return describe(place).replace("solver = ", "")


def _spelled(swept: dict[str, Any]) -> Place:
    return {key: canonical(value) for key, value in swept.items()}


def _ratio(top: float, bottom: float) -> float:
    return 1.0 if top == bottom else top / bottom if bottom else top * math.inf


def _lacks(measures: Iterable[Measure]) -> tuple[tuple[str, str], ...]:
    return tuple((found.lack, found.solver) for found in measures if found.lack)


def _outcome(found: Measure, allowed: Range) -> Outcome:
    return "not run" if found.lack else "reproduced" if allowed.holds(found.value) else "differs"


def disqualification(published: Published, shipped: Experiment | None, results: Results | None) -> str:
    """Why these results say nothing about the paper, if that is so."""
    if results is None or results.summary.empty or shipped is None:
        return "no results"
    if results.quick:
        return "a quick run does not count"
    stand_in = Standing.DIFFERENT.value.partition("{")[0]
    marks = (stand_in, "generated") if published.data == "real" else (stand_in,)
    if results.summary["data"].str.startswith(marks).any():
        return "stand-in data does not count"
    # The manifest has the first sweep point in full, and says how the others differ from it.
    config = results.manifest["config"]
    cases = config.get("cases") or {}
    first = {key: values[0] for key, values in {**(config.get("sweep") or {}), "case": list(cases)}.items() if values}
    for point in shipped.points:
        if _spelled(point.swept) == _spelled(first):
            ours = point.config.model_dump(mode="json", by_alias=True)
            changed = [key for key in ("dataset", "split", "normalize") if not _same(ours[key], config.get(key))]
            changed += ["cases"] * any(shipped.resolved["cases"].get(name) != cases[name] for name in cases)
            return f"the run's {changed[0]} is not the shipped config's" if changed else ""
    return "the run's sweep is not the shipped config's"


def _same(ours: Any, theirs: Any) -> bool:
    """But for where the files are, and for options that only one version of mcbench has."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return all(_same(ours[key], theirs[key]) for key in ours.keys() & theirs.keys() - {"path"})
    return bool(ours == theirs)
