"""A table's model: a weighted mean of the low-rank model and of mixtures of Gaussians.

A table is an array with NaN for its holes. Its columns of numbers come first, and then its categories' codes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mcbench.core.models.mixture import Mixtures
from mcbench.core.observed import Observed
from mcbench.estimator.model import Completion
from mcbench.estimator.outliers import WIDEST
from mcbench.estimator.scales import HIGH, LOW, restored, standardized
from mcbench.linalg.arrays import Array
from mcbench.linalg.threads import available_threads, use_threads

BLOCK = 200_000  # cells


@dataclass(frozen=True, eq=False)
class Variables:
    fences: Array  # for each column of numbers
    is_whole: Array
    levels: tuple[int, ...]  # how many of each category's have a column; with none, it is filled with the first

    def is_wild(self, table: Array) -> Array:
        numbers = table[:, : len(self.fences)]
        return np.asarray((numbers < self.fences[:, 0]) | (numbers > self.fences[:, 1]))

    def encoded(self, table: Array) -> Array:
        """Numbers without outliers, and then a column of 0 and 1 for each level."""
        blocks = [np.where(self.is_wild(table), np.nan, table[:, : len(self.fences)])]
        for codes, count in zip(table.T[len(self.fences) :, :, None], self.levels, strict=True):
            blocks.append(np.where(np.isnan(codes), np.nan, codes == np.arange(count)))
        return np.hstack(blocks)

    def decoded(self, encoded: Array, table: Array, typed: bool) -> Array:
        """The table with its holes filled. Without `typed`, those of categories stay, and nothing is rounded."""
        numbers, *blocks = np.split(encoded, np.cumsum([len(self.fences), *self.levels])[:-1], axis=1)
        numbers = np.where(self.is_whole > 0, np.rint(numbers), numbers) if typed else numbers
        codes = [
            np.c_[block, np.full(len(block), -np.inf)].argmax(axis=1) if typed else np.full(len(block), np.nan)
            for block in blocks
        ]
        return np.where(np.isnan(table), np.column_stack([numbers, *codes]), table)


@dataclass(frozen=True, eq=False)
class Blend:
    variables: Variables
    low_rank: Completion  # with no rows
    mixtures: tuple[Mixtures, ...]
    weights: Array  # of the low-rank model, and then of each of the mixtures

    @classmethod
    def of(cls, model: Completion, data: Observed | None = None) -> "Blend":
        """The low-rank model alone."""
        width = model.shape[1]
        is_whole = np.bincount(data.indices[1], data.values % 1, width) == 0 if data else np.zeros(width)
        variables = Variables(np.tile([-WIDEST, WIDEST], (width, 1)), is_whole.astype(np.float64), ())
        return cls(variables, model.with_rows(model.rows[:0]), (), np.ones(1))

    def fill(self, table: Array, typed: bool = False, watch: Callable[[], object] = lambda: None) -> Array:
        return self.variables.decoded(self.estimate(table, watch)[0], table, typed)

    def estimate(self, table: Array, watch: Callable[[], object] = lambda: None) -> tuple[Array, Array]:
        """The encoded table with each row filled by itself, and the standardised variances under the mixtures."""
        encoded = self.variables.encoded(table)
        variances, holed = np.zeros(encoded.shape), np.flatnonzero(np.isnan(encoded).any(axis=1))
        with use_threads(available_threads()):
            for rows in np.array_split(holed, len(holed) * encoded.shape[1] // BLOCK + 1):
                block = encoded[rows]
                places, columns = np.nonzero(np.isnan(block))
                encoded[rows[places], columns], variances[rows[places], columns] = self._at_holes(block)
                watch()
        return encoded, variances

    def _at_holes(self, block: Array) -> tuple[Array, Array]:
        model, holes = self.low_rank, np.nonzero(np.isnan(block))
        values = np.zeros(len(holes[0]))
        if self.weights[0]:
            values = model.with_rows(model.fold_in(Observed.from_dense(block))).predict(holes)
        if not self.mixtures:
            return values, np.zeros(len(values))
        table = standardized(block, np.arange(block.shape[1]), model.scales)
        moments = at_holes(self.mixtures, table, model.scales)
        mean, variance = blended(self.weights, standardized(values, holes[1], model.scales), moments)
        return restored(mean, holes[1], model.scales), variance

    def is_sound(self) -> bool:
        """Whether parts that were read from a file fit together. The kernels trust them."""
        variables, width = self.variables, self.low_rank.shape[-1]
        count = width - sum(variables.levels)
        return (
            self.low_rank.is_sound()
            and (variables.fences.shape, variables.is_whole.shape) == ((count, 2), (count,))
            and self.weights.shape == (len(self.mixtures) + 1,)
            and all(
                each.sizes.ndim == 2
                and each.sizes.size
                and (each.sizes > 0).all()
                and each.precisions.shape == (*each.means.shape, own) == (*each.sizes.shape, own, own)
                and each.scale.values.shape == each.scale.scores.shape == (own, each.scale.values.shape[-1])
                for each in self.mixtures
                for own in [count if each.means.shape[-1] == count else width]
            )
        )


def at_holes(mixtures: Sequence[Mixtures], table: Array, scales: Array) -> Array:
    """Each one's standardised means, cut to their columns' bounds, and variances.

    One that leaves out the categories takes theirs from the first.
    """
    columns = np.nonzero(np.isnan(table))[1]
    low, high = (standardized(scales[:, bound], np.arange(len(scales)), scales)[columns] for bound in (LOW, HIGH))
    found = np.zeros((len(mixtures), 2, len(columns)))
    for own, each in zip(found, mixtures, strict=True):
        width = each.means.shape[-1]
        own[:] = found[0]
        means, squares = each.moments(table[:, :width])
        own[:, columns < width] = means, np.maximum(squares - means**2, 0)
    found[:, 0] = found[:, 0].clip(low, high)
    return found


def blended(weights: Array, low_rank: Array, mixtures: Array) -> tuple[Array, Array]:
    """The variance is that of the mixtures about the blend's mean."""
    means, variances = np.transpose(mixtures, (1, 0, 2))
    mean = weights[0] * low_rank + weights[1:] @ means
    return mean, np.average(variances + (means - mean) ** 2, axis=0, weights=weights[1:] + 1e-9)
