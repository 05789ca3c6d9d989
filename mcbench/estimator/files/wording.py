"""What the commands say about what they read and did."""

from collections.abc import Sequence

import numpy as np

from mcbench.core.observed import Indices
from mcbench.estimator.fitting import Fit
from mcbench.formats.text.wide import Wide


def counted(count: int, noun: str) -> str:
    plural = noun.removesuffix("y") + ("ies" if noun.endswith("y") else "s")
    return f"{count:,} {noun if count == 1 else plural}"


def sized(shape: Sequence[int]) -> str:
    return " x ".join(f"{size:,}" for size in shape)


def listed(names: Sequence[str]) -> str:
    """Quoted, so that no control character reaches the terminal."""
    return ", ".join(repr(name[:40]) for name in names[:8]) + (f" and {len(names) - 8:,} more" if names[8:] else "")


def of_wide(wide: Wide) -> list[str]:
    holes = np.isnan(wide.values)
    header = "no header" if wide.header_place is None else f"a header on line {wide.grid.lines[wide.header_place]}"
    lines = [f"Read a wide table of {sized(holes.shape)} values with {counted(holes.sum(), 'hole')}, and {header}."]
    if wide.kept:
        lines.append(f"Columns kept as they are: {listed([wide.names[column] for column in wide.kept])}.")
    if empty := int(holes.all(axis=1).sum()):
        lines.append(f"{counted(empty, 'row')} with no value can only get what is typical of each column.")
    return lines


def of_empty_columns(wide: Wide) -> list[str]:
    empty = [wide.names[wide.numeric[place]] for place in np.flatnonzero(np.isnan(wide.values).all(axis=0))]
    return [f"No value in the columns {listed(empty)}: they get an overall mean, unless named in --keep."] * bool(empty)


def of_fit(fit: Fit) -> list[str]:
    if not fit.held_out:
        return ["Rank 0, gap 0: there are too few values, or too few that differ, for more than plain means."]
    unit = " standard deviations" if fit.own_scales else ""
    parts = f" With {', '.join(part.replace('_', ' ') for part in fit.parts)}." if fit.parts else ""
    return [
        f"Rank {fit.model.rank}, lambda {fit.lam:.3g}, gap {fit.gap:.1e}.{parts}"
        if fit.lam
        else "Rank 0, gap 0: no model did better than plain means.",
        f"Held-out RMSE on {counted(fit.held_out, 'entry')}: {fit.error:.4g}{unit}, "
        f"against {fit.means_error:.4g} for {fit.means}.",
    ]


def of_pairs(indices: Indices) -> str:
    unknown = int(np.any([index < 0 for index in indices], axis=0).sum())
    return f"Predicted {counted(len(indices[0]), 'pair')}; {unknown:,} with an unknown id fell back on the offsets."
