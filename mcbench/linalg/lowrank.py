"""A matrix in factors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, Device, device_of, on_host
from mcbench.linalg.operators import Operator, Sum
from mcbench.linalg.pattern import Pattern
from mcbench.linalg.tall import inner, inner_in_double, nearly_orthonormal, scaled, times, times_in_double

# Singular values under this share of the largest are rounding, not rank.
RANK_TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class LowRank(Operator):
    """u diag(s) v'. It need not be an SVD: `canonical` makes it one."""

    u: Array
    s: Array
    v: Array

    @classmethod
    def zero(cls, shape: tuple[int, ...], device: Device = CPU) -> "LowRank":
        return cls(np.zeros((shape[0], 0)), np.zeros(0), np.zeros((shape[1], 0))).to(device)

    @classmethod
    def from_factors(cls, left: Array, right: Array) -> "LowRank":
        return cls(left, np.ones(left.shape[1]), right)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.u), len(self.v)

    @property
    def rank(self) -> int:
        return len(self.s)

    @property
    def ranks(self) -> tuple[int, ...]:
        return (self.rank,)

    @property
    def device(self) -> Device:
        return device_of(self.u)

    def to(self, device: Device) -> "LowRank":
        return self if device is self.device else LowRank(device.put(self.u), self.s, device.put(self.v))

    @property
    def T(self) -> "LowRank":
        return LowRank(self.v, self.s, self.u)

    def __matmul__(self, block: Array) -> Array:
        return times(self.u, self.s[:, None] * inner(self.v, block))

    def __add__(self, other: Operator) -> Operator:
        return _LowRankPlus(self, other)

    def __rmul__(self, factor: float) -> "LowRank":
        return LowRank(self.u, factor * self.s, self.v)

    def join(self, other: "LowRank") -> "LowRank":
        """The sum, with the factors side by side."""
        return LowRank(np.hstack([self.u, other.u]), np.hstack([self.s, other.s]), np.hstack([self.v, other.v]))

    def astype(self, dtype: type) -> "LowRank":
        return LowRank(self.u.astype(dtype), self.s, self.v.astype(dtype))

    def select(self, chosen: Array | slice) -> "LowRank":
        return LowRank(self.u[:, chosen], self.s[chosen], self.v[:, chosen])

    def with_values(self, s: Array) -> "LowRank":
        """The same vectors with other values; those that are zero go."""
        kept = np.flatnonzero(s)
        u, v = (np.take(vectors, kept, axis=1) for vectors in (self.u, self.v))
        return LowRank(u, s[kept], v)

    def at(self, pattern: Pattern, y: Array | None = None) -> Array:
        """Its entries there, or `y` less those."""
        s = self.s.astype(self.u.dtype)
        u, v = (scaled(self.u, s), self.v) if len(self.u) < len(self.v) else (self.u, scaled(self.v, s))
        return pattern.entries(u, v, y)

    def predict(self, indices: tuple[Array, ...]) -> Array:
        rows, columns = (self.device.put(index).astype(np.int32, order="C", copy=False) for index in indices)
        for index, size in zip((rows, columns), self.shape, strict=True):
            if len(index) and not 0 <= index.min() <= index.max() < size:
                raise IndexError(f"an index lies outside the model's shape {self.shape}")
        return self.at(Pattern(self.shape, rows, columns))

    def dense(self) -> Array:
        return scaled(self.u, self.s) @ self.v.T

    def canonical(self) -> "LowRank":
        """The thin SVD in float64, with the values falling."""
        if not np.isfinite(self.s).all():
            raise FloatingPointError("a singular value is not finite")
        left, left_turn, left_weights = _basis(self.u)
        right, right_turn, right_weights = _basis(self.v)
        u, s, vt = np.linalg.svd((left_weights * self.s) @ right_weights.T, full_matrices=False)
        rank = int(np.sum(s > RANK_TOLERANCE * s.max(initial=0)))
        u, v = times_in_double(left, left_turn @ u[:, :rank]), times_in_double(right, right_turn @ vt[:rank].T)
        return LowRank(u, s[:rank], v)

    def frobenius(self) -> float:
        """The norm, by QR, so that a difference of near-equal matrices keeps its digits."""
        left, right = (on_host(np.linalg.qr(vectors, mode="r")) for vectors in (self.u, self.v))
        return float(np.linalg.norm((left * self.s) @ right.T))


class _LowRankPlus(Sum):
    """X + S, whose Gram matrix is S' S and a part of low rank. A product with it never reads the long factor."""

    first: LowRank

    @cached_property
    def T(self) -> "_LowRankPlus":
        return _LowRankPlus(self.first.T, self.second.T)

    @cached_property
    def _correction(self) -> LowRank:
        """V C' + C V', with C = (S + X / 2)' U diag(s)."""
        u, s, v = self.first.u, self.first.s, self.first.v
        cross = scaled(self.second.T @ u + times(v, s[:, None] * inner(u, u) / 2), s)
        return LowRank.from_factors(np.hstack([v, cross]), np.hstack([cross, v]))

    def normal(self, block: Array) -> Array:
        image = self.second.normal(block)
        if self.first.rank:
            image += self._correction @ block
        return image


def _basis(block: Array) -> tuple[Array, Array, Array]:
    """B, T and W with block = B T W, where B T is orthonormal."""
    near, gram, turn = nearly_orthonormal(block, in_double=True)
    return near, turn, turn.T @ (gram if near is block else inner_in_double(near, block))
