"""Lanczos's method on an operator's Gram matrix, with a basis that is kept orthogonal."""

import numpy as np
from numpy.random import Generator
from scipy.linalg import eigh, eigh_tridiagonal

from mcbench.linalg.arrays import Array
from mcbench.linalg.operators import Operator
from mcbench.linalg.tall import inner, orthonormalize, project_out, times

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

    def _outside(self, vector: Array, count: int) -> Array:
        """A second round is needed only if the first cancelled much."""
        for _ in range(2):
            shares = self._basis[:count] @ vector
            vector = vector - shares @ self._basis[:count]
            if shares @ shares <= vector @ vector:
                break
        return vector


class BlockLanczos:
    """The same with several vectors a step, for many eigenvalues at once."""

    def __init__(self, operator: Operator, width: int, rng: Generator) -> None:
        self._operator, self._rng, self._side = operator, rng, operator.shape[1]
        self._basis = operator.device.empty(8 * _ROOM, self._side, np.float64)
        self._next = orthonormalize(self._noise(width))
        self._band: list[Array] = []  # for each step, the projected matrix's blocks on and under the diagonal
        self._size, self._scale = 0, 1e-100

    def __len__(self) -> int:
        return self._size

    def grow(self, count: int) -> None:
        """By that many vectors or a few more, as far as there is room."""
        wanted = min(self._size + count, self._side)
        while self._size < wanted:
            self._step()

    def _step(self) -> None:
        block, at = self._next, self._size
        self._size = end = at + block.shape[1]
        if end > len(self._basis):
            self._basis = np.concatenate([self._basis, self._basis])
        self._basis[at:end] = block.T
        image = self._operator.normal(block)
        diagonal = inner(block, image)
        self._scale = max(self._scale, float(np.abs(diagonal).max()))
        image = project_out(image, self._basis[max(at - block.shape[1], 0) : end].T)
        # Noise at the level of rounding gives new directions where the old ones span an invariant subspace.
        width = min(block.shape[1], self._side - end)
        fresh = image[:, :width] + 1e-16 * self._scale / self._side**0.5 * self._noise(width)
        fresh = np.linalg.qr(fresh)[0]
        while width:  # A further round is needed only if the last cancelled much.
            shares = inner(self._basis[:end].T, fresh)
            fresh = np.linalg.qr(fresh - times(self._basis[:end].T, shares))[0]
            if np.square(shares).sum() < 0.25:
                break
        self._next = fresh
        self._band.append(np.vstack([diagonal, inner(fresh, image)]))

    def _noise(self, width: int) -> Array:
        return self._operator.device.put(self._rng.random((self._side, width)) - 0.5)

    def top(self, count: int) -> tuple[Array, Array, Array]:
        """The largest Ritz values, rising, with their residuals and their vectors' coordinates."""
        size, at = self._size, 0
        projected = np.zeros((size + self._next.shape[1], size))
        for blocks in self._band:
            projected[at : at + len(blocks), at : at + blocks.shape[1]] = blocks
            at += blocks.shape[1]
        values, coordinates = eigh(projected[:size], subset_by_index=(size - count, size - 1))
        return values, np.linalg.norm(projected[size:] @ coordinates, axis=0), coordinates

    def vectors(self, coordinates: Array) -> Array:
        return times(self._basis[: self._size].T, coordinates)
