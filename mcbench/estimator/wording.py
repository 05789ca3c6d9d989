"""What the commands say about what they read and did, and what Python warns of."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from mcbench.core.observed import Indices, Observed
from mcbench.estimator.estimate import Estimate
from mcbench.estimator.facts import Facts
from mcbench.estimator.selection.blend import Blend
from mcbench.estimator.variables.laws import Below, Constant, Dummies, Monotone
from mcbench.linalg.arrays import Array

MOST_LAWS = 12  # lines
Place = Callable[..., str]  # where a cell is, from its indices


def counted(count: int, noun: str) -> str:
    plural = noun.removesuffix("y") + ("ies" if noun.endswith("y") else "s")
    return f"{count:,} {noun if count == 1 else plural}"


def sized(shape: Sequence[int]) -> str:
    return " x ".join(f"{size:,}" for size in shape)


def listed(names: Sequence[str]) -> str:
    """Quoted, so that no control character reaches the terminal."""
    return ", ".join(repr(name[:40]) for name in names[:8]) + (f" and {len(names) - 8:,} more" if names[8:] else "")


def by_ids(labels: Sequence[Sequence[object]]) -> Place:
    return lambda *cell: f"at {tuple(ids[index] for ids, index in zip(labels, cell, strict=True))}"


def by_names(row_name: Callable[[int], str], names: Sequence[str]) -> Place:
    return lambda row, column: f"in {row_name(row)}, column {names[column][:40]!r}"


def of_features(features: sparse.csr_array, side: str) -> str:
    lacking, read = np.count_nonzero(np.diff(features.indptr) == 0), counted(features.shape[1], f"{side} feature")
    return f"Read {read}; {lacking:,} of the {features.shape[0]:,} {side}s have none."


def of_outliers(entries: Observed, blend: Blend, place: Place) -> list[str]:
    if not len(wild := entries.subset(blend.variables.is_wild(entries))):
        return []
    cells = [f"{value:.15g} {place(*cell)}" for value, *cell in zip(wild.values[:3], *wild.indices, strict=False)]
    more = f"; and {len(wild) - 3:,} more" if len(wild) > 3 else ""
    advice = "If that is a code for a hole, make it NaN, or give the command --missing."
    return [f"Far from all other values, so kept but not learnt from: {'; '.join(cells)}{more}. {advice}"]


def of_blind(result: Estimate, holes: Indices) -> list[str]:
    if not (count := int(result.is_blind(holes).sum())):
        return []
    where = "a row or column" if len(holes) == 2 else "a slice"
    return [f"Nothing informs {counted(count, 'hole')} in {where} with no value, so they get only what is typical."]


def of_estimate(result: Estimate, by_column: Sequence[str] = ()) -> list[str]:
    baseline, pairs = result.selection.baseline, zip(result.shares, result.blend.parts, strict=True)
    shares = [(share, part.describe()) for share, part in pairs if share >= 0.005]
    if not result.task.held:
        return [f"The model is {shares[-1][1]}: there are too few values, or too few that differ, to test more."]
    lines = [f"The model is {shares[0][1]}" + ("." if baseline else ": nothing else predicted better.")]
    if len(shares) > 1:
        lines = ["The model is a blend, weighted by how well each part predicted held-out entries:"]
        lines += [f"  {share:4.0%} {description}" for share, description in shares]
    unit = " standard deviations" if result.task.own_scales else ""
    line = f"Expected error (RMSE), from {counted(len(result.task.held_values), 'held-out entry')}: {result.error:.3g}"
    against = f", against {result.baseline_error:.3g} for {baseline.parts[0].describe()}" if baseline else ""
    return [*lines, f"{line}{unit}{against}.", *by_column, *of_laws(result.blend, result.task.facts)]


def of_laws(blend: Blend, facts: Facts) -> list[str]:
    def named(columns: Array) -> str:
        if facts.names:
            return listed([facts.names[at] for at in columns])
        if facts.is_table:
            return ("column " if len(columns) == 1 else "columns ") + listed([str(at + 1) for at in columns])
        return f"{len(columns):,} of the series"

    lines = []
    for law in blend.laws:
        match law:
            case Constant():
                lines.append(f"Constant within each unit: {named(law.columns)}")
            case Monotone():
                lines.append(f"Never {'falling' if law.rises else 'rising'} in time: {named(law.columns)}")
            case Dummies():
                lines.append(f"Exactly one in each row: {named(law.columns)}")
            case Below():
                for upper in np.unique(law.columns[:, 1])[:, None]:
                    lines.append(f"Never above {named(upper)}: {named(law.columns[law.columns[:, 1] == upper, 0])}")
    if len(lines) > MOST_LAWS:
        lines[MOST_LAWS - 1 :] = [f"and {len(lines) - MOST_LAWS + 1:,} more"]
    return (
        ["The fills keep the laws that all the known values obey:", *(f"  {line}" for line in lines)] if lines else []
    )


def of_pairs(indices: Indices, has_values: bool) -> str:
    unknown = int(np.any([index < 0 for index in indices], axis=0).sum())
    fallback = "what is typical of the other id" if has_values else "the column's popularity"
    more = f"; {unknown:,} with an unknown id got {fallback}" if unknown else ""
    return f"Predicted {counted(len(indices[0]), 'pair')}{more}."


def of_unknown_rows(ids: Sequence[str]) -> list[str]:
    return [f"The model does not know the rows {listed(ids)}: all get the same list."] if ids else []
