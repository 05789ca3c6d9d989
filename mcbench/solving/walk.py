"""The walk down a lambda path and among other settings, by a cost on held-out entries.

The harness and `mcbench complete` both choose this way. They differ only in how they make a trial.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import Field, PositiveFloat, PositiveInt

from mcbench.registry import Options
from mcbench.solving.search import Settings, climb

Solution = TypeVar("Solution")

# The least gain for which a path goes on past the edge of its grid.
EDGE_GAIN = 1e-4


class Pace(Options):
    patience: PositiveInt | None = None  # the path ends after so many lambdas in a row that gain nothing
    min_gain: float = Field(default=0, ge=0, lt=1)  # the share of the cost that counts as a gain
    settle: PositiveFloat | None = None  # a solve ends when an iteration changes the cost by a smaller share
    until_rank: PositiveInt | None = None  # the path ends with the first solution of this rank or more
    warm: bool = True  # False: each solve of the path starts from zero
    extend: bool = False

    def has_settled(self, before: float, cost: float) -> bool:
        return self.settle is not None and abs(before - cost) <= self.settle * abs(cost)


class Trial(NamedTuple, Generic[Solution]):
    settings: Settings  # `place` says how far down the path lambda is
    cost: float  # lower is better; NaN if there is none
    solution: Solution
    rank: int = 0
    is_finished: bool = True  # False if it failed or ran out of time


class Walk(Generic[Solution]):
    """`attempt(settings, near)` solves, from the trial `near` or from zero. `watch` hears once it has been weighed."""

    def __init__(
        self,
        attempt: Callable[[Settings, Trial[Solution] | None], Trial[Solution]],
        pace: Pace,
        watch: Callable[[Trial[Solution]], object],
    ) -> None:
        self._attempt, self._pace, self._watch = attempt, pace, watch
        self.best: Trial[Solution] | None = None

    def descend(
        self, settings: Settings, places: Sequence[int], above: Sequence[int] = (), below: Sequence[int] = ()
    ) -> None:
        """Go down the places until they have stopped helping. If the best is at an edge, go on past that."""
        near = lowest = None
        stalls = 0
        for place in places:
            near = self._try(settings | {"place": place}, near)
            if math.isfinite(near.cost):
                is_tie = lowest is not None and not self._pace.min_gain and near.cost == lowest.cost
                stalls = 0 if is_tie or _gains(near, lowest, self._pace.min_gain) else stalls + 1
            lowest = near if _gains(near, lowest) else lowest
            if stalls == self._pace.patience or self._is_last(near):
                break
        if lowest and lowest.settings["place"] in (places[0], places[-1]):
            self._extend(lowest, above if lowest.settings["place"] == places[0] else below)

    def _extend(self, edge: Trial[Solution], places: Sequence[int]) -> None:
        for place in places:
            if self._is_last(edge):
                break
            before, edge = edge, self._try(edge.settings | {"place": place}, edge)
            if not _gains(edge, before, max(self._pace.min_gain, EDGE_GAIN)):
                break

    def climb(self, choices: Mapping[str, Sequence[Any]]) -> None:
        """From the best trial so far, move one setting at a time for as long as that gains."""

        def cost(settings: Settings) -> float:
            trial = self._try(settings, self.best, self._pace.min_gain)
            return trial.cost if trial is self.best else math.inf

        if self.best:
            climb(choices, self.best.settings, self.best.cost, cost)

    def _try(self, settings: Settings, near: Trial[Solution] | None, min_gain: float = 0.0) -> Trial[Solution]:
        trial = self._attempt(settings, near if self._pace.warm else None)
        if _gains(trial, self.best, min_gain):
            self.best = trial
        self._watch(trial)
        return trial

    def _is_last(self, trial: Trial[Solution]) -> bool:
        return not trial.is_finished or trial.rank >= (self._pace.until_rank or math.inf)


def _gains(trial: Trial[Any], over: Trial[Any] | None, share: float = 0.0) -> bool:
    return math.isfinite(trial.cost) and (over is None or trial.cost < over.cost - share * abs(over.cost))
