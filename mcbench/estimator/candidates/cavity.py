"""`cavity-als`, which recovers data that is truly of low rank, and knows how sure it is of each row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Self

import numpy as np
from numpy.random import Generator

from mcbench.core.observed import Indices, Observed, Shape
from mcbench.estimator.candidates.base import Fitted, Moments, Task, Trial, candidate
from mcbench.estimator.candidates.sampling import sampled
from mcbench.estimator.facts import DENSE_ENOUGH
from mcbench.estimator.rowwise import products, rows_alike
from mcbench.estimator.tags import stored
from mcbench.linalg.arrays import Array
from mcbench.solvers.cavity.beliefs import LEAST_NOISE, Beliefs
from mcbench.solvers.cavity.cavity_als import CavityAls

MOST_SWEEPS = 300
WORK = 1e9  # entries times the squared width
FARTHEST_ZERO = 100  # in standard deviations; data beyond that stays centred
SLOW, SWEEPS_AHEAD = 0.1, 5  # it gives up when a sweep gains less, and so many more would not catch up with a rival
SETTLED = 300  # entries of a column for each component, to which the held-out ones would add nothing
LAST_SWEEPS = 2  # over all the rows, after the fit to a sample
ROUNDS = 3  # of reweighting a new row's entries
GIBBS_SWEEPS = 10  # from the fit to a draw
PRIOR_MISSES = 5  # that hold a column's noise to that of all


@stored("cavity")
@dataclass(frozen=True, eq=False)
class Posterior(Fitted):
    """Of a CP model. Each mode's `means` and `variances` are (side + 1, rank), and last an unknown id's."""

    shape: Shape
    means: tuple[Array, ...]
    variances: tuple[Array, ...]
    row_root: Array  # (rank, rank): R, where R R' is the first mode's prior covariance
    zeros: Array  # (last side + 1,): what is added to the model
    noise: float
    freedom: float

    @classmethod
    def of(cls, beliefs: Beliefs, zeros: Array) -> Self:
        means, variances, roots = [], [], []
        for mean, var, counts in zip(beliefs.messages.means, beliefs.variances(), beliefs.messages.counts, strict=True):
            known, is_known = mean[counts > 0], np.append(counts > 0, False)[:, None]
            # A new row is like the known ones, but a few of those cannot rule out any direction.
            slack = var[counts > 0].mean(axis=0) + np.mean(known**2, axis=0) / len(known) ** 2
            covariance = np.cov(known.T, bias=True) + np.diag(slack + 1e-60)
            means.append(np.where(is_known, np.pad(mean, ((0, 1), (0, 0))), known.mean(axis=0)))
            variances.append(np.where(is_known, np.pad(var, ((0, 1), (0, 0))), covariance.diagonal()))
            roots.append(np.linalg.cholesky(_ridged(covariance)))
        means[-1], variances[-1] = beliefs.unit * means[-1], beliefs.unit**2 * variances[-1]
        shape, noise = tuple(len(own) - 1 for own in means), beliefs.unit**2 * max(beliefs.noise.variance, LEAST_NOISE)
        return cls(shape, tuple(means), tuple(variances), roots[0], zeros, float(noise), beliefs.noise.freedom)

    def predict(self, cells: Indices) -> Moments:
        product, variance = self.means[0][cells[0]], self.variances[0][cells[0]]
        for means, variances, index in zip(self.means[1:], self.variances[1:], cells[1:], strict=True):
            mean, var = means[index], variances[index]
            product, variance = product * mean, variance * (mean**2 + var) + product**2 * var
        is_informed = np.max(cells, axis=0) >= 0
        return Moments((product.sum(axis=1) + self.zeros[cells[-1]]) * is_informed, variance.sum(axis=1) + self.noise)

    def draw(self, task: Task, cells: Indices, rng: Generator) -> Array:
        """Gibbs sampling of both factors and of each column's noise, as in Salakhutdinov and Mnih (2008)."""
        (rows, columns), factors = task.data.indices, [own[:-1].copy() for own in self.means]
        targets, counts = task.data.values - self.zeros[columns], np.bincount(columns, minlength=self.shape[1])
        sides = task.data, Observed(self.shape[::-1], (columns, rows), targets)
        noise = np.full(self.shape[1], self.noise)
        for _ in range(GIBBS_SWEEPS):
            for side, entries in enumerate(sides):
                design = factors[1 - side], 1 / np.sqrt(noise[columns])
                factors[side] = _drawn_factor(factors[side], entries.with_values(targets), *design, rng)
            squares = np.bincount(columns, (targets - products(factors[0], factors[1], rows, columns)) ** 2, len(noise))
            noise = (squares + PRIOR_MISSES * self.noise) / rng.chisquare(counts + PRIOR_MISSES)
            task.setup.watch()
        misses = np.sqrt(noise[cells[1]]) * rng.standard_normal(len(cells[1])) * (cells[1] < task.numbers)
        return np.asarray(products(factors[0], factors[1], *cells) + self.zeros[cells[1]] + misses)

    def scores(self, rows: Array) -> Array:
        return np.asarray(self.means[0][rows] @ self.means[1][:-1].T + self.zeros[:-1])

    def factors(self) -> tuple[Array, Array]:
        return np.c_[self.means[0], np.ones(len(self.means[0]))], np.c_[self.means[1], self.zeros]

    def fold_in(self, entries: Observed, rows: Array) -> Self:
        """A ridge regression for each row, in which uncertain columns and wild values weigh less."""
        root, centre, columns = self.row_root, self.means[0][-1], entries.indices[1]
        means, variances = (np.tile(own[0][-1], (entries.shape[0] + 1, 1)) for own in (self.means, self.variances))
        for batch, places in rows_alike(entries, len(root)):
            seen, targets = self.means[1][columns[places]], (entries.values - self.zeros[columns])[places, None]
            design, unsure, extra = seen @ root, self.variances[1][columns[places]], 0.0
            for _ in range(ROUNDS):
                totals = self.noise + unsure @ (means[batch] ** 2 + variances[batch])[..., None]
                weighted = (design / (totals + extra)).mT
                gram = _ridged(np.eye(len(root)) + weighted @ design)
                step = np.linalg.solve(gram, weighted @ (targets - seen @ centre[:, None]))
                means[batch], variances[batch] = (
                    centre + (root @ step)[..., 0],
                    (root @ np.linalg.inv(gram) * root).sum(2),
                )
                extra = ((targets - seen @ means[batch, :, None]) ** 2 - totals).clip(0) / (self.freedom + 1)
        return replace(
            self, shape=entries.shape, means=(means, self.means[1]), variances=(variances, self.variances[1])
        )

    def describe(self) -> str:
        kind = "low-rank" if len(self.shape) == 2 else "CP"
        return f"a {kind} model by message passing (rank {len(self.row_root)}, with no certificate)"

    def is_sound(self) -> bool:
        rank = len(self.row_root)
        shapes = 2 * [(side + 1, rank) for side in self.shape] + [(rank, rank), (self.shape[-1] + 1,)]
        return (
            [array.shape for array in (*self.means, *self.variances, self.row_root, self.zeros)] == shapes
            and len(self.means) == len(self.variances)
            and min(own.min(initial=0) for own in self.variances) >= 0 < min(self.noise, self.freedom)
        )


