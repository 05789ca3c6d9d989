"""What a job gives back."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

Row = dict[str, Any]  # of a trace or of the summary

FINISHED = ("converged", "max_iter")
SOUND = (*FINISHED, "timeout")


class Choice(NamedTuple):
    """The solve that validates best so far."""

    row: int
    place: int
    settings: dict[str, Any]


@dataclass
class Result:
    solves: list[Row] = field(default_factory=list)
    trace: list[Row] = field(default_factory=list)
    selected: int | None = None  # a place among the job's points
    settings: dict[str, Any] = field(default_factory=dict)  # what was selected of those that the job tunes
    lower_bound: float | None = None  # of the last solve
    picture: str | None = None  # of the solve whose row has one, as a PNG in base 64
    seconds: float = 0.0  # by the wall clock, for the whole job

    @property
    def statuses(self) -> set[str]:
        return {row["status"] for row in self.solves}

    @property
    def is_whole(self) -> bool:
        """Whether a path has selected, and has either come to its own end or finished a solve past its best."""
        if self.selected is None:
            return False
        best = next(at for at, row in enumerate(self.solves) if row["selected"])
        return all(row["status"] in FINISHED for row in self.solves[: best + 2])

    def choose(self, choice: Choice | None, is_race: bool) -> None:
        if choice:
            self.selected, self.settings = choice.place, choice.settings
        for at, row in enumerate(self.solves):
            row["selected"] = is_race or (choice is not None and at == choice.row)

    def cut_short(self, status: str, message: str, is_race: bool, since_step: float = 0.0) -> "Result":
        """End with a row for the solve in hand, made of its last step and the seconds since."""
        starts = sum(step["iteration"] == 0 for step in self.trace)
        row = dict(self.trace[-1]) if starts > sum("objective" in row for row in self.solves) else {}
        if row:
            row["seconds"] += since_step
        row |= {"iterations": row.pop("iteration", 0), "selected": is_race, "status": status, "message": message}
        self.solves.append(row)
        return self
