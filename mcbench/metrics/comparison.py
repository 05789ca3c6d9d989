"""A model set against one part of the data, in the data's own units."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcbench.core.losses import total
from mcbench.core.models.base import Latent, Model
from mcbench.core.models.factored import Cp, Factored
from mcbench.core.models.full import every_entry
from mcbench.core.observed import Indices, Observed
from mcbench.core.ranking import Hits
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, beside
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.unfoldings import inner_product

Term = Callable[[Array, Array], Array]

LONGEST_LIST = 50
_CELLS_AT_ONCE = 1 << 20
# A difference of squared norms under this share of them has lost too many digits.
_CANCELLED = 1e-10


@dataclass(frozen=True)
class Units:
    """A prediction x stands for offset + spread * x. `extent` is the range of the training values."""

    offset: float
    spread: float
    extent: float


class Comparison:
    """Sums over listed entries."""

    def __init__(
        self, model: Model, units: Units, part: Observed, fitted: Array | None = None, known: Sequence[Observed] = ()
    ) -> None:
        """`known` are the parts that come before this one, and that a list must not offer again."""
        self.model, self.units, self.part = model, units, part
        self._fitted, self._known = fitted, known

    @cached_property
    def hits(self) -> Hits | None:
        """Only the held-out entries of a matrix have any."""
        can_rank = self._known and len(self.part) and len(self.part.shape) == 2
        return Hits.of(self.model, self._known, self.part, LONGEST_LIST) if can_rank else None

    @property
    def count(self) -> int:
        return len(self.part)

    def sum(self, term: Term) -> float:
        """The sum of term(prediction, reference)."""
        if self._fitted is None:
            self._fitted = self.model.predict(self.part.indices)
        return self._sum_at(term, self._fitted, self.part.values)

    def _sum_at(self, term: Term, fitted: Array, reference: Array) -> float:
        offset, spread = self.units.offset, self.units.spread
        return total(lambda x, y: term(offset + spread * x, y.astype(np.float64)), fitted, beside(reference, fitted))

    @cached_property
    def squared_error(self) -> float:
        return self.sum(lambda x, y: np.square(x - y))

    @cached_property
    def squared_reference(self) -> float:
        return self.sum(lambda _, y: np.square(y))


class Unobserved(Comparison):
    """Sums over every cell but the `seen` ones, which hold the truth's values, against that truth."""

    def __init__(self, model: Model, units: Units, seen: Observed, truth: Model) -> None:
        super().__init__(model, units, seen)
        self.truth = truth

    @property
    def count(self) -> int:
        return math.prod(self.part.shape) - len(self.part)

    def sum(self, term: Term) -> float:
        everywhere = sum(self._sum_at(term, self.model.predict(at), self.truth.predict(at)) for at in self._cells())
        return max(everywhere - super().sum(term), 0.0)

    def _cells(self) -> Iterator[Indices]:
        size = math.prod(self.part.shape)
        for first in range(0, size, _CELLS_AT_ONCE):
            cells = np.arange(first, min(first + _CELLS_AT_ONCE, size))
            yield tuple(index.astype(np.int32) for index in np.unravel_index(cells, self.part.shape))

    @cached_property
    def squared_error(self) -> float:
        everywhere = self._factored_error()
        if everywhere is None:
            return super().squared_error
        return max(everywhere - super().sum(lambda x, y: np.square(x - y)), 0.0)

    def _factored_error(self) -> float | None:
        """Over all cells and without visiting them, where the model and the truth are both in factors."""
        shape, model, truth = self.part.shape, _parts(self.model), _parts(self.truth)
        if model is None or truth is None:
            return None
        ones = Cp(tuple(np.ones((side, 1)) for side in shape))
        error: dict[int, LowRank] = {}
        for weight, parts in (self.units.spread, model), (self.units.offset, ones.latent().parts), (-1.0, truth):
            for mode, part in parts.items():
                own, term = (0, part.T) if len(shape) == 2 and mode == 1 else (mode, part)
                error[own] = error.get(own, LowRank.zero(term.shape)).join(weight * term)
        if len(shape) == 2:
            return error[0].frobenius() ** 2
        squared = inner_product(error, error, shape)
        return squared if squared > _CANCELLED * inner_product(truth, truth, shape) else None

    @cached_property
    def squared_reference(self) -> float:
        if (truth := _parts(self.truth)) is None:
            return super().squared_reference
        return inner_product(truth, truth, self.part.shape) - float(np.square(self.part.values).sum())


def _parts(model: Model) -> dict[int, LowRank] | None:
    if isinstance(model, Factored):
        return model.latent().parts
    if isinstance(model, Latent):
        return model.to(CPU).parts
    return {0: model.to(CPU)} if isinstance(model, LowRank) else None


class Pixels(Comparison):
    """Sums over every cell but the `seen` ones, against an image."""

    def __init__(self, model: Model, units: Units, seen: Observed, image: Array) -> None:
        super().__init__(model, units, seen)
        self.image = image

    @property
    def count(self) -> int:
        return self.image.size - len(self.part)

    @cached_property
    def _everywhere(self) -> Array:
        return every_entry(self.model, self.part.shape)

    @property
    def restored(self) -> Array:
        return self.units.offset + self.units.spread * self._everywhere

    def sum(self, term: Term) -> float:
        everywhere = self._sum_at(term, self._everywhere.ravel(), self.image.ravel())
        return max(everywhere - self._sum_at(term, self._everywhere[self.part.indices], self.part.values), 0.0)