def _drawn_factor(last: Array, entries: Observed, other: Array, weights: Array, rng: Generator) -> Array:
    """Each row, given the `other` factor and its entries, which have those weights. The prior is like the last draw."""
    centre, rank = last.mean(axis=0), last.shape[1]
    spread = (last - centre).T @ (last - centre) / len(last) + np.diag(np.mean(last**2, axis=0) / len(last) + 1e-60)
    root, steps = np.linalg.cholesky(_ridged(spread)), rng.standard_normal(last.shape)
    for batch, places in rows_alike(entries, rank):
        seen, own = other[entries.indices[1][places]], weights[places, None]
        design, targets = own * (seen @ root), own * (entries.values[places] - seen @ centre)[..., None]
        # A ridge regression whose prior and targets are both perturbed gives a draw from the posterior.
        pull = design.mT @ (targets + rng.standard_normal(targets.shape)) + steps[batch, :, None]
        steps[batch] = np.linalg.solve(_ridged(np.eye(rank) + design.mT @ design), pull)[..., 0]
    return np.asarray(centre + steps @ root.T)


def _ridged(grams: Array) -> Array:
    """Rounding must not make them singular."""
    return np.asarray(grams * (1 + 1e-13 * np.eye(grams.shape[-1])))


class _Lost(Exception):
    """A rival predicts better than this candidate will."""


