"""What a figure shows: its rows, chosen and divided as its spec says, in panels."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mcbench.config.figure_spec import FigureSpec
from mcbench.errors import InputError, suggest
from mcbench.report.results.csv_file import canonical
from mcbench.report.results.experiment import AT_A_LIMIT, NO_RESULT, TIMES, Results, describe, split_by
from mcbench.report.results.suboptimality import SAME_LAMBDA, SUBOPTIMALITIES, split_by_objective, with_suboptimality


@dataclass(frozen=True)
class Panel:
    title: str
    rows: pd.DataFrame


def panel_keys(results: Results, spec: FigureSpec) -> list[str]:
    return [key for key in results.swept if key != spec.x] if spec.panels is None else spec.panels


def curve_names(results: Results, spec: FigureSpec, rows: pd.DataFrame) -> pd.Series:
    """A curve is a solver, at one value of each swept key that has neither an axis nor panels."""
    fixed = [key for key, wanted in spec.where.items() if not isinstance(wanted, list)]
    free = [key for key in results.swept if key not in (spec.x, *panel_keys(results, spec), *fixed)]
    names = rows["label"].copy()
    for point, group in split_by(rows, free):
        if words := describe(point):
            names[group.index] += f", {words}"
    return names


def values_of(results: Results, spec: FigureSpec) -> pd.DataFrame:
    """The rows of its source. `bound` is 1 where a limit stopped the solve, so that its true time is longer."""
    rows = results.traces if spec.draws_traces else results.summary
    return with_suboptimality(rows).assign(bound=rows["status"].isin(AT_A_LIMIT).astype(int))


def make_panels(results: Results, spec: FigureSpec) -> list[Panel]:
    rows = values_of(results, spec)
    # A run of some cases only may lack the columns of a figure that is for the others.
    if rows.empty or ("case" in spec.where and choose(rows, spec).empty):
        return []
    check_names(results, spec, rows, spec.ys)
    rows = choose(rows, spec)
    rows = rows[~rows["status"].isin(NO_RESULT)].replace([np.inf, -np.inf], np.nan)
    # A suboptimality on the y axis keeps its unknown values, since the drawing veils them.
    for column in {spec.x, *(spec.ys if spec.baseline else [])} & set(SUBOPTIMALITIES):
        rows[column] = rows[column].where(rows[column] >= rows[f"{column}_floor"])
    if spec.baseline is not None:
        rows = _divide(results, spec, rows)
    rows = rows[rows[spec.x].notna() & rows[spec.ys].notna().any(axis="columns")]
    rows = rows.assign(curve=curve_names(results, spec, rows))

    whole_path = spec.phase == "path" and not spec.selected
    keys = panel_keys(results, spec)
    if whole_path and spec.source == "traces":
        keys = list(dict.fromkeys([*keys, "step"]))
    panels = []
    for point, group in split_by(rows, keys):
        parts = [group]
        if {spec.x, *spec.ys} & {"objective", *SUBOPTIMALITIES}:
            along_path = whole_path and spec.source == "summary"
            parts = split_by_objective(group.assign(**{"lambda": 0}) if along_path else group)
        words = describe({key: canonical(value) for key, value in point.items() if key != "run"})
        for part in (group.loc[part.index] for part in parts):
            data = part["data"].iloc[0] if part["data"].nunique() == 1 < rows["data"].nunique() else ""
            lines = [data, words, _objective(part) if len(parts) > 1 else ""]
            panels.append(Panel("\n".join(filter(None, dict.fromkeys(lines))), part))
    return panels


def choose(rows: pd.DataFrame, spec: FigureSpec) -> pd.DataFrame:
    keep = rows["final"] if spec.phase is None else rows["phase"] == spec.phase
    if spec.phase is None and (rows["phase"] == "race").any():
        # A warm start is no rival for a race from zero, as when a solver only tunes for the others.
        keep = keep & ((rows["phase"] == "race") | rows["status"].isin(NO_RESULT))
    if spec.selected:
        keep = keep & rows["selected"]
    if spec.solvers is not None:
        keep = keep & rows["solver"].isin([*spec.solvers, spec.baseline])
    for column, wanted in spec.where.items():
        if column in rows:
            values = wanted if isinstance(wanted, list) else [wanted]
            keep = keep & rows[column].map(canonical).isin([canonical(value) for value in values])
    return rows[keep]


def check_names(results: Results, spec: FigureSpec, rows: pd.DataFrame, numeric: list[str]) -> None:
    figure = f"figure '{spec.name}' of {results.name}"
    for column in [spec.x, *spec.ys, *numeric, *spec.where, *(spec.panels or [])]:
        if column not in rows:
            raise InputError(f"{figure}: no column '{column}' in the {spec.source}. {suggest(column, rows)}")
    for column in numeric:
        if not pd.api.types.is_numeric_dtype(rows[column]):
            raise InputError(f"{figure}: '{column}' is text, so it cannot be drawn as a value.")
    # The config's solvers count too, since `mcbench run --solver` leaves some of them without rows.
    solvers = set(results.summary["solver"])
    for entry in results.manifest["config"].get("solvers") or []:
        solvers.add(entry.get("label") or entry.get("name") if isinstance(entry, dict) else entry)
    for solver in filter(None, [*(spec.solvers or []), spec.baseline]):
        if solver not in solvers:
            raise InputError(f"{figure}: no solver is labelled '{solver}'. {suggest(solver, solvers)}")


def _divide(results: Results, spec: FigureSpec, rows: pd.DataFrame) -> pd.DataFrame:
    """Each y against the baseline's in the same repeat, at the same sweep point and place on the path."""
    keys = [key for key in results.job if key != "solver"]
    keys += ["step"] if spec.phase == "path" and not spec.selected else []
    is_baseline = rows["solver"] == spec.baseline
    others = rows[~is_baseline].copy()
    baseline = others[keys].merge(rows[is_baseline].drop_duplicates(keys), how="left", on=keys)
    for y in spec.ys:
        ours, theirs = others[y], baseline[y].set_axis(others.index)
        if y in ("objective", *SUBOPTIMALITIES):
            same = np.isclose(others["lambda"], baseline["lambda"], rtol=SAME_LAMBDA, atol=0, equal_nan=True)
            theirs = theirs.where(same & (others["problem"].to_numpy() == baseline["problem"].to_numpy()))
        others[y] = ours / theirs if spec.ratio == "solver/baseline" else theirs / ours
    # A ratio of two bounds says nothing.
    own, base = others["bound"], baseline["bound"].set_axis(others.index)
    others.loc[(own == 1) & (base == 1), [y for y in spec.ys if y in TIMES]] = np.nan
    others["bound"] = own - base if spec.ratio == "solver/baseline" else base - own
    return others.replace([np.inf, -np.inf], np.nan)


def _objective(rows: pd.DataFrame) -> str:
    lambdas = sorted(rows["lambda"].dropna())
    ends = dict.fromkeys(f"{value:.4g}" for value in lambdas[:1] + lambdas[-1:])
    return "\n".join(filter(None, [rows["problem"].iloc[0], f"λ = {' to '.join(ends)}" if ends else ""]))
