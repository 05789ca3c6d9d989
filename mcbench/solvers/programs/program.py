"""The harness's side of the protocol."""

import math
import os
import time
from abc import abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from pydantic import PositiveFloat

from mcbench.core.models.base import Model
from mcbench.core.models.factored import Cp
from mcbench.core.observed import Shape
from mcbench.core.problems.base import Problem
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.threads import current_threads
from mcbench.solvers.base import Rerun, Solver, first_iterates
from mcbench.solvers.programs.process import Process

PROBLEM, ITERATE, MODEL, STOP = "pims"  # the orders
OKAY, ENDED = "ke"  # the answers


class Program(Solver):
    """A solver that is a process of its own. It lives as long as its job, and only the order ITERATE is timed."""

    max_silence: PositiveFloat | None = 120  # seconds without an answer, after which it is taken to hang

    @abstractmethod
    def command(self) -> tuple[str, Path]:
        """A line for the shell, and the folder to run it in."""

    @abstractmethod
    def numbers(self, problem: Any) -> dict[str, ArrayLike]:
        """Its options."""

    def missing(self) -> str | None:
        return None if hasattr(os, "mkfifo") else "a program needs named pipes, which this system lacks; use WSL"

    def rehearse(self, problem: Problem) -> None:
        first_iterates(self, problem)

    def iterate(self, problem: Problem, start: Model, rng: Generator) -> Iterator[Rerun]:
        process = Process.of(*self.command())
        if process.is_solving:
            process.ask(STOP, ENDED, self.max_silence)
        for name, array in self._inputs(problem, start, rng).items():
            process.write(name, array)
        process.ask(PROBLEM, OKAY, self.max_silence)
        process.is_solving, iteration, seconds = True, 0, 0.0
        while True:
            began = time.perf_counter()
            answer = process.ask(ITERATE, OKAY + ENDED, self.max_silence)
            step_seconds = time.perf_counter() - began
            if answer == ENDED:
                process.is_solving = False
                return
            process.ask(MODEL, OKAY, self.max_silence)
            if (budget := _read_budget(process, iteration)) is None:
                iteration, seconds = iteration + 1, seconds + step_seconds
            else:
                iteration, seconds = budget, step_seconds
            yield Rerun(_read_model(process, problem.data.shape), iteration, seconds)

    def _inputs(self, problem: Problem, start: Model, rng: Generator) -> dict[str, ArrayLike]:
        data = problem.data
        inputs: dict[str, ArrayLike] = {
            "shape": data.shape,
            "indices": np.column_stack(data.indices) + 1,
            "values": data.values,
            "lambda": problem.lam,
            "rank": problem.max_rank or 0,
            "seed": rng.integers(2**31 - 1),
            "threads": current_threads(),
        }
        inputs |= {f"start{mode}": factor for mode, factor in enumerate(_factors_of(start, data.shape), 1)}
        return inputs | {f"options/{name}": value for name, value in self.numbers(problem).items()}


def _factors_of(start: Model, shape: Shape) -> tuple[Array, ...]:
    """Empty ones, for a model that is not held in factors."""
    if isinstance(start, LowRank):
        return start.u * np.sqrt(start.s), start.v * np.sqrt(start.s)
    return start.factors if isinstance(start, Cp) else (np.zeros(0),) * len(shape)


def _read_budget(process: Process, before: int) -> int | None:
    """The iterations of a step that was a whole run from the start."""
    if (numbers := process.take("iterations")) is None:
        return None
    if len(numbers) != 1 or not numbers[0].is_integer() or numbers[0] <= before:
        raise process.fault(f"wrote {numbers[:3]} to iterations, which must hold one whole number above {before}")
    return int(numbers[0])


def _read_model(process: Process, shape: Shape) -> Array | list[Array]:
    if (dense := process.take("dense")) is not None:
        if len(dense) != math.prod(shape):
            raise process.fault(f"wrote {len(dense):,} numbers to dense, and the data has {math.prod(shape):,} cells")
        return dense.reshape(shape, order="F")
    factors: list[Array] = []
    for mode, size in enumerate(shape, 1):
        if (numbers := process.take(f"factor{mode}")) is None:
            raise process.fault(f"wrote neither factor{mode} nor dense when it was asked for its model")
        rank = factors[0].shape[1] if factors else len(numbers) // size
        if len(numbers) != size * rank:
            wanted = f"{size:,} x {rank if factors else 'rank'}"
            raise process.fault(f"wrote {len(numbers):,} numbers to factor{mode}, which must hold {wanted} doubles")
        factors.append(numbers.reshape((size, rank), order="F"))
    return factors
