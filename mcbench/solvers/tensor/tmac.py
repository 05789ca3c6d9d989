from collections.abc import Iterator

from numpy.random import Generator

from mcbench.core.models.base import Latent, Model
from mcbench.core.problems.factored import FactoredProblem
from mcbench.core.problems.overlapped import shares
from mcbench.linalg.device import DEVICES
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.operators import Sparse
from mcbench.linalg.tall import orthonormalize
from mcbench.linalg.unfoldings import unfolded_sum
from mcbench.solvers.base import solver
from mcbench.solvers.tensor.fixed_rank import FACTORED, Multilinear


@solver("tmac", solves=FACTORED, devices=DEVICES)
class TMac(Multilinear):
    """Xu, Hao, Yin and Su (2015), parallel matrix factorization: alternating least squares on every unfolding."""

    def iterate(self, problem: FactoredProblem, start: Model, rng: Generator) -> Iterator[Latent]:
        data, ranks = problem.data, self.ranks_of(problem)
        x = Latent(data.shape, {mode: LowRank.zero(data.pattern(mode).shape, data.device) for mode in problem.modes})
        rights = {
            mode: data.device.put(rng.standard_normal((part.shape[1], ranks[mode]))) for mode, part in x.parts.items()
        }
        while True:
            residual, parts = problem.residual_of(x.at(data)), {}
            for mode, alpha in shares(problem).items():
                filled = unfolded_sum(x.parts, data.shape, mode) + Sparse(data.pattern(mode), residual)
                left = orthonormalize(filled @ rights[mode])
                rights[mode] = filled.T @ left
                parts[mode] = alpha * LowRank.from_factors(left, rights[mode])
            yield (x := Latent(data.shape, parts))
