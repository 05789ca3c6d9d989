"""The columns that a config adds to its table."""

import pandas as pd
from pydantic import ValidationError

from mcbench.config.column_spec import ColumnSpec
from mcbench.errors import InputError, suggest
from mcbench.report.results.experiment import Results


def column_specs(results: Results) -> list[ColumnSpec]:
    try:
        return [ColumnSpec.model_validate(spec) for spec in results.manifest["config"].get("columns") or []]
    except ValidationError as error:
        raise InputError(f"{results.folder / 'manifest.json'}: columns: {error.errors()[0]['msg']}") from error


def declared_columns(results: Results) -> pd.DataFrame:
    """A row for each of `results.finals`."""
    finals = results.finals
    columns: dict[str, pd.Series] = {}
    for spec in column_specs(results) if finals["objective"].notna().any() else []:
        if spec.by is None:
            columns |= dict(_numbers(results, finals, spec.show).items())
            continue
        if set(spec.names) <= set(finals):  # A stored summary has them, since its traces are thinned.
            columns |= dict(finals[spec.names].items())
            continue
        traces = results.traces[results.traces["final"]]
        by = _numbers(results, traces, [spec.by, *spec.show]).iloc[:, 0]
        for levels, keep in (spec.up_to, "last"), (spec.down_to, "first"):
            for level in levels:
                chosen = by <= level
                if keep == "last":  # A solve that ended below the level says nothing about it.
                    chosen &= by.groupby([traces[key] for key in results.job]).transform("max") >= level
                rows = traces[chosen].drop_duplicates(results.job, keep=keep)
                rows = finals[results.job].merge(rows, how="left").set_axis(finals.index)
                columns |= {spec.name(name, level): rows[name] for name in spec.show}
    return pd.DataFrame(columns, index=finals.index)


def _numbers(results: Results, rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    numeric = rows.select_dtypes("number")
    for name in names:
        if name not in numeric:
            raise InputError(f"the table of {results.name} has no numeric column '{name}'. {suggest(name, numeric)}")
    return numeric[names]
