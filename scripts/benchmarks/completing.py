"""The figures of docs/performance.md and docs/ratings.md for `mcbench complete` and `mcbench.fit`."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import get_args

import click
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from measuring import medians, seconds

import mcbench
from mcbench.core.observed import Observed
from mcbench.datasets.sources.folders import find_folders
from mcbench.estimator.files.outputs import best_unseen
from mcbench.estimator.ids import Ids
from mcbench.estimator.labelled import Labelled, RankBy
from mcbench.estimator.ranking.interest import Interest
from mcbench.estimator.ranking.seen import Seen
from mcbench.formats.streams import File
from mcbench.formats.text.columns import BARE
from mcbench.formats.text.entries import read_entries
from mcbench.formats.text.writing import Style, write_table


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
def features() -> None:
    """Fold u1 with and without features, and then all the ratings of every fifth user, who has none to train."""
    data = find_folders(None, Path()).data / "ml-100k"
    with tempfile.TemporaryDirectory() as folder:
        base, out = pd.read_csv(data / "u1.base", sep="\t", header=None), f"{folder}/out.csv"
        base[base[0] % 5 > 0].to_csv(fewer := f"{folder}/fewer.csv", header=False, index=False)
        described = ["--row-features", data / "u.user", "--column-features", data / "u.item"]
        for train, pairs, step in (data / "u1.base", "u1.test", 1), (fewer, "u.data", 5):
            for options in [], described:
                command = [sys.executable, "-m", "mcbench", "complete", train, "--pairs", data / pairs, "-o", out]
                taken = seconds(
                    partial(subprocess.run, [*map(str, command + options)], check=True, capture_output=True)
                )
                misses = pd.read_csv(out).query(f"row % {step} == 0").eval("prediction - value")
                users, given = "all users" if step == 1 else "users with no ratings", "with" if options else "without"
                print(f"{users}, {given} features: RMSE {np.sqrt(np.mean(misses**2)):.4f}, {taken:.1f} s", flush=True)


@main.command()
def lists() -> None:
    """On fold u1, each ranking's precision@10, where a hit is a test rating of 4 or more."""
    data, names = find_folders(None, Path()).data / "ml-100k", ["user", "item", "rating", "timestamp"]
    base, test = (pd.read_csv(data / f"u1.{part}", sep="\t", names=names) for part in ("base", "test"))
    liked = test[test["rating"] >= 4]
    for rank_by in get_args(RankBy):
        top = mcbench.fit(base, rank_by=rank_by).recommend(liked["user"].unique())
        print(f"{rank_by}: {len(top.merge(liked)) / len(top):.3f}", flush=True)


@main.command()
@click.option("--rank", default=60)
def top(rank: int) -> None:
    """`--top 5` for 6,000 x 3,700 after the fit, writing included, against a bare blocked product and argpartition."""
    rng, shape = np.random.default_rng(0), (6000, 3700)
    rows, columns = (rng.normal(size=(size + 1, rank)) for size in shape)
    seen = Seen.of(Observed.from_dense(np.where(rng.random(shape) < 0.045, 1, np.nan)))
    model = Interest(rows, columns, np.zeros(len(columns)), 0.5, 1.0)
    labelled = Labelled(tuple(map(Ids.counted, shape)), BARE, model, seen, is_log=True)

    def bare() -> None:
        for block in np.array_split(rows, 24):
            np.argpartition(block @ columns.T, -5)

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "top.csv"
        ours, theirs = medians(lambda: write_table(path, best_unseen(labelled, labelled.labels[0], 5), Style()), bare)
    print(f"--top 5: {ours:.2f} s, bare {theirs:.2f} s, ratio {ours / theirs:.2f}")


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
