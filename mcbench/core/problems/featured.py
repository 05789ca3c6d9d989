"""X = level + F Z G' + (F a) 1' + 1 (G b)', with the nuclear norm on Z and a ridge on a and b.

Offsets, a count-weighted norm, the pattern of entries and the user's features are all choices of F and G.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy.optimize import minimize

from mcbench.core.certificate import refitted_residual
from mcbench.core.losses import total
from mcbench.core.models.base import Model
from mcbench.core.models.featured import Featured
from mcbench.core.problems.base import STRUCTURES, LatentProblem, SideFeatures, Term
from mcbench.core.problems.options import Parts
from mcbench.errors import InputError
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import Device, on_host
from mcbench.linalg.features import Features, Pulled, identity
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Dense, Operator, Sparse
from mcbench.linalg.pattern import Pattern
from mcbench.linalg.spectral import spectral_bound, spectral_norm


@STRUCTURES.register("featured")
@dataclass(frozen=True, eq=False)
class FeaturedProblem(LatentProblem):
    """A matrix with offsets, weights or features. To a proximal method it is a sum of three terms: Z, a and b."""

    structure = "featured"
    options = tuple(Parts.model_fields)
    postprocesses = ("clip",)

    parts: Parts = field(default_factory=Parts)
    side_features: SideFeatures = (None, None)
    _shared: dict[Parts, tuple[Features, Features]] = field(default_factory=dict, repr=False)  # along a path

    def configured(self, options: dict[str, Any], side_features: SideFeatures) -> Self:
        return replace(self, parts=Parts(**options), side_features=side_features)

    def check(self) -> None:
        if len(self.data.shape) != 2 or self.mode_weights:
            raise InputError("offsets, weights and features are for a matrix, with no mode_weights")
        for name, given in zip(("row_features", "column_features"), self.side_features, strict=True):
            if getattr(self.parts, name) and given is None:
                raise InputError(f"problem.{name} needs data with features: see dataset.{name} or dataset.features")
        super().check()

    def to(self, device: Device) -> Self:
        return self if device is self.data.device else replace(super().to(device), _shared={})

    @property
    def modes(self) -> dict[int, float]:
        return {0: 1.0}

    @property
    def sides(self) -> tuple[Features, Features]:
        """F and G, from the training entries alone."""
        if self.parts not in self._shared:
            parts, seen = self.parts, Sparse(self.data.pattern(), np.ones_like(self.data.values, np.float32))
            self._shared[parts] = (
                _side(seen, parts.count_weight, parts.row_pattern, self.side_features[0], parts.row_features),
                _side(seen.T, parts.count_weight, parts.column_pattern, self.side_features[1], parts.column_features),
            )
        return self._shared[self.parts]

    @cached_property
    def level(self) -> float:
        """What the offsets are shrunk to: about the constant that fits best."""
        if not self.parts.offsets:
            return 0.0
        if self.loss.name != "logistic":
            return float(self.data.values.mean(dtype=np.float64))
        positive = int(np.count_nonzero(self.data.values > 0))
        return float(np.log((positive + 0.5) / (len(self.data) - positive + 0.5)))

    def model(self, core: LowRank, a: Array, b: Array) -> Featured:
        return Featured(core, (a, b), self.level, self.sides)

    def zero(self) -> Featured:
        p, q = (side.shape[1] for side in self.sides)
        device = self.data.device
        return self.model(LowRank.zero((p, q), device), device.put(np.zeros((p, 1))), device.put(np.zeros((q, 1))))

    def adopt(self, model: Model) -> Featured:
        """A start from the solution under other settings, if it has the same features."""
        if not isinstance(model, Featured) or model.core.shape != self.zero().core.shape:
            return self.zero()
        return self.model(model.core, *(model.offsets if self.parts.offsets else self.zero().offsets))

    def split(self, model: Model) -> dict[int, LowRank]:
        assert isinstance(model, Featured)
        offsets = [LowRank.from_factors(offset, np.ones_like(offset[:1])) for offset in model.offsets]
        return dict(enumerate([model.core, *offsets] if self.parts.offsets else [model.core]))

    def join(self, parts: dict[int, LowRank]) -> Featured:
        core, *offsets = parts.values()
        return self.model(core, *([offset.dense() for offset in offsets] or self.zero().offsets))

    def fitted(self, model: Model) -> Array:
        assert isinstance(model, Featured)
        return model.matrix.at(self.data.pattern())

    def penalty_value(self, model: Model) -> float:
        assert isinstance(model, Featured)
        squares = sum(float(np.vdot(offset, offset)) for offset in model.offsets)
        return self.penalty.value(model.core.s, self.lam) + (self.parts.offsets or 0) * squares / 2

    def descent(self, values: Array, mode: int = 0) -> Pulled:
        return Pulled(self.sides[0], Sparse(self.data.pattern(), values), self.sides[1])

    def _patterns(self) -> tuple[Pattern, Pattern]:
        return self.data.pattern(), self.data.pattern().T

    def _offset_descent(self, side: int, values: Array) -> Array:
        """The derivative in a or in b."""
        return self.sides[side].pull(Sparse(self._patterns()[side], values).row_sums())

    def terms(self) -> dict[int, Term]:
        def squared_norm(side: Features, row_weights: Array) -> float:
            rows, device = len(row_weights), self.data.device
            diagonal = Sparse(Pattern((rows, rows), *2 * [np.arange(rows, dtype=np.int32)]), np.sqrt(row_weights))
            return spectral_norm(Pulled(side, diagonal.to(device), identity(rows, device))) ** 2

        def offset_term(side: int) -> Term:
            def descent(values: Array) -> Operator:
                return Dense(self._offset_descent(side, values))

            reach = squared_norm(self.sides[side], self._patterns()[side].by_row.counts)
            return Term(descent, lambda s, lam, step: s / (1 + step * ridge), reach)

        ridge = self.parts.offsets or 0.0
        reach = float(np.prod([squared_norm(side, np.ones(side.shape[0])) for side in self.sides]))
        core = Term(self.descent, self.penalty.shrink, reach)
        return {0: core, 1: offset_term(0), 2: offset_term(1)} if ridge else {0: core}

    def lower_bound(self, model: Model, fitted: Array | None = None) -> float:
        """As for the plain problem, with F' W G in the place of W, and the conjugates of the ridges."""
        assert isinstance(model, Featured)
        fitted = self.fitted(model) if fitted is None else fitted
        w = refitted_residual(self.data, self.loss, {0: self.lam}, {0: model.matrix.select(slice(-2))}, fitted)
        w /= max(spectral_bound(self.descent(w), model.core.u, model.core.v, self.lam) / self.lam, 1.0)
        bound = total(self.loss.dual, w, self.data.values)
        if ridge := self.parts.offsets:
            squares = sum(float(np.square(self._offset_descent(side, w)).sum()) for side in range(2))
            bound -= self.level * float(w.sum()) + squares / (2 * ridge)
        return bound

    @cached_property
    def lambda_max(self) -> float:
        """The smallest lambda at which Z is zero."""
        return spectral_norm(self.descent(self.residual_of(self.fitted(self._offsets_alone()))))

    def _offsets_alone(self) -> Featured:
        zero, ridge = self.zero(), self.parts.offsets
        at_zero = self.misfit(self.fitted(zero))
        if not (ridge and at_zero):
            return zero
        counts = (pattern.by_row.counts[:, None] * self.loss.smoothness for pattern in self._patterns())
        # In these units the objective starts at 1 and has a curvature near 1.
        unit = np.sqrt(at_zero / (ridge + np.vstack(list(map(Features.pull, (f.squared for f in self.sides), counts)))))

        def moved(step: Array) -> Featured:
            return self.model(zero.core, *np.split(unit * self.data.device.put(step[:, None]), [zero.core.shape[0]]))

        def objective_and_gradient(step: Array) -> tuple[float, Array]:
            model = moved(step)
            residual = self.residual_of(fitted := self.fitted(model))
            descent = np.vstack([self._offset_descent(side, residual) for side in range(2)])
            gradient = unit * (ridge * np.vstack(model.offsets) - descent)
            return self.objective(model, fitted) / at_zero, on_host(gradient).ravel() / at_zero

        options = {"maxiter": 200, "ftol": 1e-10, "gtol": 0}
        return moved(
            minimize(objective_and_gradient, np.zeros(len(unit)), jac=True, method="L-BFGS-B", options=options).x
        )


def _side(
    seen: Sparse, count_weight: float, pattern_weight: float, side_features: Sparse | None, weight: float
) -> Features:
    # Rows with no training entry stay out of the mean: they are there for the held-out parts alone.
    mean = len(seen.pattern) / (int(np.count_nonzero(seen.pattern.by_row.counts)) or 1)
    counts = np.maximum(seen.pattern.by_row.counts, 1)
    blocks = [(pattern_weight / np.sqrt(counts), seen)] if pattern_weight else []
    if weight and side_features is not None:
        blocks.append((np.full_like(counts, weight, np.float64), side_features.to(seen.device)))
    return Features((counts / mean) ** (-count_weight / 2), tuple(blocks))
