"""Lanczos's method on an operator's Gram matrix, with a basis that is kept orthogonal."""

import numpy as np
from numpy.random import Generator
from scipy.linalg import eigh_tridiagonal

from mcbench.linalg.arrays import Array
from mcbench.linalg.operators import Operator
from mcbench.linalg.tall import times

_ROOM = 64


class Lanczos:
    """It stays outside the span of the orthonormal columns `known`."""

    def __init__(self, operator: Operator, known: Array, rng: Generator) -> None:
        self._operator, self._rng, self._known = operator, rng, known.shape[1]
        self._basis = operator.device.empty(self._known + _ROOM, len(known), np.float64)
        self._basis[: self._known] = known.T
        self._diagonal: list[float] = []
        self._below: list[float] = []
        self.has_closed = True  # its vectors span an invariant subspace, and the next is drawn afresh

    def __len__(self) -> int:
        return len(self._diagonal)

    @property
    def is_full(self) -> bool:
        return bool(self._known + len(self) == self._basis.shape[1])

    def step(self) -> None:
        at, operator = self._known + len(self), self._operator
        if at == len(self._basis):
            self._basis = np.concatenate([self._basis, self._basis[:_ROOM]])
        if self.has_closed:
            self._next = self._outside(operator.device.put(self._rng.standard_normal(int(self._basis.shape[1]))), at)
        self._basis[at] = self._next / np.linalg.norm(self._next)
        image = operator.normal(self._basis[at, :, None])[:, 0]
        self._diagonal.append(float(image @ self._basis[at]))
        if not self.has_closed:
            image -= self._below[-1] * self._basis[at - 1]
        self._next = self._outside(image - self._diagonal[-1] * self._basis[at], at + 1)
        self._below.append(float(np.linalg.norm(self._next)))
        self.has_closed = self.is_full or self._below[-1] <= 1e-13 * max(self._diagonal)

    def top(self, count: int) -> tuple[Array, Array, Array]:
        """The largest Ritz values, rising, with their residuals and their vectors' coordinates."""
        chosen = len(self) - count, len(self) - 1
        values, coordinates = eigh_tridiagonal(self._diagonal, self._below[:-1], select="i", select_range=chosen)
        return values, self._below[-1] * np.abs(coordinates[-1]), coordinates

    def vectors(self, coordinates: Array) -> Array:
        return times(self._basis[self._known : self._known + len(self)].T, coordinates)

    def _outside(self, vector: Array, count: int) -> Array:
        """A second round is needed only if the first cancelled much."""
        for _ in range(2):
            shares = self._basis[:count] @ vector
            vector = vector - shares @ self._basis[:count]
            if shares @ shares <= vector @ vector:
                break
        return vector
