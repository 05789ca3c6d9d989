"""Each command and each Python call, on a small and a large generated input."""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from measuring import seconds
from PIL import Image
from scipy.ndimage import gaussian_filter

import mcbench

# A table's rows and columns; users, items and ratings; and the side of an experiment's matrix.
SIZES = {"small": (200, 8, 300, 100, 5_000, 60), "large": (20_000, 12, 20_000, 1_500, 400_000, 400)}
COMMANDS = [
    "complete table.csv -o out.csv --intervals intervals.csv --save table.model",
    "complete table.xlsx -o out.xlsx",
    "complete table.parquet -o out.parquet",
    "complete panel.csv -o out.csv",
    "complete photo.png --mask mask.png --holes white -o out.png",
    "predict table.model table.csv -o out.csv",
    "complete ratings.csv --top 10 -o out.csv --save ratings.model",
    "predict ratings.model pairs.csv -o out.csv",
    "predict ratings.model users.csv --top 10 -o out.csv",
    "run quickstart --set repeats=1 --set dataset.size={side}",
    "table results/quickstart",
    "plot results/quickstart",
    "report results/quickstart",
]


def write_inputs(size: str) -> tuple[Any, Any]:
    """A table of three skewed clusters with a category, and stars of rank 8."""
    height, width, users, items, count, _ = SIZES[size]
    rng = np.random.default_rng(7)
    cluster, loadings = rng.integers(3, size=height), rng.normal(size=(3, 3, width))
    numbers = np.einsum("ij,ijk->ik", rng.normal(1, 1, (height, 3)), loadings[cluster]) + rng.normal(
        size=(height, width)
    )
    table = pd.DataFrame(np.exp(numbers / 4).round(3)).add_prefix("x").assign(kind=np.array(list("abc"))[cluster])
    table = table.mask(rng.random(table.shape) < 0.1)
    table.to_csv("table.csv", index=False)
    table.to_excel("table.xlsx", index=False)
    table.to_parquet("table.parquet")
    write_ordered(height, rng)
    ratings = pd.DataFrame(
        {"user": rng.integers(users, size=count), "item": (items * rng.random(count) ** 2).astype(int)}
    )
    ratings = ratings.drop_duplicates()
    tastes = rng.normal(size=(users, 8))[ratings["user"]] * rng.normal(size=(items, 8))[ratings["item"]]
    ratings["rating"] = np.rint(3.5 + tastes @ 0.7 ** np.arange(1, 9) + rng.normal(0, 0.6, len(ratings))).clip(1, 5)
    ratings.to_csv("ratings.csv", index=False)
    ratings[["user", "item"]][::10].to_csv("pairs.csv", index=False)
    ratings["user"].drop_duplicates().to_csv("users.csv", index=False)
    return table, ratings


def write_ordered(rows: int, rng: np.random.Generator) -> None:
    """Units that drift over twenty years, and a picture with a scratch."""
    units = pd.MultiIndex.from_product(
        [[f"unit {n}" for n in range(rows // 20)], range(2000, 2020)], names=["unit", "year"]
    )
    walks = rng.normal(size=(rows // 20, 20, 4)).cumsum(axis=1) + 5 * rng.normal(size=(rows // 20, 1, 4))
    panel = pd.DataFrame(walks.reshape(-1, 4).round(2), units).add_prefix("x")
    panel.mask(rng.random(panel.shape) < 0.1).to_csv("panel.csv")
    side = round(10 * rows**0.5)
    picture = gaussian_filter(rng.normal(size=(side, side, 3)), (4, 4, 0))
    Image.fromarray((128 + 400 * picture).clip(0, 255).astype(np.uint8)).save("photo.png")
    Image.fromarray(np.abs(np.subtract.outer(np.arange(side), np.arange(side))) < 2).save("mask.png")


def command(line: str, **environment: str) -> float:
    arguments = [sys.executable, "-m", "mcbench", *line.split()]
    return seconds(partial(subprocess.run, arguments, env=os.environ | environment, check=True, capture_output=True))


def calls(table: Any, ratings: Any) -> dict[str, Callable[[], object]]:
    model, imputer, few = mcbench.load("ratings.model"), mcbench.LowRankImputer(), ratings[:5]
    new, one, (user, item) = few.assign(user=-1).drop_duplicates("item"), few[:1], few.iloc[0, :2]
    return {
        "complete": lambda: mcbench.complete(table),
        "draws, twenty": lambda: mcbench.draws(table, 20),
        "schema": lambda: mcbench.schema(table),
        "intervals": lambda: mcbench.intervals(table),
        "LowRankImputer.fit": lambda: imputer.fit(table),
        "transform, all rows": lambda: imputer.transform(table),
        "transform, one row": lambda: imputer.transform(table[:1]),
        "fit, ratings": lambda: mcbench.fit(ratings),
        "fit, clicks": lambda: mcbench.fit(ratings[["user", "item"]]),
        "load": lambda: mcbench.load("ratings.model"),
        "save": lambda: model.save("again.model"),
        "predict, one pair": lambda: model.predict(one),
        "recommend, one row": lambda: model.recommend(user),
        "recommend, all rows": model.recommend,
        "fold_in, one row": lambda: model.fold_in(new),
        "similar": lambda: model.similar(item),
        "factors": model.factors,
        "score": lambda: model.score(ratings[::10]),
    }


@click.command(help=__doc__)
@click.option("--size", "sizes", multiple=True, type=click.Choice(list(SIZES)), default=list(SIZES))
@click.option("--first-run", is_flag=True, help="Also time the first command with no kernel compiled.")
def main(sizes: list[str], first_run: bool) -> None:
    warnings.simplefilter("ignore", UserWarning)
    times: dict[str, list[float]] = {}
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            inputs = write_inputs(size)
            if first_run and size == sizes[0]:
                print(f"The first run takes {command(COMMANDS[0], NUMBA_CACHE_DIR=str(Path('kernels'))):.1f} s.")
            for line in COMMANDS:
                times.setdefault(f"mcbench {line}", []).append(command(line.format(side=SIZES[size][-1])))
            for name, call in calls(*inputs).items():
                first = seconds(call)
                quick = [seconds(call) for _ in range(20 if first < 0.1 else 1 if first < 1 else 0)]
                times.setdefault(name, []).append(float(np.median(quick or [first])))
    print(f"| Seconds | {' | '.join(sizes)} |")
    for name, each in times.items():
        print(f"| {name} | {' | '.join(f'{own:.2g}' for own in each)} |")


if __name__ == "__main__":
    main()
