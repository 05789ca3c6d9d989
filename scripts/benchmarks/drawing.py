"""`mcbench.draws` beside R's mice: the figures of docs/draws.md. It needs Debian's r-cran-mice."""

import hashlib
import json
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import click
import numpy as np
import pandas as pd
from populations import POPULATIONS
from scipy import stats

import mcbench
from mcbench.files import cache_folder, write_text
from mcbench.linalg.arrays import Array

sm = import_module("statsmodels.api")

DRAWS = 5  # mice's default
BATCH = 25  # samples whose results are kept together
HERE = Path(__file__).parent

Copies = list[list[pd.DataFrame]]  # of each table


def run_mice(tables: list[pd.DataFrame], count: int) -> tuple[Copies, float]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{at}.csv") for at in range(len(tables))]
        for table, path in zip(tables, paths, strict=True):
            table.to_csv(path, index=False)
        seconds = float(subprocess.check_output(["Rscript", HERE / "mice.R", str(count), *paths]))
        stacks = [pd.read_csv(path).astype(tables[0].dtypes).groupby(".imp") for path in paths]
    return [[copy[tables[0].columns] for _, copy in stack] for stack in stacks], seconds


METHODS: dict[str, Callable[[list[pd.DataFrame]], Copies]] = {
    "no holes": lambda tables: [[table] for table in tables],
    "mice": lambda tables: run_mice(tables, DRAWS)[0],
    "mcbench": lambda tables: [mcbench.draws(table, DRAWS, seed=at, threads=1) for at, table in enumerate(tables)],
}


def analysed(table: pd.DataFrame, averaged: int) -> Array:
    """(2, estimands): the slopes and then a mean, and their variances. The slopes' are robust (HC3)."""
    design = sm.add_constant(pd.get_dummies(table.iloc[:, 1:], drop_first=True).to_numpy(float))
    fit, column = sm.OLS(table.iloc[:, 0].to_numpy(), design).fit(), table.iloc[:, averaged]
    return np.array([[*fit.params[1:], column.mean()], [*fit.HC3_se[1:] ** 2, column.var() / len(column)]])


def pooled(copies: list[pd.DataFrame], averaged: int) -> Array:
    """(2, estimands): the estimates and the reach of their 95% intervals, by Rubin's rules."""
    (estimates, variances), count = np.stack([analysed(copy, averaged) for copy in copies], axis=1), len(copies)
    between = (1 + 1 / count) * estimates.var(axis=0, ddof=min(count - 1, 1))
    total = variances.mean(axis=0) + between
    freedom = max(count - 1, 1) / np.maximum(between / total, 1e-3) ** 2
    return np.array([estimates.mean(axis=0), stats.t.ppf(0.975, freedom) * np.sqrt(total)])


def results(name: str, table: pd.DataFrame, method: str, first: int) -> Array:
    """(BATCH, 2, estimands). They are kept in the cache folder, under the samples and the method's code."""
    population = POPULATIONS[name]
    tables = [population.sample(table, seed)[method != "no holes"] for seed in range(first, first + BATCH)]
    code = sorted(Path(mcbench.__file__).parent.rglob("*.py")) if method == "mcbench" else [HERE / "mice.R"]
    key = f"{method} {DRAWS} {pd.concat(tables).to_csv()}".encode() + b"".join(map(Path.read_bytes, code))
    path = cache_folder() / "drawing" / f"{hashlib.sha256(key).hexdigest()[:24]}.json"
    if not path.exists():
        found = [pooled(copies, population.holed[0]).tolist() for copies in METHODS[method](tables)]
        write_text(path, json.dumps(found))
    return np.array(json.loads(path.read_text()))


@click.group()
def main() -> None:
    """Times are CPU seconds on one thread."""
    warnings.simplefilter("ignore", UserWarning)


@main.command()
@click.option("--population", "names", multiple=True, type=click.Choice(list(POPULATIONS)), default=list(POPULATIONS))
@click.option("--method", "methods", multiple=True, type=click.Choice(list(METHODS)), default=list(METHODS))
@click.option("--samples", default=200, help=f"Of each population, in batches of {BATCH}.")
def inference(names: list[str], methods: list[str], samples: int) -> None:
    """Bias and width are in standard errors of a sample with no holes."""
    each = {}
    for name in names:
        table = POPULATIONS[name].table()
        truth, variances = analysed(table, POPULATIONS[name].holed[0])
        unit = np.sqrt(variances * len(table) / len(POPULATIONS[name].sample(table, 0)[0]))
        for method in methods:
            found = np.vstack([results(name, table, method, first) for first in range(0, samples, BATCH)])
            misses, reaches = found[:, 0] - truth, found[:, 1]
            measures = {
                "bias": np.abs(misses.mean(axis=0)) / unit,
                "cover": 100 * np.mean(np.abs(misses) <= reaches, axis=0),
                "width": 2 * reaches.mean(axis=0) / unit,
            }
            each[name, method] = pd.DataFrame(measures)
            print(name, method, *(f"{key} {own.round(2)}" for key, own in measures.items()), flush=True)
    every = pd.concat(each, names=["population", "method", "estimand"])
    print(every.groupby(["population", "method"], sort=False).mean().round(2), every.groupby("method").mean().round(2))
    if {"mice", "mcbench"} <= set(methods):
        covers = every.cover.unstack("method")
        print("Cover, less mice's, where it is least:", (covers.mcbench - covers.mice).nsmallest(4), sep="\n")


@main.command()
@click.option("--rival/--no-rival", default=True)
def speed(rival: bool) -> None:
    """Twenty draws of 20,000 generated rows of 12 skewed numbers, of which a fifth are holes."""
    rng = np.random.default_rng(0)
    values = np.exp((rng.normal(size=(20_000, 4)) @ rng.normal(size=(4, 12)) + rng.normal(size=(20_000, 12))) / 4)
    table = pd.DataFrame(values).add_prefix("x").mask(rng.random(values.shape) < 0.2)
    if rival:
        print(f"mice: {run_mice([table], 20)[1]:.1f} s", flush=True)
    mcbench.draws(table[:300], 1)  # to load the kernels
    for name, arguments in ("complete", ()), ("draws", (20,)):
        began = time.process_time()
        getattr(mcbench, name)(table, *arguments, threads=1)
        print(f"{name}: {time.process_time() - began:.1f} s")


if __name__ == "__main__":
    main()
