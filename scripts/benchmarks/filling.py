"""`mcbench.complete` on real tables against other imputers: the figures of docs/completing.md."""

import hashlib
import inspect
import json
import resource
import time
import warnings
from collections.abc import Iterator
from typing import Any

import click
import numpy as np
import pandas as pd
import rival_imputers
import sklearn
from real_tables import FRAMES, HIDDEN, HOLES, WITH_CATEGORIES, numbers_of
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier

import mcbench
from mcbench.core.observed import Observed
from mcbench.estimator.estimate import estimate
from mcbench.estimator.facts import Facts, running
from mcbench.estimator.order import Order
from mcbench.files import cache_folder, write_text
from mcbench.linalg.arrays import Array

CELLS = 10_000  # a smaller table gets new holes up to three times

tables = click.option("--table", "names", multiple=True, type=click.Choice(list(FRAMES)), default=list(FRAMES))


@click.group()
def main() -> None:
    """Errors are in each column's standard deviations, and times are CPU seconds."""
    warnings.simplefilter("ignore", UserWarning)  # of rows that the holes leave empty


def holed_copies(truth: Array, holes: str) -> Iterator[Array]:
    for seed in range(min(-(-CELLS // truth.size), 3)):
        yield np.where(HOLES[holes](truth, np.random.default_rng(seed)), np.nan, truth)


def error_of(filled: Array, truth: Array, holed: Array) -> float:
    return float(np.sqrt(np.mean(((filled - truth) / truth.std(axis=0))[np.isnan(holed)] ** 2)))


def rival_result(name: str, truth: Array, holed: Array) -> list[float]:
    """Its error and its time. The forests take ten minutes, so both are kept in the cache folder."""
    key = f"{name} {sklearn.__version__} {inspect.getsource(rival_imputers)}".encode() + holed.tobytes()
    path = cache_folder() / "rivals" / f"{hashlib.sha256(key).hexdigest()[:24]}.json"
    if not path.exists():
        began = time.process_time()
        filled = rival_imputers.RIVALS[name](holed)
        write_text(path, json.dumps([error_of(filled, truth, holed), time.process_time() - began]))
    return list(json.loads(path.read_text()))


def our_result(truth: Array, holed: Array, order: Order | None = None) -> list[float]:
    """The true error, the time, the printed error, and the share of the 90% intervals that hold the truth."""
    began = time.process_time()
    with running() as setup:
        result = estimate(Observed.from_dense(holed), Facts(is_table=True, order=order), setup)
        error, taken = error_of(result.filled(), truth, holed), time.process_time() - began
    (low, high), hidden = result.intervals(result.holes, 0.9), truth[result.holes]
    return [error, taken, result.error, float(np.mean((low <= hidden) & (hidden <= high)))]


@main.command()
@tables
def rivals(names: list[str]) -> None:
    """Against KNN, Iterative, Gaussian EM and missForest, with holes at random and holes that depend on columns."""
    mcbench.complete(next(holed_copies(numbers_of("wine"), "random")))  # to load the kernels
    print(f"| Table | Holes | mcbench | {' | '.join(rival_imputers.RIVALS)} | To the best | Time to the forest's |")
    ratios, honesty = [], []
    for name in names:
        truth = numbers_of(name)
        for holes in "random", "dependent":
            copies = list(holed_copies(truth, holes))
            error, taken, printed, covered = np.mean([our_result(truth, holed) for holed in copies], axis=0)
            results = [[rival_result(rival, truth, holed) for rival in rival_imputers.RIVALS] for holed in copies]
            errors, times = np.mean(results, axis=0).T
            ratios.append(error / errors.min())
            honesty.append(f"{name}, {holes}: printed {printed / error:.2f} of the true error, covered {covered:.1%}")
            cells = " | ".join(f"{each:.3f}" for each in (error, *errors, ratios[-1]))
            print(f"| {name} | {holes} | {cells} | {taken / times[-1]:.2f} |", flush=True)
    print(f"Geometric mean, to the best rival of each: {np.exp(np.log(ratios).mean()):.3f}", *honesty, sep="\n")


@main.command()
@tables
def shapes(names: list[str]) -> None:
    """The printed error and the intervals, where holes come in runs and blocks."""
    for name in names:
        truth = numbers_of(name)
        for holes in "runs", "block":
            error, _, printed, covered = np.mean([our_result(truth, each) for each in holed_copies(truth, holes)], 0)
            print(
                f"{name}, {holes}: printed {printed / error:.2f} of the true error, covered {covered:.1%}", flush=True
            )


@main.command()
@click.option(
    "--table", "names", multiple=True, type=click.Choice(list(WITH_CATEGORIES)), default=list(WITH_CATEGORIES)
)
@click.option("--rows", "height", default=2000, help="A longer table is sampled.")
def categories(names: list[str], height: int) -> None:
    """The share of wrong fills, with a fifth of each category hidden. Trees predict each from all other columns."""
    print("| Table | Commonest value | mcbench | Expected | Forest | Boosted trees |")
    for name in names:
        truth = WITH_CATEGORIES[name]().dropna().sample(frac=1, random_state=0)[:height].reset_index(drop=True)
        words, rng = list(truth.select_dtypes(exclude="number")), np.random.default_rng(0)
        holed = truth.assign(**{own: truth[own].mask(rng.random(len(truth)) < HIDDEN) for own in words})
        kinds: Any = {own: "category" if own in words else "number" for own in truth}
        filled, expected = (call(holed, kinds=kinds) for call in (mcbench.complete, mcbench.expected_errors))
        wrong = []
        for own in words:
            holes, others = holed[own].isna(), pd.get_dummies(holed.drop(columns=own), dummy_na=True).to_numpy(float)
            trees = RandomForestClassifier(random_state=0), HistGradientBoostingClassifier(random_state=0)
            guesses = [holed[own].mode()[0], filled[own][holes]]
            guesses += [each.fit(others[~holes], holed[own][~holes]).predict(others[holes]) for each in trees]
            wrong.append([np.mean(truth[own][holes] != each) for each in guesses])
        shares = np.insert(np.mean(wrong, axis=0), 2, expected.error.mean())
        print(f"| {name} | {' | '.join(f'{each:.1%}' for each in shares)} |", flush=True)


@main.command()
def tensors() -> None:
    """The same for TensorLy's kinetic data and a corner of Indian Pines, in the data's own units."""
    from tensorly.datasets import load_indian_pines, load_kinetic

    rng, kinetic = np.random.default_rng(0), load_kinetic()
    curves = np.where(kinetic.missing_values_position, np.nan, kinetic.tensor)
    pines = np.array(load_indian_pines().tensor[:96, :96, ::8], float)
    for name, truth, hidden in [
        ("kinetic, scattered", curves, rng.random(curves.shape) < HIDDEN),
        ("kinetic, whole curves", curves, rng.random((*curves.shape[:3], 1)) < HIDDEN),
        ("kinetic, runs of 10", curves, (rng.random((*curves.shape[:3], 6)) < HIDDEN).repeat(10, 3)),
        ("Indian Pines, whole pixels", pines, rng.random((96, 96, 1)) < HIDDEN),
        ("Indian Pines, blocks of 8 x 8", pines, (rng.random((12, 12, 1)) < HIDDEN).repeat(8, 0).repeat(8, 1)),
    ]:
        with running() as setup:
            result = estimate(Observed.from_dense(np.where(hidden, np.nan, truth)), Facts(), setup)
        holes = np.nonzero(hidden & ~np.isnan(truth))
        (low, high), values = result.intervals(holes, 0.9), truth[holes]
        error, covered = (
            np.sqrt(np.mean((result.blend.predict(holes) - values) ** 2)),
            (low <= values) & (values <= high),
        )
        print(f"{name}: error {error:.4g}, printed {result.error:.4g}, covered {covered.mean():.1%}", flush=True)


@main.command()
@click.option("--rows", "heights", multiple=True, default=[10_000, 25_000, 100_000])
def scale(heights: list[int]) -> None:
    """Generated rows of 30 columns, from five skewed clusters of rank 4 with noise."""
    rng = np.random.default_rng(0)
    loadings = rng.normal(size=(5, 5, 30))
    for height in heights:
        clusters = [np.c_[rng.normal(size=(height // 5, 4)), np.ones(height // 5)] @ each for each in loadings]
        truth = np.exp((np.vstack(clusters) + rng.normal(size=(height // 5 * 5, 30))) / 4)
        holed = np.where(rng.random(truth.shape) < HIDDEN, np.nan, truth)
        as_given = Order.in_time(np.arange(len(truth), dtype=float), is_sure=False)  # a user waits for its trial too
        error, taken, printed, _ = our_result(truth, holed, as_given)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        print(
            f"{height:,} rows: {taken:.1f} s, at most {peak:.2f} GB, error {error:.3f}, printed {printed:.3f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
