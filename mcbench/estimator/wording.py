"""What the commands say about what they read and did, and what Python warns of."""

from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from mcbench.core.observed import Indices
from mcbench.estimator.fitting import Fit
from mcbench.estimator.interest import LENGTH, InterestFit
from mcbench.estimator.tables.blend import Blend
from mcbench.estimator.tables.fitting import TableFit
from mcbench.formats.text.wide import Wide
from mcbench.linalg.arrays import Array


def counted(count: int, noun: str) -> str:
    plural = noun.removesuffix("y") + ("ies" if noun.endswith("y") else "s")
    return f"{count:,} {noun if count == 1 else plural}"


def sized(shape: Sequence[int]) -> str:
    return " x ".join(f"{size:,}" for size in shape)


def listed(names: Sequence[str]) -> str:
    """Quoted, so that no control character reaches the terminal."""
    return ", ".join(repr(name[:40]) for name in names[:8]) + (f" and {len(names) - 8:,} more" if names[8:] else "")


def of_wide(wide: Wide, categories: Sequence[int], typed: bool) -> list[str]:
    """`categories` are their positions."""
    holes, kept = np.isnan(wide.values), [column for column in wide.kept if not (typed and column in categories)]
    header = "no header" if wide.header_place is None else f"a header on line {wide.grid.lines[wide.header_place]}"
    lines = [f"Read a wide table of {sized(holes.shape)} values with {counted(holes.sum(), 'hole')}, and {header}."]
    for title, columns in ("Columns kept as they are", kept), ("Read as categories", categories):
        lines += [f"{title}: {listed([wide.names[column] for column in columns])}."] * bool(columns)
    return lines


def of_types(table: Array, blend: Blend, names: Sequence[str]) -> list[str]:
    """What `--typed` would have done. `names` are those of all the table's columns."""
    holes, is_whole = np.isnan(table).sum(axis=0), blend.variables.is_whole
    lines, count = [], len(is_whole)
    if left := list(compress(names[count:], holes[count:])):
        lines.append(
            f"Left {counted(holes[count:].sum(), 'hole')} in the categories {listed(left)}; --typed fills them."
        )
    if whole := list(compress(names, holes[:count] * is_whole)):
        lines.append(f"The columns {listed(whole)} hold whole numbers; --typed fills them with whole numbers too.")
    return lines


def cautions(fit: TableFit, row_name: Callable[[int], str], names: Sequence[str]) -> list[str]:
    lines = of_wild_cells(fit.table, fit.blend, row_name, names)
    if empty := list(compress(names, fit.is_empty)):
        lines.append(
            f"No value in the columns {listed(empty)}: they get the others' overall mean, which means nothing."
        )
    if rows := int(np.isnan(fit.table).all(axis=1).sum()):
        lines.append(f"{counted(rows, 'row')} with no value can only get what is typical of each column.")
    return lines


def of_wild_cells(table: Array, blend: Blend, row_name: Callable[[int], str], names: Sequence[str]) -> list[str]:
    wild = np.argwhere(blend.variables.is_wild(table))
    cells = [f"{table[row, column]:.15g} in {row_name(row)}, column {names[column][:40]!r}" for row, column in wild[:3]]
    return _far(cells, len(wild))


def of_outliers(fit: Fit, labels: Sequence[Sequence[object]]) -> list[str]:
    if not (wild := fit.outliers):
        return []
    cells = (tuple(ids[index[at]] for ids, index in zip(labels, wild.indices, strict=True)) for at in range(len(wild)))
    return _far([f"{value:.15g} at {cell}" for value, cell in zip(wild.values[:3], cells, strict=False)], len(wild))


def _far(first: list[str], count: int) -> list[str]:
    cells = "; ".join(first) + (f"; and {count - len(first):,} more" if count > len(first) else "")
    advice = "If that is a code for a hole, make it NaN, or give the command --missing."
    return [f"Far from all other values, so kept but not learnt from: {cells}. {advice}"] * bool(count)


def of_blind(fit: Fit, holes: Indices) -> list[str]:
    where = "a row or column" if len(holes) == 2 else "a slice or fibre"
    count = int(fit.is_blind(holes).sum())
    return [f"Nothing informs {counted(count, 'hole')} in {where} with no value: they get little but a mean."] * bool(
        count
    )


def of_fit(fit: Fit) -> list[str]:
    return [_of_low_rank(fit), *_of_error(fit, fit.error)]


def of_interest(fit: InterestFit) -> list[str]:
    if not fit.held_out:
        return ["Interest goes by popularity: there are too few entries for more."]
    model, first = fit.model, "Interest goes by popularity: no model did better."
    if rank := model.rows.shape[1]:
        first = f"Interest: rank {rank}, lambda {model.lam:.3g}, gap {fit.gap:.1e}."
    scores = f"{fit.ndcg:.3f}, against {fit.popularity_ndcg:.3f} for popularity"
    return [first, f"Held-out NDCG@{LENGTH} on {counted(fit.held_out, 'entry')}: {scores}."]


def of_table_fit(fit: TableFit) -> list[str]:
    if not (mixtures := fit.blend.mixtures):
        return [_of_low_rank(fit.low_rank), *_of_error(fit.low_rank, fit.error)]
    weights, is_normal = fit.blend.weights, np.array([each.scale.values.size > 0 for each in mixtures])
    blend = (
        f"A blend of mixtures of Gaussians, {weights[1:][~is_normal].sum():.0%} on the raw scale and "
        f"{weights[1:][is_normal].sum():.0%} on normal scores, with {weights[0]:.0%} of the low-rank model."
    )
    return [blend, f"That model alone has a gap. {_of_low_rank(fit.low_rank)}", *_of_error(fit.low_rank, fit.error)]


def _of_low_rank(fit: Fit) -> str:
    if not fit.held_out:
        return "Rank 0, gap 0: there are too few values, or too few that differ, for more than plain means."
    if not fit.lam:
        return f"Rank 0, gap 0: no model did better than {fit.means}."
    modes = " and ".join(str(mode + 1) for mode in fit.model.modes)
    unfolding = f" Unfolded along mode{'s' * (len(fit.model.modes) > 1)} {modes}." * (len(fit.model.shape) > 2)
    parts = f" With {', '.join(part.replace('_', ' ') for part in fit.parts)}." if fit.parts else ""
    return f"Rank {fit.model.rank}, lambda {fit.lam:.3g}, gap {fit.gap:.1e}.{parts}{unfolding}"


def _of_error(fit: Fit, error: float) -> list[str]:
    unit, held = " standard deviations" if fit.own_scales else "", counted(fit.held_out, "entry")
    line = f"Held-out RMSE on {held}: {error:.4g}{unit}, against {fit.means_error:.4g} for {fit.means}."
    return [line] * bool(fit.held_out)


def of_pairs(indices: Indices, has_values: bool) -> str:
    unknown, fallback = (
        int(np.any([index < 0 for index in indices], axis=0).sum()),
        "the offsets" if has_values else "popularity",
    )
    return f"Predicted {counted(len(indices[0]), 'pair')}; {unknown:,} with an unknown id fell back on {fallback}."
