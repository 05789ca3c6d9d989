"""What is said of a table: how it was read, what to beware of, and why holes stay."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from mcbench.core.observed import Observed
from mcbench.estimator import wording
from mcbench.estimator.estimate import Estimate
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.tables.errors import ColumnError
from mcbench.estimator.tables.table import Fills, Table
from mcbench.estimator.tables.times import SPELLED, are_far
from mcbench.estimator.wording import counted, listed
from mcbench.formats.cells.column import Column
from mcbench.formats.cells.dates import DAY
from mcbench.formats.cells.raw import nulls
from mcbench.formats.sheets import as_text
from mcbench.linalg.arrays import Array

RowName = Callable[[int], str]
TITLES = {
    "number": "Numbers",
    "angle": "Angles",
    "category": "Categories",
    "time": "Times",
    "unit": "Units",
    "label": "Labels",
    "other": "Not in the model",
}
MOST_NAMED = 40  # columns of one kind
MOST_ERRORS = 12  # rows of their table
FEW_VALUES, HOLES_FOR_EACH = 50, 10


def of_schema(table: Table) -> list[str]:
    schema, kinds = table.schema, {kind: list[str]() for kind in TITLES}
    for place, column in enumerate(table.columns):
        is_margin = not column.holes.any() and nulls(column.cells.given).all()
        is_unused = column.kind in ("number", "angle", "category") and place not in schema.places
        if not is_margin:
            title = "other" if is_unused or column.wish == "kept" else column.kind
            kinds[title].append(listed([column.name]) + _example(column))
    lines = [f"{TITLES[kind]}: {_cut(names)}" for kind, names in kinds.items() if names]
    if not table.facts.order:
        return [*lines, "Order: none"]
    by = f"by {listed(schema.names(schema.time))}" if schema.time else "that of the rows"
    if (units := table.facts.units) is not None:
        by += f", within each of {counted(int(units.max()) + 1, 'unit')}"
    return [*lines, f"Order: {by}" + (", if that helps" if schema.ordering == "guessed" else "")]


def _example(column: Column) -> str:
    """How a date that has several readings was read."""
    if column.field.spelling not in SPELLED:
        return ""
    row = int(np.nanargmax(column.values))
    return f" ({column.cells.given[row].as_py()[:40]!r} is {np.datetime64(int(column.values[row] // DAY), 'D')})"


def of_order_unused(table: Table, blend: Blend) -> list[str]:
    is_unused = (table.schema.time or table.schema.units) and not blend.arranged
    return ["Neighbours in time or in a unit did not help, and were not used."] if is_unused else []


def _cut(names: list[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + (f" and {len(names) - MOST_NAMED:,} more" if names[MOST_NAMED:] else "")


def of_markers(table: Table) -> list[str]:
    """Of cells that look like holes and were taken for values."""
    found: dict[str, list[str]] = {}
    for column in table.at(table.schema.categories):
        cells = column.cells
        if cells.markers - {""} and cells.words is cells.given:
            for word in cells.given.filter(cells.plain.is_null()).drop_null().unique().to_pylist():
                found.setdefault(word, []).append(column.name)
    return [
        f"Took {word!r} in {listed(names)} for a value. If it marks a hole, name it in `missing`."
        for word, names in found.items()
    ]


def cautions(table: Table, blend: Blend, row_name: RowName, blind: Array, typed: bool | None) -> list[str]:
    """Of outliers, and of fills that come from nothing. `blind` are the rows that nothing informs."""
    place = wording.by_names(row_name, table.facts.names)
    lines = wording.of_outliers(Observed.from_dense(table.array), blend, place) + _of_times(table, row_name)
    if len(blind):
        rows = ", ".join(map(row_name, blind[:5].tolist())) + (" and more" if len(blind) > 5 else "")
        lines.append(f"{counted(len(blind), 'row')} had no value, and got only what is typical of each column: {rows}.")
    pairs = zip(table.at(table.schema.categories), blend.variables.levels, strict=True)
    alone = [column.name for column, count in pairs if count < 2 and column.kind == "category" and column.holes.any()]
    if typed is not False and alone:
        lines.append(f"No other column tells about {listed(alone)}, so each hole there got the commonest value.")
    return lines


def of_fit(table: Table, result: Estimate, row_name: RowName, typed: bool | None) -> list[str]:
    """The cautions for the table that was fitted."""
    lines = cautions(table, result.blend, row_name, blind_rows(result), typed)
    sources, names = result.blend.variables.sources, table.facts.names
    if result.blend.blocks:
        rows, columns = cells = result.blend.variables.holes(result.array)
        are_unlinked = np.zeros(result.array.shape, bool)
        are_unlinked[rows, sources[columns]] = result.blend.are_unlinked(cells)
        if count := int(are_unlinked.sum()):
            where = listed([names[at] for at in np.flatnonzero(are_unlinked.any(axis=0))])
            lines.append(
                f"The table has {result.blend.blocks.rows.shape[1]} blocks that share too few rows and columns to tell "
                f"about each other. So {counted(count, 'hole')} got only what is typical of {where}."
            )
    counts = [(own.name, int(np.sum(~np.isnan(own.values))), own.holes.sum()) for own in table.at(table.schema.places)]
    if few := [name for name, known, holes in counts if known < min(FEW_VALUES, holes / HOLES_FOR_EACH)]:
        lines.append(
            f"Few values to learn from in {listed(few)}: under {FEW_VALUES}, for over {HOLES_FOR_EACH} times as many "
            "holes. If their rows are not like the rest, the fills may be far off."
        )
    return lines


def of_errors(errors: Sequence[ColumnError]) -> list[str]:
    """A table of the columns with the most holes."""

    def shown(error: float, measure: str) -> str:
        return "unknown" if np.isnan(error) else f"{error:.3g}" if measure == "RMSE" else f"{error:.0%} wrong"

    rows = [("Column", "Holes", "Expected error", "Simple guess")]
    for at in sorted(np.argsort([-own.holes for own in errors], kind="stable")[:MOST_ERRORS]):
        name, holes, measure, error, simple = errors[at]
        rows.append((listed([name]), f"{holes:,}", shown(error, measure), shown(simple, measure)))
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    lines = ["  " + "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    more = [f"  and {counted(len(errors) - MOST_ERRORS, 'more column')}"] if errors[MOST_ERRORS:] else []
    return lines + more if errors else []


def _of_times(table: Table, row_name: RowName) -> list[str]:
    if not (columns := table.at(table.schema.time)) or not table.facts.order:
        return []
    first, lines = columns[0], []
    is_unread = np.isnan(first.values) & ~nulls(first.cells.plain)
    for fault, mask in ("Far from all other times", are_far(columns)), ("No date like the others", is_unread):
        if len(rows := np.flatnonzero(mask).tolist()):
            texts = as_text(first.cells.given.take(rows[:3])).to_pylist()
            cells = "; ".join(f"{text[:40]!r} in {row_name(row)}" for text, row in zip(texts, rows, strict=False))
            more = f"; and {len(rows) - 3:,} more" if rows[3:] else ""
            lines.append(f"{fault} in {listed([first.name])}, so kept but filled with no neighbours: {cells}{more}.")
    return lines


def blind_rows(result: Estimate) -> Array:
    """Those of a table that nothing informs."""
    rows = np.flatnonzero(np.bincount(result.entries.indices[0], minlength=result.entries.shape[0]) == 0)
    return np.asarray(rows[result.is_blind((rows, np.zeros_like(rows)))])


def of_holes_left(columns: Sequence[Column], fills: Fills) -> Iterator[str]:
    """Accounts for every hole that stays."""
    reasons: dict[str, list[Column]] = {}
    for column in columns:
        if column.cells.place in fills or column.cells.raw.is_index or not column.holes.any():
            continue
        if column.wish == "kept":
            reason = "they are named in `keep`"
        elif column.holes.all() or column.kind in ("number", "angle"):
            reason = "there was no value in them to learn from"
        elif column.kind == "category":
            reason = "a category has no expected value"
        else:
            reason = "labels, times and units are never invented. To fill such a column, give its kind in `kinds`"
        reasons.setdefault(reason, []).append(column)
    for reason, own in reasons.items():
        holes = sum(int(column.holes.sum()) for column in own)
        yield f"Left {counted(holes, 'hole')} in {listed([column.name for column in own])}: {reason}."
