from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, cast

import numpy as np
from numpy.random import Generator
from pydantic import PositiveInt

from mcbench.core.models.base import Model
from mcbench.core.models.mixture import Marginals, Mixtures
from mcbench.core.observed import Indices
from mcbench.core.problems.base import MatrixProblem
from mcbench.errors import InputError
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.solvers.base import Scope, Solver, solver

MOST_COLUMNS = 128  # a row costs the cube of its holes
RIDGE = 0.1  # rows of unit variance that are added to the pooled covariance
STRIPES = 5


@solver("gaussian-mixture", solves=Scope(losses=("square",), penalties=("none",)))
class GaussianMixture(Solver):
    """EM for a mixture of Gaussians with holes, after Ghahramani and Jordan (1994), for narrow tables."""

    components: PositiveInt = 8
    restarts: PositiveInt = 3  # whose predictions are averaged
    scale: Literal["raw", "normal-scores"] = "raw"
    steps: PositiveInt = 10

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[Model]:
        if (width := problem.data.shape[1]) > MOST_COLUMNS:
            raise InputError(f"gaussian-mixture takes at most {MOST_COLUMNS} columns, and the data has {width:,}")
        masked = np.ma.masked_invalid(problem.data.dense(np.nan))
        centre, spread = masked.mean(axis=0).filled(0), masked.std(axis=0).filled(0)
        table = (masked.data - centre) / np.where(spread > 0, spread, 1)
        marginals = Marginals.raw(table) if self.scale == "raw" else Marginals.normal(table)
        scores = marginals.scored(table)
        mixtures = clustered(first_guess(scores, marginals)[1], marginals, self.components, self.restarts, rng)
        for _ in range(self.steps):
            mixtures = improved(mixtures, scores)
            yield cast(Model, Filled(mixtures, table, centre, spread))

    def memory(self, problem: MatrixProblem) -> int:
        height, width = problem.data.shape
        return 64 * (height * width + self.restarts * self.components * min(width, MOST_COLUMNS) ** 2)


def first_guess(
    scores: Array, marginals: Marginals, steps: int = 30, tolerance: float = 3e-3
) -> tuple[Mixtures, Array]:
    """One Gaussian, and the scores as it fills them."""
    width, filled = scores.shape[1], scores.copy()
    single = Mixtures(Marginals.raw(scores), np.ones((1, 1)), np.zeros((1, 1, width)), np.eye(width)[None, None])
    for _ in range(steps):
        before, single = single, improved(single, scores)
        if np.abs(single.precisions - before.precisions).max() <= tolerance * np.abs(single.precisions).max():
            break
    filled[np.isnan(scores)] = single.moments(scores)[0]
    return replace(single, marginals=marginals), filled


def clustered(filled: Array, marginals: Marginals, components: int, restarts: int, rng: Generator) -> Mixtures:
    """From three steps of k-means."""
    count, sums, means = min(components, len(filled)), [], []
    for _ in range(restarts):
        centres = rng.choice(filled, count, replace=False)
        for _ in range(3):
            members = np.eye(count, dtype=bool)[:, (np.square(centres).sum(1) - 2 * filled @ centres.T).argmin(1)]
            centres = members @ filled / members.sum(1, keepdims=True).clip(1)
        blocks = [np.c_[filled[own] - centre, np.ones(own.sum())] for own, centre in zip(members, centres, strict=True)]
        sums.append([block.T @ block for block in blocks])
        means.append(centres)
    return _maximized(np.array(sums), np.array(means), marginals)


def improved(mixtures: Mixtures, scores: Array, steps: int = 1) -> Mixtures:
    for _ in range(steps):
        mixtures = _maximized(mixtures.expected_sums(scores), mixtures.means, mixtures.marginals)
    return mixtures


def _maximized(sums: Array, means: Array, marginals: Marginals) -> Mixtures:
    """Each covariance is shrunk to the pooled one by a few rows, so that a component may have fewer than columns."""
    width = means.shape[-1]
    sizes, prior = sums[..., -1:, -1:] + 1e-9, width / 4 + 1
    shifts = sums[..., -1:, :-1] / sizes
    scatters = sums[..., :-1, :-1] - sizes * shifts.mT * shifts
    pooled = (scatters.sum(1, keepdims=True) + RIDGE * np.eye(width)) / sizes.sum(1, keepdims=True)
    precisions = np.linalg.inv((scatters + prior * pooled) / (sizes + prior))
    return Mixtures(marginals, sizes[..., 0, 0], means + shifts[..., 0, :], (precisions + precisions.mT) / 2)


@dataclass(frozen=True, eq=False)
class Filled:
    """An observed cell is predicted too, with a stripe of its row hidden, so that the objective follows the fit."""

    mixtures: Mixtures
    table: Array
    centre: Array
    spread: Array

    @cached_property
    def _matrix(self) -> LowRank:
        holes, stripes = np.isnan(self.table), np.indices(self.table.shape).sum(axis=0) % STRIPES
        estimates = np.empty(self.table.shape)
        for asked in holes, *(~holes & (stripes == stripe) for stripe in range(STRIPES)):
            estimates[asked] = self.mixtures.moments(np.where(asked, np.nan, self.table))[0][asked[asked | holes]]
        return LowRank.from_factors(self.centre + self.spread * estimates, np.eye(len(self.centre))).canonical()

    @property
    def ranks(self) -> tuple[int, ...]:
        return self._matrix.ranks

    def predict(self, indices: Indices) -> Array:
        return self._matrix.predict(indices)

    def canonical(self) -> LowRank:
        return self._matrix
