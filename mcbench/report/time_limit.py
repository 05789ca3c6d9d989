"""A limit on a solver's time relative to a rival's in the same run, which holds on a machine of any speed."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from mcbench.errors import InputError, suggest
from mcbench.report.baseline import SOLVED
from mcbench.report.results.experiment import NO_RESULT, Results, describe, split_by


class Timing(NamedTuple):
    words: str
    holds: bool


class TimeLimit(NamedTuple):
    solver: str
    rival: str
    factor: float

    def timings(self, results: Results) -> Iterator[Timing]:
        """One for each sweep point that has either solver."""
        finals = results.finals
        for label in {self.solver, self.rival} - set(finals["solver"]):
            raise InputError(
                f"{results.name} has no solver labelled '{label}'. {suggest(label, set(finals['solver']))}"
            )
        for point, jobs in split_by(finals[finals["solver"].isin([self.solver, self.rival])], results.swept):
            words, holds = self._timing(jobs)
            yield Timing(": ".join(filter(None, [describe(point), words])), holds)

    def _timing(self, jobs: pd.DataFrame) -> Timing:
        races = jobs[(jobs["phase"] == "race") & ~jobs["status"].isin(NO_RESULT)]
        own, rival = (races[races["solver"] == label].set_index("repeat") for label in (self.solver, self.rival))
        ratios = own["seconds"] / rival["seconds"]
        untimed = f"{self.solver} cannot be timed against {self.rival}"
        if ratios.count() < jobs["repeat"].nunique():
            return Timing(f"{untimed}: both need a race in every repeat", False)
        if not own["status"].isin(SOLVED).all():
            return Timing(f"{untimed}: it ran out of time", False)
        if "host" in races and races["host"].nunique() > 1:
            return Timing(f"{untimed}: they ran on different machines; run again with --force", False)
        ratio = ratios.median()  # so that one repeat on a busy machine decides nothing
        words = f"{self.solver} takes {ratio:.3g} times as long as {self.rival}, and may take {self.factor:g}"
        return Timing(words, bool(ratio <= self.factor))
