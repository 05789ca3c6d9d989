from collections.abc import Iterator

from numpy.random import Generator
from pydantic import Field, NonNegativeInt

from mcbench.core.models.base import Latent, Model
from mcbench.core.problems.base import LatentProblem
from mcbench.linalg.device import DEVICES
from mcbench.solvers.base import solver
from mcbench.solvers.tensor.dense import DenseSolver
from mcbench.solvers.tensor.proximal_average import NONCONVEX, Continuation, DenseSvd, ProximalAverage


@solver("gdpan", solves=NONCONVEX, devices=DEVICES)
class Gdpan(DenseSolver):
    """Zhong and Kwok (2014), gradient descent with a proximal average: TCNR's Algorithm 1, on dense arrays."""

    arrays = (4, 1)

    svd: DenseSvd = "power"
    power_steps: NonNegativeInt = 1
    decay: float = Field(default=0.95, ge=0, lt=1)

    def iterate(self, problem: LatentProblem, start: Model, rng: Generator) -> Iterator[Model]:
        data, step = problem.data, 1 / problem.loss.smoothness
        average = ProximalAverage(problem, self.svd, self.power_steps, rng)
        continuation = Continuation(problem, self.decay, rng)
        x = problem.split(start)
        average.warm(x)
        while True:
            z = Latent(data.shape, x).dense()
            fitted = z[data.indices]
            z[data.indices] = fitted + step * problem.residual_of(fitted)
            x = average.of_array(continuation.next(x, fitted), z, step)
            yield problem.join(x)
