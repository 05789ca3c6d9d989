"""When a solve ends."""

from pydantic import PositiveFloat, PositiveInt

from mcbench.core.problems.base import Problem
from mcbench.registry import Options


class Stop(Options):
    """A solve has converged when it meets any of the tolerances."""

    gap: PositiveFloat | None = None
    rel_change: PositiveFloat | None = None
    suboptimality: PositiveFloat | None = None
    residual: PositiveFloat | None = None  # on the training entries, relative to their norm
    validation: PositiveInt | None = None  # iterations that do not beat the best one, which is kept
    max_iter: PositiveInt = 2000
    max_seconds: PositiveFloat | None = None
    every_iteration: bool = False  # judge each one, however large the problem

    def updated(self, other: "Stop") -> "Stop":
        """The other's limits replace these one by one, and its tolerances replace them all."""
        changes = {key: getattr(other, key) for key in other.model_fields_set}
        tolerances = dict.fromkeys(["gap", "rel_change", "suboptimality", "residual"])
        return self.model_copy(update=tolerances | changes if tolerances.keys() & changes else changes)

    def for_problem(self, problem: Problem, has_optimum: bool, stops_itself: bool = False) -> "Stop":
        """Without the tolerances that cannot be measured, and with a default if that leaves none."""
        if problem.interpolates:
            return self.updated(Stop(residual=self.residual or 1e-4))
        has_dual = problem.has_dual and problem.own_objective is None
        gap = self.gap if has_dual else None
        suboptimality = self.suboptimality if has_optimum else None
        rel_change = self.rel_change
        if not (gap or rel_change or suboptimality or self.residual or stops_itself):
            gap, rel_change = (1e-4, None) if has_dual else (None, 1e-6)
        return self.model_copy(update={"gap": gap, "rel_change": rel_change, "suboptimality": suboptimality})
