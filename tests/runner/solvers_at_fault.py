"""A plugin of solvers that misbehave. Each first makes two sound iterations."""

import ctypes
import os
import signal
import time
from itertools import islice
from pathlib import Path

import numpy as np

from mcbench.solvers.base import NUCLEAR_MATRIX, solver
from mcbench.solvers.matrix.ais_impute import AisImpute


@solver("faulty", solves=NUCLEAR_MATRIX)
class Faulty(AisImpute):
    fault: str
    below: float = 1  # of lambda_max
    once: str | None = None  # a file that marks that it has happened
    log: str | None = None

    def rehearse(self, problem):
        """It would be in the log."""

    def iterate(self, problem, start, rng):
        if self.log:
            with Path(self.log).open("a") as log:
                print(round(problem.lam / problem.lambda_max, 3), file=log)
        iterates = super().iterate(problem, start, rng)
        yield from islice(iterates, 2)
        if problem.lam < self.below * problem.lambda_max and not (self.once and Path(self.once).exists()):
            if self.once:
                Path(self.once).touch()
            FAULTS[self.fault]()
        yield from iterates


def hog():
    held = np.ones(100_000_000)
    time.sleep(60)
    return held


FAULTS = {
    "hang": lambda: sum(range(10**12)),  # and holds the GIL
    "crash": lambda: ctypes.string_at(0),
    "exit": lambda: os._exit(3),
    "hog": hog,
    "kill worker": lambda: os.kill(os.getppid(), signal.SIGKILL),
    "edit data": lambda: Path("t.csv").write_text(Path("t.csv").read_text().replace("1", "2")),
    "sleep": lambda: time.sleep(60),
    "wait": lambda: [time.sleep(0.05) for _ in range(1200) if not Path("go").exists()],
}
