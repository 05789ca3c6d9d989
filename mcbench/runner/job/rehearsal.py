"""Before a GPU's first solve. CuPy compiles each kernel of its own on first use, which must not be on the clock."""

import numpy as np

from mcbench.core.problems.base import Problem, SideFeatures
from mcbench.runner.job.judge import SOLVER_STREAM
from mcbench.runner.job.spec import Job
from mcbench.solvers.base import Solver
from mcbench.solving.clock import Alarm
from mcbench.solving.solve import Solve
from mcbench.solving.stop import Stop

ENTRIES = 2000
ITERATIONS = 60  # enough for each phase of a solver, such as the last in double precision
COMPILING_SECONDS = 10.0  # on top of the job's own limit


def rehearse(job: Job, solver: Solver, problem: Problem, side_features: SideFeatures, alarm: Alarm) -> None:
    """Solve a corner of the data to the end, and then start on the whole, whose size calls for other routines."""
    limit = job.stop.max_seconds and job.stop.max_seconds + COMPILING_SECONDS
    data = problem.data
    corner = job.problem.pose(data.subset(data.device.put(np.arange(min(len(data), ENTRIES)))), side_features)
    for posed, iterations in (corner.at(corner.lambda_max / 2, problem.max_rank), ITERATIONS), (problem, 2):
        stop = Stop(rel_change=1e-15, max_iter=iterations, max_seconds=limit)
        Solve(solver, posed, stop, job.sample.rng(SOLVER_STREAM), alarm=alarm).run(posed.zero())
