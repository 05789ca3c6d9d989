"""The tubal nuclear norm: the mean nuclear norm of the frontal slices, after an FFT along the third mode."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import svds

from mcbench.core.models.base import Model
from mcbench.core.models.full import Full
from mcbench.core.problems.base import STRUCTURES, Problem
from mcbench.errors import InputError
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES, on_host
from mcbench.linalg.gram import RESOLUTION


def fourier_slices(tensor: Array) -> Array:
    """A stack of the first half. The others are their conjugates."""
    return np.moveaxis(np.fft.rfft(tensor, axis=2), 2, 0)


class Tubal(Full):
    """Its rank is the tubal rank: the largest among the slices."""

    @cached_property
    def spectra(self) -> list[Array]:
        """Each slice's singular values."""
        if not np.isfinite(self.array).all():
            raise FloatingPointError("an entry is not finite")
        half, depth = on_host(np.linalg.svd(fourier_slices(self.array), compute_uv=False)), self.array.shape[2]
        half[half < RESOLUTION * half.max()] = 0
        return [half[min(frequency, depth - frequency)] for frequency in range(depth)]

    @property
    def ranks(self) -> tuple[int, ...]:
        return (max(super().ranks),)


@STRUCTURES.register("tubal")
class TubalProblem(Problem):
    """One dense tensor of order 3, penalised in its Fourier slices. Mode weights play no part."""

    structure = "tubal"
    devices = DEVICES
    stands_for = ("latent", "overlapped")

    def check(self) -> None:
        if len(self.data.shape) != 3:
            raise InputError(f"the tubal norm needs a tensor of order 3, not {len(self.data.shape)}")
        super().check()

    @property
    def sparse_modes(self) -> tuple[int, ...]:
        return ()

    def zero(self) -> Tubal:
        return Tubal.zero(self.data.shape, self.data.device)

    def penalty_value(self, model: Model) -> float:
        assert isinstance(model, Tubal)
        return sum(self.penalty.value(s, self.lam) for s in model.spectra) / len(model.spectra)

    @cached_property
    def lambda_max(self) -> float:
        """The largest singular value of any slice of the gradient at zero. No dense array is formed."""
        (rows, columns, tubes), depth = map(on_host, self.data.indices), self.data.shape[2]
        residual = on_host(self.residual_of(np.zeros_like(self.data.values, np.float64)))
        norms = []
        for frequency in range(depth // 2 + 1):
            waves = np.exp(-2j * np.pi * frequency / depth * np.arange(depth))
            norms.append(_spectral_norm(csr_array((residual * waves[tubes], (rows, columns)), self.data.shape[:2])))
        return max(norms)


def _spectral_norm(matrix: csr_array) -> float:
    if not matrix.count_nonzero():
        return 0.0
    if min(matrix.shape) < 32:
        return float(np.linalg.norm(matrix.toarray(), 2))
    return float(svds(matrix, 1, return_singular_vectors=False, rng=0)[0])
