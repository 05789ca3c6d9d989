"""What the readers are told of each column, by the user or by a model that was fitted to a table like it."""

from collections.abc import Mapping, Sequence
from typing import get_args

from mcbench.errors import InputError, suggest
from mcbench.formats.cells.column import Field, Kind, Wish
from mcbench.formats.cells.raw import RawColumn
from mcbench.formats.formulas import unescape

Name = int | str  # a position from 1, or a name


def wishes_of(keep: Sequence[Name], values: Sequence[Name], kinds: Mapping[Name, Kind]) -> dict[Name, Wish]:
    for name, kind in kinds.items():
        if kind not in get_args(Kind):
            raise InputError(f"`kinds` gives {name!r} the unknown kind {kind!r}. {suggest(str(kind), get_args(Kind))}")
    return {**dict.fromkeys(values, "value"), **kinds, **dict.fromkeys(keep, "kept")}


def wishes_for(raws: Sequence[RawColumn], told: Mapping[Name, Wish], like: Sequence[Field | None] = ()) -> list[Wish]:
    """`like` has each column's field in a model, if there is one. What a model lacks is a label."""
    wishes: list[Wish] = [field or "label" for field in like] or [None] * len(raws)
    for name, wish in told.items():
        wishes[place_of_column(name, [raw.name for raw in raws])] = wish
    return wishes


def place_of_column(name: Name, names: Sequence[str]) -> int:
    """By its name, in any case if that leaves no doubt, or else by its position from 1."""
    if name in names:
        return names.index(str(name))
    alike = [at for at, each in enumerate(names) if plain_name(each) == plain_name(str(name))]
    if isinstance(name, str) and len(alike) == 1:
        return alike[0]
    if str(name).isdecimal() and 0 < int(name) <= len(names):
        return int(name) - 1
    raise InputError(f"there is no column {name!r}. {suggest(str(name), names)}")


def plain_name(name: str) -> str:
    return unescape(name).lstrip("#").strip().casefold()


def matched(raws: Sequence[RawColumn], fields: Sequence[Field], source: object) -> list[int | None]:
    """Each column's place among the `fields`: by name, or by position where there is no header."""
    if any(raw.is_named for raw in raws):
        places = {field.name: at for at, field in enumerate(fields)}
        return [places.get(raw.name) for raw in raws]
    if len(raws) != len(fields):
        raise InputError(f"{source} has no header and {len(raws)} columns; the model's table had {len(fields)}")
    return list(range(len(raws)))
