import math

import pytest

from mcbench.solving.walk import Pace, Trial, Walk


def visited(costs, places=None, above=(), below=(), **pace):
    order = []

    def attempt(settings, near):
        return Trial(settings, costs[settings["place"]], None)

    walk = Walk(attempt, Pace(**pace), lambda trial: order.append(trial.settings["place"]))
    walk.descend({}, places or range(len(costs)), above, below)
    return order, walk.best.settings["place"]


@pytest.mark.parametrize(
    ("costs", "pace", "count", "best"),
    [
        ([3, 2, 4, 5, 1], {"patience": 2}, 4, 1),
        ([3, 3, 3, 2, 4, 1], {"patience": 1}, 5, 3),
        ([3, math.nan, 2, 4, 1], {"patience": 1}, 4, 2),
        ([3, 2, 1.99, 1.98, 1], {"patience": 2, "min_gain": 0.01}, 4, 3),
        ([-1, -2, -2.001, -3], {"patience": 1, "min_gain": 0.01}, 3, 2),
    ],
)
def test_a_path_ends_when_it_has_stopped_helping(costs, pace, count, best):
    assert visited(costs, **pace) == (list(range(count)), best)


@pytest.mark.parametrize(
    ("bottom", "order"), [(7, [3, 4, 5, 6, 7, 8]), (1, [3, 4, 5, 2, 1, 0]), (4, [3, 4, 5]), (5, [3, 4, 5, 6])]
)
def test_a_path_goes_past_the_edge_that_is_best(bottom, order):
    costs = [1 + abs(place - bottom) for place in range(10)]
    assert visited(costs, range(3, 6), [2, 1, 0], range(6, 10)) == (order, bottom)