@candidate("cavity", turn=9, can_draw=True)
def cavity(task: Task, rng: Generator, rivals: Sequence[Trial]) -> Trial | None:
    data, sample = task.data, task if task.is_narrow else sampled(task, rng)
    folds = [(sample.data.subset(~mask), sample.data.subset(mask)) for mask in sample.held]
    if min(data.shape) < 2 or any(each is not None for each in task.facts.side_features):
        return None
    if task.is_narrow and task.setup.for_draws:  # A few factors would weaken the links that an analysis looks for.
        return None
    if not all(train.values.std() for train, _ in folds):
        return None
    widest, (train, held) = max(int(math.sqrt(WORK / len(data) / len(data.shape))), 8), folds[0]
    each = (own.means[: len(held)] for trial in rivals for own in trial.variants)
    to_beat = min(np.mean(task.misses(means) ** 2) for means in each)

    def fitted(entries: Observed, zeros: Array, may_give_up: bool = False) -> Beliefs:
        beliefs = Beliefs(entries.with_values(entries.values - zeros[entries.indices[-1]]), widest, rng)
        before = math.inf
        for done, _ in enumerate(islice(CavityAls().sweeps(beliefs), MOST_SWEEPS)):
            task.setup.watch()
            gain, before = abs(before - beliefs.surprise), beliefs.surprise
            # A tensor's components may be slow to show.
            if may_give_up and gain < SLOW and done >= (3 if len(data.shape) == 2 else 15):
                rows = [factor[index] for factor, index in zip(beliefs.factors, held.indices, strict=True)]
                misses = task.misses(beliefs.unit * np.prod(rows, axis=0).sum(axis=1) + zeros[held.indices[-1]])
                if np.mean(misses**2) * math.exp(-SWEEPS_AHEAD * gain) > to_beat:
                    raise _Lost
        beliefs.prune()
        return beliefs

    # Centring adds a component. But the zeros of a dense table's variables are arbitrary, unless it is exact.
    zeros = task.zeros * (np.abs(task.zeros).max() <= FARTHEST_ZERO)
    is_centred = task.own_scales and data.density >= DENSE_ENOUGH
    try:
        beliefs = fitted(train, zeros * (not is_centred), may_give_up=True)
    except _Lost:
        return None
    first = Posterior.of(beliefs, zeros * (not is_centred))
    if is_centred and first.noise < 10 * LEAST_NOISE:
        first = min(first, Posterior.of(fitted(train, zeros), zeros), key=lambda model: len(model.row_root))
    models = [first, *(Posterior.of(fitted(train, first.zeros), first.zeros) for train, _ in folds[1:])]

    def refit(weights: Array) -> Posterior:
        trained, given = (np.bincount(own.indices[-1], minlength=data.shape[-1]) for own in (train, data))
        knows_columns = len(data.shape) == 2 and trained[given > 0].min() >= SETTLED * len(first.row_root)
        if sample is not task and first.noise >= 10 * LEAST_NOISE:
            whole = Beliefs(data.with_values(data.values - first.zeros[data.indices[-1]]), widest, rng, like=beliefs)
            for _ in range(LAST_SWEEPS):
                whole.sweep()
            return Posterior.of(whole, first.zeros)
        model = first if knows_columns else Posterior.of(fitted(data, first.zeros), first.zeros)
        return model.fold_in(data, np.full(data.shape[0], -1)) if task.is_narrow or knows_columns else model

    moments = [model.predict(cells) for model, cells in zip(models, sample.held_cells, strict=True)]
    return Trial([Moments.joined(moments)], refit)
