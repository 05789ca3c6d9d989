"""The places of the solvers on one track."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from mcbench.report.results.experiment import ORACLE, Results
from mcbench.report.suite import tracks
from mcbench.report.suite.scaling import DOUBT, Scale, same_entries, scale_between
from mcbench.report.suite.tracks import TRACKS, Track, limit_of, outcomes, stored_run
from mcbench.report.tables.scores import Record
from mcbench.report.tables.table import NOTHING, Cell, Head, Table

TIE = 0.005  # of an error
_CHOICES = ("solvers", "case", "repeats")  # a run that sets any other key has not met the suite's problems


@dataclass(frozen=True)
class Standings:
    track: Track
    outcomes: pd.DataFrame
    limit: float
    newcomers: tuple[str, ...] = ()  # the solvers that the stored run lacks
    scale: Scale | None = None  # None: all the times come from one run

    @cached_property
    def problems(self) -> list[str]:
        return list(self.outcomes["problem"].unique())

    @cached_property
    def errors(self) -> pd.DataFrame:
        """Solvers by problems. It is inf where a repeat had no result, and NaN where the solver did not run."""
        rows = self.outcomes.fillna({"error": np.inf})
        return rows.groupby(["solver", "problem"])["error"].mean().unstack()[self.problems]

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """Each solver's `score`, `seconds` and `place`, the oracle first and then the best.

        Only one that met every problem has a place.
        """
        rows, errors = self.outcomes, self.errors
        rivals = errors.index.difference(rows["solver"][rows["method"] == ORACLE])
        ranked = errors.loc[rivals].dropna()
        if self.track.arrival:
            arrived = rows["seconds"] <= self.limit
            score, seconds = arrived.groupby(rows["solver"]).mean(), rows["seconds"].where(arrived)
        else:
            score, seconds = ranked.apply(_places).mean(axis="columns"), rows["seconds"]
        # What has no time counts as the limit. Rounded, so that those with none at all tie.
        seconds = np.exp(np.log(seconds.fillna(self.limit).clip(lower=1e-6)).groupby(rows["solver"]).mean().round(9))
        table = pd.DataFrame({"score": score, "seconds": seconds}).reindex(ranked.index)
        keys = pd.Series(zip(-table["score"] if self.track.arrival else table["score"], table["seconds"], strict=True))
        table["place"] = keys.rank(method="min").to_numpy()
        ranking = table.reindex(rivals).sort_values("place", kind="stable")
        return ranking.reindex([*errors.index.difference(rivals), *ranking.index])

    def place_of(self, solver: str) -> str:
        """In a sentence."""
        if pd.isna(place := self.ranking["place"].get(solver)):
            return f"{solver} has no place, since it did not run on every problem."
        words = f"{solver} takes place {place:.0f} of {self.ranking['place'].count()}"
        best, worst = (self._with_slower(solver, factor).ranking["place"][solver] for factor in (1 / DOUBT, DOUBT))
        if self.scale is None or best == worst:
            return f"{words}."
        return f"{words}; {best:.0f} to {worst:.0f} if its scaled times are off by a factor of {DOUBT:g}."

    def _with_slower(self, solver: str, factor: float) -> "Standings":
        rows = self.outcomes
        seconds = rows["seconds"].mask(rows["solver"] == solver, factor * rows["seconds"])
        return replace(self, outcomes=rows.assign(seconds=seconds))

    def table(self) -> Table:
        is_race, jobs = bool(self.track.arrival), dict(list(self.outcomes.groupby(["solver", "problem"])))
        rows = []
        for solver, (score, seconds, place) in self.ranking.iterrows():
            overall = [f"{place:.0f}", f"{score:.0%}" if is_race else f"{score:.1f}", _digits(seconds, 2)]
            cells = [NOTHING if pd.isna(place) else Cell(text, is_number=True) for text in overall]
            cells += [self._cell(jobs.get((solver, problem))) for problem in self.problems]
            rows.append([Cell(solver, is_bold=solver in self.newcomers), *cells])
        heads = ["solver", "place", "solved" if is_race else "mean place", "seconds", *self.problems]
        return Table(self.track.title, self.track.name, list(map(Head, heads)), rows, [], [], list(self._remarks()))

    def records(self) -> list[Record]:
        rows = self.outcomes.merge(self.ranking["place"], left_on="solver", right_index=True)
        columns = ["solver", "place", "problem", "repeat", "error", "seconds", "is_late"]
        return list(rows.sort_values("place", kind="stable")[columns].to_dict("records"))

    def _cell(self, jobs: pd.DataFrame | None) -> Cell:
        if jobs is None:
            return NOTHING
        came_too_late = np.isfinite(jobs["seconds"]) & (jobs["seconds"] > self.limit)
        late = "t" if (jobs["is_late"] | came_too_late).any() else ""
        if not self.track.arrival:
            if jobs["error"].isna().any():
                return Cell("no result")
            return Cell(_digits(jobs["error"].mean(), 4), is_number=True, footnote=late)
        arrived = jobs["seconds"][jobs["seconds"] <= self.limit]
        if arrived.empty:
            return Cell("unsolved", footnote=late)
        if len(arrived) < len(jobs):
            return Cell(f"{_digits(arrived.median(), 2)} ({len(arrived)}/{len(jobs)})", is_number=True, footnote=late)
        return Cell(_digits(arrived.median(), 2), is_number=True)

    def _remarks(self) -> Iterator[str]:
        yield self.track.rule
        yield f"The column seconds is a geometric mean, in which a solve with no time counts as {self.limit:g} s."
        yield "[t] That limit cut it short."
        if self.ranking["place"].isna().any():
            yield "The oracle has no place, and nor has a solver that did not run on every problem."
        if self.scale:
            yield str(self.scale)


def standings(results: Results) -> Standings | None:
    """For a run of a track. One that has only some solvers is set among the stored ones, if their times compare."""
    changed = {override.partition("=")[0] for override in results.manifest["config"].get("overrides", [])}
    if results.name not in TRACKS or len(results.runs) > 1 or not changed.issubset(_CHOICES):
        return None
    track = TRACKS[results.name]
    if (own := outcomes(track, results)).empty:
        return None
    alone = Standings(track, own, limit_of(results))
    if results.is_stored or (stored := stored_run(tracks.STORED / track.name)) is None:
        return alone
    theirs = outcomes(track, stored)
    theirs = theirs[theirs["problem"].isin(own["problem"]) & theirs["repeat"].isin(own["repeat"])]
    new = own[~own["solver"].isin(stored.summary["solver"])]
    alone = replace(alone, newcomers=tuple(new["solver"].unique()))
    has_rivals = set(theirs["solver"]) <= set(results.summary["solver"])
    if has_rivals or not same_entries(own, theirs) or (scale := scale_between(track, own, theirs)) is None:
        return alone
    scaled = new.assign(seconds=new["seconds"] / scale.factor)
    return replace(alone, outcomes=pd.concat([theirs, scaled], ignore_index=True), scale=scale)


def _places(errors: pd.Series) -> pd.Series:
    """One more than the number of solvers that are clearly better."""
    return errors.map(lambda error: 1 + (errors < error * (1 - TIE)).sum())


def _digits(value: float, count: int) -> str:
    if not 1e-4 <= value < 10**count:
        return f"{value:.{count - 1}e}"
    return f"{value:#.{count}g}".removesuffix(".")
