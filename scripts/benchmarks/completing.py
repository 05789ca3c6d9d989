"""The figures of docs/completing.md: `ratings`, `imputers` and `reader`."""

import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from measuring import medians, seconds

import mcbench
from mcbench.datasets.sources.folders import find_folders
from mcbench.formats.streams import File
from mcbench.formats.text.entries import read_entries
from mcbench.linalg.arrays import Array


@click.group()
def main() -> None:
    """Measure `mcbench complete` against its rivals."""


@main.command()
@click.option("--fold", "folds", multiple=True, default=["u1"])
@click.option("--rounds", default=3)
def ratings(folds: tuple[str, ...], rounds: int) -> None:
    """The whole command on MovieLens-100K, against one fit of Surprise's SVD++ with its defaults."""
    from surprise import Dataset, Reader, SVDpp

    data = find_folders(None, Path()).data / "ml-100k"
    for fold in folds:
        base, test = data / f"{fold}.base", data / f"{fold}.test"
        train, rival = Dataset.load_from_file(str(base), Reader("ml-100k")).build_full_trainset(), SVDpp(random_state=0)
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "mcbench", "complete", base, "--pairs", test, "-o", f"{folder}/out.csv"]
            ours = partial(subprocess.run, list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
            times = np.array([[seconds(ours), seconds(partial(rival.fit, train))] for _ in range(rounds)])
            out = pd.read_csv(f"{folder}/out.csv", dtype={"row": str, "column": str})
        theirs = [rival.predict(row, column).est for row, column in zip(out["row"], out["column"], strict=True)]
        for name, predicted, taken in zip(("complete", "SVD++"), (out["prediction"], theirs), times.T, strict=True):
            error = np.sqrt(np.mean((out["value"] - predicted) ** 2))
            print(f"{fold} {name}: RMSE {error:.4f}, {np.median(taken):.1f} s (each: {taken.round(1)})")


@main.command()
@click.option("--repeats", default=5)
def imputers(repeats: int) -> None:
    """A fifth of each table is hidden. Errors are in each column's standard deviation, and times are CPU seconds."""
    from sklearn import datasets
    from sklearn.experimental import enable_iterative_imputer  # noqa: F401
    from sklearn.impute import IterativeImputer, KNNImputer, SimpleImputer
    from sklearn.preprocessing import StandardScaler

    def scaled(imputer: Callable[[Array], Array], table: Array) -> Array:
        """KNN needs columns on one scale."""
        scaler = StandardScaler()
        return np.asarray(scaler.inverse_transform(imputer(scaler.fit_transform(table))))

    rivals = {"mean": SimpleImputer(), "KNN": KNNImputer(), "iterative": IterativeImputer(random_state=0)}
    methods: dict[str, Callable[[Array], Array]] = {"mcbench": mcbench.complete}
    methods |= {name: partial(scaled, imputer.fit_transform) for name, imputer in rivals.items()}
    warnings.filterwarnings("ignore", message=".*Early stopping criterion not reached")
    for name in "wine", "diabetes", "breast_cancer", "digits":
        truth = getattr(datasets, f"load_{name}")().data
        truth = truth[:, truth.std(axis=0) > 0]
        masks = [np.random.default_rng(seed).random(truth.shape) < 0.2 for seed in range(repeats)]
        cells = []
        for method in methods.values():
            method(np.where(masks[0], np.nan, truth)[:40, :5])  # to load and compile
            errors, times = [], []
            for hidden in masks:
                began = time.process_time()
                filled = method(np.where(hidden, np.nan, truth))
                times.append(time.process_time() - began)
                errors.append(np.sqrt(np.mean(((filled - truth) / truth.std(axis=0))[hidden] ** 2)))
            cells.append(f"{np.mean(errors):.3f} ± {np.std(errors, ddof=1):.3f}, {np.median(times):.2g} s")
        print(f"| {name}, {len(truth):,} x {truth.shape[1]} | {' | '.join(cells)} |", flush=True)


@main.command()
@click.option("--lines", default=10_000_000)
@click.option("--rounds", default=3)
def reader(lines: int, rounds: int) -> None:
    """Ratings in random order, read to checked entries, against `pyarrow.csv.read_csv` with its defaults."""
    rng = np.random.default_rng(0)
    users, items = np.divmod(rng.permutation(lines) * 70 + rng.integers(70, size=lines), 10_000)
    stars = rng.integers(1, 11, lines) / 2
    names = pa.array([f"user{number}" for number in range(users.max() + 1)])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ratings.csv"
        for kind, ids in ("numbers", users), ("text", names.take(users)):
            table = pa.table({"user": ids, "item": items, "rating": stars})
            pa.csv.write_csv(table, path, pa.csv.WriteOptions(quoting_style="none"))
            ours, theirs = medians(
                lambda: read_entries({"train": File(path)}), lambda: pa.csv.read_csv(path), rounds=rounds
            )
            print(f"ids are {kind}: {ours:.2f} s, pyarrow {theirs:.2f} s, ratio {ours / theirs:.2f}", flush=True)


if __name__ == "__main__":
    main()
