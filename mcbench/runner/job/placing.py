"""Which jobs can run on a GPU."""

from mcbench.config.settings import ProblemSpec
from mcbench.core.losses import LOSSES
from mcbench.core.postprocess.base import POSTPROCESSES
from mcbench.core.problems.base import STRUCTURES
from mcbench.solvers.base import Solver


def refusal_on(device: str, solver: Solver, problem: ProblemSpec, postprocess: str) -> str | None:
    # Not inherited, since a subclass may have code of its own that takes numpy's arrays.
    if device not in vars(type(solver)).get("devices", ("cpu",)):
        return f"{solver.name} does not run on {device}"
    if device == "cpu":
        return None
    if device not in STRUCTURES[problem.kind].devices:
        return f"the structure {problem.kind} runs only on cpu"
    for registry, name in (LOSSES, problem.loss), (POSTPROCESSES, postprocess):
        if name != "none" and not registry.is_built_in(name):
            return f"the {registry.kind} {name} is a plugin, and runs only on cpu"
    return None
