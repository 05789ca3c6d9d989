"""Problems: observed entries, a loss, a penalty, a structure and lambda."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from mcbench.core.certificate import dual_value
from mcbench.core.losses import Loss, Square, entrywise, total
from mcbench.core.models.base import Latent, Model
from mcbench.core.objective import Objective
from mcbench.core.observed import Observed
from mcbench.core.penalties.base import Nuclear, Penalty
from mcbench.errors import InputError
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES, Device
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Operator, Sparse
from mcbench.linalg.spectral import spectral_norm
from mcbench.registry import Registry

# The user's features of the rows and of the columns.
SideFeatures = tuple[Sparse | None, Sparse | None]


def relative_gap(primal: float, dual: float) -> float:
    return max(primal - dual, 0.0) / primal if primal > 0 else 0.0


@dataclass(frozen=True, eq=False)
class Problem(ABC):
    """Minimise the loss on the observed entries plus a penalty. A subclass is a structure.

    `objective` and `lower_bound` read singular values off the model, so they need its canonical form. They take
    the model's `fitted` values from a caller that has them, and `lower_bound` may overwrite those.
    """

    structure: ClassVar[str]
    # The observed entries are a constraint, so only the residual tells how far a solve has come.
    interpolates: ClassVar[bool] = False
    # Structures of which this is a form: a config that names one may list solvers that take only this.
    stands_for: ClassVar[tuple[str, ...]] = ()
    # What a config may ask of it. `options` are keys of its `problem`, and no `losses` stands for any.
    losses: ClassVar[tuple[str, ...]] = ()
    devices: ClassVar[tuple[str, ...]] = ("cpu",)
    options: ClassVar[tuple[str, ...]] = ()
    postprocesses: ClassVar[tuple[str, ...]] = ("clip",)

    data: Observed
    lam: float = 0.0
    loss: Loss = field(default_factory=Square)
    penalty: Penalty = field(default_factory=Nuclear)
    mode_weights: tuple[float, ...] | None = None
    max_rank: int | None = None
    own_objective: Objective | None = field(default=None, kw_only=True)  # what the harness judges by instead

    def configured(self, options: dict[str, Any], side_features: SideFeatures) -> Self:
        """With a config's values for its `options`."""
        return replace(self, **options)

    def check(self) -> None:
        """Raise an InputError if the parts do not fit the data."""
        if self.loss.needs_signs and (np.abs(self.data.values) != 1).any():
            raise InputError(f"the {self.loss.name} loss needs values of 1 and -1, and `normalize: none`")
        if self.mode_weights and len(self.mode_weights) != len(self.data.shape):
            raise InputError(f"mode_weights needs a weight for each of the {len(self.data.shape)} modes")

    def at(self, lam: float, max_rank: int | None = None) -> Self:
        return replace(self, lam=lam, max_rank=max_rank)

    def to(self, device: Device) -> Self:
        return self if device is self.data.device else replace(self, data=self.data.to(device))

    @property
    def modes(self) -> dict[int, float]:
        """The penalised modes, with their weights."""
        weights = self.mode_weights or (1.0,) * len(self.data.shape)
        return {mode: weight for mode, weight in enumerate(weights) if weight > 0}

    @property
    def sparse_modes(self) -> tuple[int, ...]:
        """The modes whose sparse unfoldings its solvers multiply by."""
        return tuple(self.modes)

    @abstractmethod
    def zero(self) -> Model: ...

    def adopt(self, model: Model) -> Model:
        """A start, from the solution of a problem that differs in its settings."""
        return model if type(model) is type(self.zero()) else self.zero()

    @abstractmethod
    def penalty_value(self, model: Model) -> float: ...

    def fitted(self, model: Model) -> Array:
        return model.predict(self.data.indices)

    def misfit(self, fitted: Array) -> float:
        return total(self.loss.value, fitted, self.data.values)

    @property
    def misfit_at_zero(self) -> float:
        return total(lambda y: self.loss.value(np.zeros_like(y, np.float64), y), self.data.values)

    def residual_of(self, fitted: Array) -> Array:
        """Minus the gradient of the loss, on the observed entries."""
        return entrywise(self.loss.residual, fitted, self.data.values)

    def descent(self, values: Array, mode: int = 0) -> Operator:
        """The derivative of <X, values> in the matrix that the mode penalises."""
        return Sparse(self.data.pattern(mode), values)

    def objective(self, model: Model, fitted: Array | None = None) -> float:
        return self.misfit(self.fitted(model) if fitted is None else fitted) + self.penalty_value(model)

    @property
    def has_dual(self) -> bool:
        return False

    def lower_bound(self, model: Model, fitted: Array | None = None) -> float:
        """A value that no model's objective is under, and that meets the optimum as `model` does."""
        raise NotImplementedError(f"this {self.structure} problem has no dual")

    def duality_gap(self, model: Model) -> float:
        model = model.canonical()
        return relative_gap(self.objective(model), self.lower_bound(model))

    def spectral_norms(self, values: Array) -> dict[int, float]:
        """Of each penalised mode's unfolding, for `values` on the observed entries."""
        return {mode: spectral_norm(self.descent(values, mode)) for mode in self.modes}

    def lambda_for(self, norms: dict[int, float]) -> float:
        """The smallest lambda at which a proximal step zeroes a tensor with these spectral norms."""
        return max(self.penalty.lambda_for(norms[mode]) / weight for mode, weight in self.modes.items())

    @cached_property
    def lambda_max(self) -> float:
        """The smallest lambda at which a proximal step from zero stays there."""
        return self.lambda_for(self.spectral_norms(self.residual_of(np.zeros_like(self.data.values, np.float64))))


