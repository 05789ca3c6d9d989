"""TensorLy's masked decompositions, which fill the unobserved entries from the model at each sweep."""

import time
from abc import abstractmethod
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import count
from typing import Any, Literal

from numpy.random import Generator

from mcbench.core.models.base import Model
from mcbench.core.models.factored import Cp, Factored, Tucker
from mcbench.core.problems.factored import FactoredProblem
from mcbench.errors import how_to_install
from mcbench.linalg.arrays import Array
from mcbench.solvers.base import Rerun, solver
from mcbench.solvers.tensor.dense import DenseSolver
from mcbench.solvers.tensor.fixed_rank import FACTORED, Multilinear

SWEEPS = 5  # for each call


class Masked(DenseSolver):
    """Each call carries on from the last, so the iterates are those of one long call. Only the calls are timed."""

    needs_rank = True
    arrays = (9, 0)

    init: Literal["svd", "random"] = "svd"
    svd: Literal["truncated_svd", "randomized_svd"] = "truncated_svd"  # of the start

    def missing(self) -> str | None:
        return None if find_spec("tensorly") else f"tensorly is not installed; {how_to_install('peers')}"

    @abstractmethod
    def sweeps(self, problem: FactoredProblem, tensor: Array, last: Any, **options: Any) -> Factored: ...

    def iterate(self, problem: FactoredProblem, start: Model, rng: Generator) -> Iterator[Rerun]:
        import tensorly.decomposition  # noqa: F401  (before any call is timed)

        data, model, seconds = problem.data, None, 0.0
        tensor, mask = data.dense(), data.with_values(0 * data.values + 1).dense()
        options = {"mask": mask, "n_iter_max": SWEEPS, "tol": 0, "random_state": int(rng.integers(2**31))}
        for call in count(1) if data.values.any() else ():
            began = time.perf_counter()
            model = self.sweeps(problem, tensor, model, svd=self.svd, **options)
            seconds += time.perf_counter() - began
            yield Rerun(model, call * SWEEPS, seconds)
            tensor = model.dense().copy()
            tensor[data.indices] = data.values


@solver("tensorly-cp", solves=FACTORED)
class TensorlyCp(Masked):
    """TensorLy's `parafac` with a mask: alternating least squares on the filled tensor."""

    def sweeps(self, problem: FactoredProblem, tensor: Array, last: Cp | None, **options: Any) -> Cp:
        from tensorly.decomposition import parafac

        # Past a mode's size, its SVD start would form a square matrix as wide as that unfolding.
        first = self.init if problem.rank <= min(tensor.shape) else "random"
        weights, factors = parafac(tensor, problem.rank, init=(None, list(last.factors)) if last else first, **options)
        return Cp((factors[0] * weights, *factors[1:]))


@solver("tensorly-tucker", solves=FACTORED)
class TensorlyTucker(Masked, Multilinear):
    """TensorLy's `tucker` with a mask: higher-order orthogonal iteration on the filled tensor."""

    def sweeps(self, problem: FactoredProblem, tensor: Array, last: Tucker | None, **options: Any) -> Tucker:
        from tensorly.decomposition import tucker

        init = (last.core, list(last.factors)) if last else self.init
        core, factors = tucker(tensor, self.ranks_of(problem), init=init, **options)
        return Tucker(tuple(factors), core)
