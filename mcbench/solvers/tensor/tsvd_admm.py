from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from mcbench.core.problems.tubal import Tubal, TubalProblem, fourier_slices
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import DEVICES, beside, on_host
from mcbench.solvers.base import Scope, solver
from mcbench.solvers.tensor.admm import Admm, consensus


@solver("tsvd-admm", solves=Scope(("tubal",), penalties=("nuclear", "exact-fit")), devices=DEVICES)
class TsvdAdmm(Admm):
    """Zhang and Aeron (2017), ADMM for the tubal nuclear norm: thresholding of the slices after an FFT."""

    arrays = (9, 0)

    def iterate(self, problem: TubalProblem, start: Tubal, rng: Generator) -> Iterator[Tubal]:
        step = self.step_of(problem, problem.lam, problem.lambda_max)

        def threshold_slices(tensor: Array) -> Array:
            slices = fourier_slices(tensor)
            for frontal in slices:
                u, s, vh = np.linalg.svd(frontal, full_matrices=False)
                shrunk = problem.penalty.shrink(on_host(s), problem.lam, step)
                rank = np.count_nonzero(shrunk)
                frontal[:] = (u[:, :rank] * beside(shrunk[:rank], u)) @ vh[:rank]
            return np.fft.irfft(np.moveaxis(slices, 0, 2), tensor.shape[2], axis=2)

        return map(Tubal, consensus(problem, start.array, [threshold_slices], step))
