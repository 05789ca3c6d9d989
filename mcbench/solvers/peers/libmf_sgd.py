import ctypes
import os
import time
from collections.abc import Iterator
from ctypes import POINTER, c_bool, c_float, c_int
from pathlib import Path

import numpy as np
from numpy.random import Generator
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from mcbench.core.problems.base import MatrixProblem
from mcbench.errors import InputError
from mcbench.linalg.arrays import Array
from mcbench.linalg.lowrank import LowRank
from mcbench.linalg.threads import current_threads
from mcbench.solvers.base import Rerun, Scope, solver
from mcbench.solvers.peers.outside import OwnModel, Peer

LIBRARY = "LIBMF_OBJ"  # the variable that the PyPI package libmf reads too
MAX_SIDE = 2**24  # its interface takes indices as float32
BINS = 20  # its default


class _Settings(ctypes.Structure):
    _fields_ = (
        *((name, c_int) for name in ("loss", "rank", "threads", "bins", "epochs")),
        *((name, c_float) for name in ("left_l1", "left_l2", "right_l1", "right_l2", "rate")),
        *((name, c_bool) for name in ("nonnegative", "quiet", "copies")),
    )


class _Model(ctypes.Structure):
    _fields_ = (
        *((name, c_int) for name in ("loss", "rows", "columns", "rank")),
        ("mean", c_float),
        *((name, POINTER(c_float)) for name in ("left", "right")),
    )


@solver("libmf", solves=Scope(losses=("square",), penalties=("none",)))
class Libmf(Peer):
    """Peer: LIBMF of Chin, Zhuang, Juan and Lin, by stochastic gradient descent with adaptive rates."""

    rank: PositiveInt = 64
    iterations: PositiveInt = 20  # epochs
    ridge: NonNegativeFloat = 0.1
    rate: PositiveFloat = 0.1
    level: float = 0  # added to the values, so that a factor can play the part of offsets

    def missing(self) -> str | None:
        if Path(os.environ.get(LIBRARY, "")).is_file():
            return None
        return f"LIBMF is not built; `python scripts/speed.py` builds it, and ${LIBRARY} must name the library"

    def iterate(self, problem: MatrixProblem, start: LowRank, rng: Generator) -> Iterator[Rerun]:
        data, threads, fit = problem.data, current_threads(), ctypes.CDLL(os.environ[LIBRARY]).fit_interface
        if max(data.shape) > MAX_SIDE:
            raise InputError(f"libmf takes up to {MAX_SIDE:,} rows and columns")
        fit.restype = POINTER(_Model)
        triples = np.column_stack([*data.indices, data.values + self.level]).astype(np.float32)
        for budget in self.budgets():
            penalties = 0, self.ridge, 0, self.ridge
            settings = _Settings(0, self.rank, threads, max(BINS, 2 * threads), budget, *penalties, self.rate, 0, 1, 0)
            began = time.perf_counter()
            model = fit(len(data), triples.ctypes.data_as(POINTER(c_float)), ctypes.byref(settings)).contents
            seconds = time.perf_counter() - began
            left = self._factor(model.left, model.rows, data.shape[0])
            right = self._factor(model.right, model.columns, data.shape[1])
            # As in its own `mf_predict`, a row or column with no entry gets the mean.
            known = [~np.isnan(factor[:, :1]) for factor in (left, right)]
            left, right = (
                np.hstack([np.nan_to_num(left), -model.mean * known[0]]),
                np.hstack([np.nan_to_num(right), known[1]]),
            )
            offsets = np.full(len(left), model.mean - self.level), np.zeros(len(right))
            yield Rerun(OwnModel.of(left, right, *offsets, self.rank), budget, seconds)

    def _factor(self, address: "ctypes._Pointer[c_float]", rows: int, size: int) -> Array:
        return np.pad(
            np.ctypeslib.as_array(address, (rows, self.rank)), ((0, size - rows), (0, 0)), constant_values=np.nan
        )