STRUCTURES: Registry[type[Problem]] = Registry("structure", "mcbench.core")


class Term(NamedTuple):
    """One of the matrices whose images add up to the fitted values, as a proximal method sees it."""

    descent: Callable[[Array], Operator]  # the adjoint of its map to the observed entries
    shrink: Callable[[Array, float, float], Array]  # of singular values, given lambda and the step
    reach: float = 1.0  # a bound on the squared norm of that map

    def shrinker(self, lam: float, step: float) -> Callable[[Array], Array]:
        return lambda s: self.shrink(s, lam, step)


@STRUCTURES.register("latent")
class LatentProblem(Problem):
    """A sum of tensors, each penalised in one mode: the scaled latent nuclear norm."""

    structure = "latent"
    devices: ClassVar[tuple[str, ...]] = DEVICES
    postprocesses: ClassVar[tuple[str, ...]] = ("clip", "unshrink")

    def split(self, model: Model) -> dict[int, LowRank]:
        assert isinstance(model, Latent)
        return model.parts

    def join(self, parts: dict[int, LowRank]) -> Model:
        return Latent(self.data.shape, parts)

    def zero(self) -> Model:
        return self.join({mode: LowRank.zero(self.data.pattern(mode).shape, self.data.device) for mode in self.modes})

    def fitted(self, model: Model) -> Array:
        return Latent(self.data.shape, self.split(model)).at(self.data)

    def terms(self) -> dict[int, Term]:
        """Under the keys of `split`."""

        def shrink(weight: float, s: Array, lam: float, step: float) -> Array:
            return self.penalty.shrink(s, lam * weight, step)

        return {
            mode: Term(partial(self.descent, mode=mode), partial(shrink, weight)) for mode, weight in self.modes.items()
        }

    def penalty_value(self, model: Model) -> float:
        parts = self.split(model)
        return sum(self.penalty.value(parts[mode].s, self.lam * weight) for mode, weight in self.modes.items())

    @property
    def has_dual(self) -> bool:
        return isinstance(self.penalty, Nuclear) and self.lam > 0 and self.max_rank is None

    def lower_bound(self, model: Model, fitted: Array | None = None) -> float:
        limits = {mode: self.lam * weight for mode, weight in self.modes.items()}
        fitted = self.fitted(model) if fitted is None else fitted
        return dual_value(self.data, self.loss, limits, self.split(model), fitted)


@STRUCTURES.register("matrix")
class MatrixProblem(LatentProblem):
    """The latent form with one mode."""

    structure = "matrix"
    postprocesses: ClassVar[tuple[str, ...]] = ("clip", "unshrink", "unshrink-means", "refit-core")

    def check(self) -> None:
        if len(self.data.shape) != 2:
            raise InputError("the data is a tensor: set `problem.structure` to one for tensors, such as latent")
        if self.mode_weights:
            raise InputError("mode_weights belongs to a tensor structure, such as latent")
        super().check()

    @property
    def modes(self) -> dict[int, float]:
        return {0: 1.0}

    def split(self, model: Model) -> dict[int, LowRank]:
        assert isinstance(model, LowRank)
        return {0: model}

    def join(self, parts: dict[int, LowRank]) -> LowRank:
        return parts[0]

    def zero(self) -> LowRank:
        return LowRank.zero(self.data.shape, self.data.device)

    def residual(self, model: LowRank) -> Sparse:
        pattern = self.data.pattern()
        if isinstance(self.loss, Square) and isinstance(model, LowRank):  # in one pass
            return Sparse(pattern, model.at(pattern, self.data.values))
        return Sparse(pattern, self.residual_of(self.fitted(model)))
