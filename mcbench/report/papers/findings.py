"""One published cell or claim, set against one run."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

from mcbench.config.experiment import Experiment, load_experiment, shipped_configs
from mcbench.datasets.sources.provenance import Standing
from mcbench.report.papers.measures import Basis, Measure, Measures
from mcbench.report.papers.published import Claim, Item, Place, Places, PublishedTable, Statistic
from mcbench.report.papers.tolerance import (
    SHORT_SECONDS,
    Aspect,
    Range,
    around,
    aspect_of,
    is_time,
    meaning,
    near_ratio,
)
from mcbench.report.results.csv_file import canonical
from mcbench.report.results.experiment import TIMES, Results, describe


class Trial(NamedTuple):
    """One comparison. A claim stands for one at each sweep point and with each rival."""

    found: Measure
    holds: bool | None  # None: there is no measurement
    where: str = ""
    rival: str = ""
    size: str = ""  # of generated data, where the config sweeps it


@dataclass(frozen=True)
class Finding:
    what: str
    aspect: Aspect
    published: str
    allowed: Range
    trials: list[Trial]
    keeps_order: bool = False  # of a ratio of times: the one that is faster in the paper is faster here
    too_short: int = 0  # comparisons that were left out, since both times were too short to put in order

    @property
    def ran(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.holds is not None]

    @property
    def is_smallest_only(self) -> bool:
        """Whether it is about several sizes, and was measured at the first alone."""
        sizes = list(dict.fromkeys(trial.size for trial in self.trials))
        return len(sizes) > 1 and {trial.size for trial in self.ran} == {sizes[0]}

    @property
    def differs(self) -> bool:
        return not all(trial.holds for trial in self.ran)

    @property
    def basis(self) -> Basis:
        return Basis.joined(trial.found.basis for trial in self.ran)

    @property
    def outcome(self) -> str:
        return "differs" if self.differs else "agrees" if self.ran else "not run"

    @property
    def values(self) -> list[float]:
        return sorted(trial.found.value for trial in self.ran if not trial.found.lack)

    @property
    def span(self) -> str:
        return _span(self.values, "{:.4g}".format)

    @property
    def statement(self) -> str:
        """Evidence, with its numbers in place. Only a near tie needs a fourth digit."""
        return self.what.format(
            _span(self.values, lambda value: f"{float(f'{value:.{3 + (0.99 <= value < 1.1)}g}'):g}")
        )

    @property
    def measured(self) -> str:
        if not self.ran:
            return self.trials[0].found.lack if self.trials else "no such job"
        misses = [trial for trial in self.ran if not trial.holds]
        told = self.span or "the rival timed out"
        if len(self.trials) > 1:
            told += f"; holds in {len(self.ran) - len(misses)} of {len(self.ran)}"
        if 0 < len(misses) < len(self.ran):
            told += f", and not for {' against '.join(filter(None, [misses[0].where, misses[0].rival]))}"
        return told


class Judge:
    """For one config, and a run of it if there is one."""

    def __init__(self, config: str, results: Results | None) -> None:
        shipped = shipped_experiment(config)
        self._generated = _is_generated(shipped)
        self._points = [spelled(point.swept) for point in shipped.points]
        self._bar = disqualification(shipped, results)
        self._measures = Measures(results) if results and not self._bar else None

    def findings(self, item: Item) -> list[Finding]:
        return [*(finding for table in item.tables for finding in self._cells(table)), *map(self.claim, item.claims)]

    def _at(self, place: Place, column: str, statistic: Statistic = "mean", beside: Place | None = None) -> Measure:
        return self._measures.at(place, column, statistic, beside) if self._measures else Measure(lack=self._bar)

    def _cells(self, table: PublishedTable) -> Iterator[Finding]:
        cells = table.cells()
        for place, column, value, spread in cells:
            what, found, keeps_order = f"{_described(place)}: {column}", self._at(place, column), False
            if is_time(column):
                divisor = place | (table.baseline or {})
                theirs = [cell.value for cell in cells if (cell.place, cell.column) == (divisor, column)]
                found, ours = self._at(place, column, beside=divisor), self._at(divisor, column, beside=place)
                times = [value, *theirs, found.value, ours.value]
                if divisor == place or not theirs or any(time <= SHORT_SECONDS for time in times):
                    continue
                what += f" over {_described(table.baseline or {})}'s"
                value, spread, found = value / theirs[0], None, _ratio(found, ours)
                keeps_order = (value - 1) * (found.value - 1) > 0
            allowed = around(column, value, spread, self._generated)
            published = f"{value:.4g}" + (f" ± {spread:.2g}" if spread else "")
            yield Finding(what, aspect_of(column), published, allowed, [_tried(found, allowed)], keeps_order)

    def claim(self, claim: Claim) -> Finding:
        allowed = self._allowed(claim, claim.column[0])
        pairs = product(claim.column, self._pairs(claim))
        tried = [self._trial(claim, column, *pair) for column, pair in pairs]
        trials = list(filter(None, tried))
        if claim.on_average:
            found = [trial.found for trial in trials]
            mean = Measure(fmean(each.value for each in found), basis=Basis.joined(each.basis for each in found))
            trials = [trial for trial in trials if trial.found.lack] or [_tried(mean, allowed)]
        published = "" if isinstance(claim.is_, tuple) else str(claim.is_)
        return Finding(claim.says, aspect_of(claim.column[0]), published, allowed, trials, too_short=tried.count(None))

    def _trial(self, claim: Claim, column: str, place: Place, rival: Place | None) -> Trial | None:
        """None for two times that are both too short to put in order."""
        ours, allowed = self._at(place, column, claim.repeats, rival), self._allowed(claim, column)
        size = place.get("dataset.size", "")
        if rival is None:
            return _tried(ours, allowed)._replace(where=_described(place), size=size)
        theirs = self._at(rival, column, claim.repeats, place)
        if is_time(column) and ours.value <= SHORT_SECONDS and theirs.value <= SHORT_SECONDS:
            return None
        if column in TIMES and self._measures and not self._measures.end_alike(place, rival):
            ours = ours._replace(basis=ours.basis._replace(is_uneven=True))
        trial = _tried(_ratio(ours, theirs), allowed)
        # A rival that met its time limit would only have taken longer.
        if is_time(column) and theirs.at_least and allowed.low <= 0 and allowed.holds(ours.value / theirs.at_least):
            trial = trial._replace(holds=True)
        against = {key: value for key, value in rival.items() if place.get(key) != value}
        return trial._replace(where=_described(place), rival=_described(against), size=size)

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


@cache
def shipped_experiment(config: str) -> Experiment:
    return load_experiment(shipped_configs()[config])


def combinations(places: Places) -> list[Place]:
    return [dict(zip(places, values, strict=True)) for values in product(*places.values())]


def spelled(swept: dict[str, Any]) -> Place:
    return {key: canonical(value) for key, value in swept.items()}


def _span(values: list[float], spell: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys(map(spell, values[:1] + values[-1:])))


def _described(place: Place) -> str:
    return describe(place).replace("solver = ", "")


def _ratio(top: Measure, bottom: Measure) -> Measure:
    basis = Basis.joined([top.basis, bottom.basis])
    if top.lack or bottom.lack:
        return (top if top.lack else bottom)._replace(basis=basis)
    if top.value == bottom.value:
        return Measure(1.0, basis=basis)
    return Measure(top.value / bottom.value if bottom.value else top.value * math.inf, basis=basis)


def _tried(found: Measure, allowed: Range) -> Trial:
    return Trial(found, None if found.lack else allowed.holds(found.value))


def _is_generated(shipped: Experiment) -> bool:
    return str(shipped.resolved["dataset"]["loader"]).startswith("synthetic")


def disqualification(shipped: Experiment, results: Results | None) -> str:
    """Why these results say nothing about the paper, if that is so."""
    if results is None or results.summary.empty:
        return "no results"
    if results.quick:
        return "a quick run does not count"
    stand_in = Standing.DIFFERENT.value.partition("{")[0]
    marks = (stand_in,) if _is_generated(shipped) else (stand_in, "generated")
    if results.summary["data"].str.startswith(marks).any():
        return "stand-in data does not count"
    # The manifest has the first sweep point in full, and says how the others differ from it.
    config = results.manifest["config"]
    cases = config.get("cases") or {}
    first = {key: values[0] for key, values in {**(config.get("sweep") or {}), "case": list(cases)}.items() if values}
    # A case may sweep values of its own, unless the run has set them.
    own, overridden = cases.get(first.get("case"), {}), " ".join(config.get("overrides", []))
    first |= {key: own[f"sweep.{key}"][0] for key in first if f"sweep.{key}" in own and f"{key}=" not in overridden}
    for point in shipped.points:
        if spelled(point.swept) == spelled(first):
            ours = point.config.model_dump(mode="json", by_alias=True)
            changed = [key for key in ("dataset", "split", "normalize") if not _same(ours[key], config.get(key))]
            if any(shipped.resolved["cases"].get(name) != cases[name] for name in cases):
                changed.append("cases")
            return f"the run's {changed[0]} is not the shipped config's" if changed else ""
    return "the run's sweep is not the shipped config's"


def _same(ours: Any, theirs: Any) -> bool:
    """But for where the files are, and for options that only one version of mcbench has."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        return all(_same(ours[key], theirs[key]) for key in ours.keys() & theirs.keys() - {"path"})
    return bool(ours == theirs)
