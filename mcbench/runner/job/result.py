"""What a job gives back."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

Row = dict[str, Any]

SOUND = ("converged", "max_iter", "timeout")


class Choice(NamedTuple):
    """The solve that validates best so far."""

    row: int
    place: int
    settings: dict[str, Any]


@dataclass
class Result:
    solves: list[Row] = field(default_factory=list)
    trace: list[Row] = field(default_factory=list)
    selected: int | None = None  # a place in the job's grid
    settings: dict[str, Any] = field(default_factory=dict)  # what was selected of those that the job tunes
    lower_bound: float | None = None  # of the last solve
    picture: str | None = None  # of the solve whose row has one, as a PNG in base 64
    seconds: float = 0.0  # by the wall clock, for the whole job

    @property
    def statuses(self) -> set[str]:
        return {row["status"] for row in self.solves}

    def choose(self, choice: Choice | None, is_race: bool) -> None:
        if choice:
            self.selected, self.settings = choice.place, choice.settings
        for at, row in enumerate(self.solves):
            row["selected"] = is_race or (choice is not None and at == choice.row)

    def cut_short(self, status: str, message: str, is_race: bool) -> "Result":
        """End with a row for the solve in hand, made of its last step."""
        starts = sum(step["iteration"] == 0 for step in self.trace)
        row = dict(self.trace[-1]) if starts > sum("objective" in row for row in self.solves) else {}
        row |= {"iterations": row.pop("iteration", 0), "selected": is_race, "status": status, "message": message}
        self.solves.append(row)
        return self
