"""Tuning a few settings, one at a time, along their lists of values."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

Settings = dict[str, Any]

ROUNDS = 2


def climb(
    choices: Mapping[str, Sequence[Any]], start: Settings, cost: float, trial: Callable[[Settings], float]
) -> Settings:
    """From `start`, whose cost is given, move each setting to a neighbouring value for as long as that costs less.

    No settings are tried twice, and each trial is one step from the best so far, so it can start from that.
    """
    best, tried = start, [start]
    for _ in range(ROUNDS):
        for key, listed in choices.items():
            values = list(listed) if start[key] in listed else [start[key], *listed]
            for direction in 1, -1:
                place = values.index(best[key]) + direction
                while 0 <= place < len(values) and (moved := best | {key: values[place]}) not in tried:
                    tried.append(moved)
                    if not (found := trial(moved)) < cost:
                        break
                    best, cost, place = moved, found, place + direction
    return best
