import os
import shutil
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import numpy as np
from numpy.random import Generator
from pydantic import PositiveInt

from mcbench.core.problems.base import MatrixProblem
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.threads import current_threads
from mcbench.solvers.base import Rerun, Scope, solver
from mcbench.solvers.peers.outside import Peer

SCRIPT = Path(__file__).with_suffix(".R")


@solver("r-softimpute", solves=Scope(losses=("square",)))
class RSoftImpute(Peer):
    """Peer: Hastie and Mazumder's R package softImpute."""

    type: Literal["als", "svd"] = "als"
    rank: PositiveInt = 100  # its rank.max
    iterations: PositiveInt = 1000

    def missing(self) -> str | None:
        if _has_package(shutil.which("Rscript")):
            return None
        return "needs Rscript on the PATH, with softImpute; run: micromamba install -c conda-forge r-softimpute"

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[Rerun]:
        data, (m, n) = problem.data, problem.data.shape
        if not data.values.any():
            return  # The package cannot start, and zero is the solution.
        rank = max(min(self.rank, problem.max_rank or self.rank, m - 1, n - 1), 1)
        threads = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"], str(current_threads()))
        with TemporaryDirectory() as name:
            folder = Path(name)
            for file, array in zip(
                ("rows", "columns", "values"), (*data.indices, data.values.astype(float)), strict=True
            ):
                array.tofile(folder / file)
            arguments = [folder, self.type, m, n, len(data), rank, problem.lam, rng.integers(2**31 - 1)]
            command = ["Rscript", "--vanilla", str(SCRIPT), *map(str, arguments)]
            pipe, merged = subprocess.PIPE, subprocess.STDOUT
            with subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=merged, text=True, env=os.environ | threads
            ) as r:
                try:
                    for budget in self.budgets():
                        seconds = _ask(r, budget)
                        numbers = np.fromfile(folder / "model")
                        found = len(numbers) // (1 + m + n)
                        s, u, v = np.split(numbers, [found, found * (1 + m)])
                        yield Rerun(LowRank(u.reshape(found, m).T, s, v.reshape(found, n).T), budget, seconds)
                finally:
                    r.kill()


def _ask(r: "subprocess.Popen[str]", budget: int) -> float:
    assert r.stdin and r.stdout
    print(budget, file=r.stdin, flush=True)
    complaints = []
    for line in r.stdout:
        if line.startswith("seconds "):
            return float(line.split()[1])
        complaints.append(line.strip())
    raise RuntimeError(f"R stopped: {' '.join(complaints)}")


@cache
def _has_package(rscript: str | None) -> bool:
    question = "quit(status = !nzchar(system.file(package = 'softImpute')))"
    return rscript is not None and not subprocess.run([rscript, "-e", question], capture_output=True).returncode
