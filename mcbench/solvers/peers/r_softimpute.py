import shlex
import shutil
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Literal

from numpy.random import Generator
from numpy.typing import ArrayLike
from pydantic import PositiveFloat, PositiveInt

from mcbench.core.models.base import Model
from mcbench.core.problems.base import Problem
from mcbench.solvers.base import Rerun, Scope, solver
from mcbench.solvers.peers.outside import Peer
from mcbench.solvers.programs.program import Program

SCRIPT = Path(__file__).with_suffix(".R")


@solver("r-softimpute", solves=Scope(losses=("square",)))
class RSoftImpute(Program, Peer):
    """Peer: Hastie and Mazumder's R package softImpute."""

    type: Literal["als", "svd"] = "als"
    rank: PositiveInt = 100  # its rank.max
    iterations: PositiveInt = 1000
    max_silence: PositiveFloat | None = None  # a step is a whole run

    def missing(self) -> str | None:
        if _has_package(shutil.which("Rscript")):
            return super().missing()
        return "needs Rscript on the PATH, with softImpute; run: micromamba install -c conda-forge r-softimpute"

    def command(self) -> tuple[str, Path]:
        return shlex.join(["Rscript", "--vanilla", str(SCRIPT), self.type]), SCRIPT.parent

    def files_used(self) -> list[Path]:
        return [SCRIPT]

    def numbers(self, problem: Problem) -> dict[str, ArrayLike]:
        rank = min(self.rank, problem.max_rank or self.rank, min(problem.data.shape) - 1)
        return {"rank": max(rank, 1), "budgets": list(self.budgets())}

    def rehearse(self, problem: Problem) -> None:
        """The script does that as it reads a problem."""

    def iterate(self, problem: Problem, start: Model, rng: Generator) -> Iterator[Rerun]:
        if problem.data.values.any():  # or the package cannot start, and zero is the solution
            yield from super().iterate(problem, start, rng)


@cache
def _has_package(rscript: str | None) -> bool:
    question = "quit(status = !nzchar(system.file(package = 'softImpute')))"
    return rscript is not None and not subprocess.run([rscript, "-e", question], capture_output=True).returncode
