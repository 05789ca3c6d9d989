"""A path's budget of time, and the checksum of the entries."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from mcbench.core.observed import Observed
from mcbench.datasets.base import Dataset
from mcbench.runner.job.judge import Judge

# By its own account, each iteration takes a second.
SLOW = """
from mcbench.solvers.base import Rerun, Scope, Solver, solver

@solver("slow", solves=Scope())
class Slow(Solver):
    needs_rank = stops_itself = True

    def iterate(self, problem, start, rng):
        for step in 1, 2, 3:
            yield Rerun(rng.standard_normal(problem.data.shape), step, seconds=step)
"""


def test_a_path_ends_when_its_budget_is_spent(project):
    Path("slow.py").write_text(SLOW)
    solvers = "solvers=[{name: 'slow.py:Slow', ranks: [1, 2, 3, 4, 5]}]"
    project.run(*(f"--set={text}" for text in [solvers, "repeats=1", "race=false", "stop={}", "max_path_seconds=7.5"]))
    solves = project.summary()[["max_rank", "seconds", "status"]].to_numpy().tolist()
    assert solves == [[1, 3, "converged"], [2, 3, "converged"], [3, 2, "timeout"]]


def test_the_checksum_sees_all_but_rounding():
    rng = np.random.default_rng(0)
    train, test = (
        Observed.of((50, 40), np.divmod(cells, 40), rng.normal(size=500)) for cells in np.arange(1000).reshape(2, -1)
    )

    def checksum(**changes):
        return Judge(replace(Dataset(train, test=test), **changes), "none").checksum

    assert checksum(train=train.with_values(train.values * (1 + 1e-15 * rng.normal(size=500)))) == checksum()
    others = [
        checksum(train=train.with_values(train.values + 1e-4 * (np.arange(500) == 7))),
        checksum(train=train.with_values(2 * train.values)),
        checksum(test=Observed.of(test.shape, (test.indices[0] + 1, test.indices[1]), test.values)),
        checksum(train=test, test=train),
    ]
    assert len({checksum(), *others}) == 5
