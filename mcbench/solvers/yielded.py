"""From what a solver yields to a model of its problem: arrays of numpy, JAX or PyTorch, dense or in factors."""

import sys
from typing import Any

import numpy as np

from mcbench.core.models.base import Latent, Model, moved
from mcbench.core.models.factored import Cp, Factored
from mcbench.core.models.featured import Featured
from mcbench.core.models.full import Full
from mcbench.core.observed import Observed, Shape
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import on_host
from mcbench.linalg.lowrank import LowRank

WHAT_TO_YIELD = "Yield a dense array, or a pair of factors (left, right) that stands for left @ right.T"


class SolverFault(Exception):
    """A solver's mistake, in words for its author."""


def wait_for(yielded: Any) -> None:
    """JAX, and PyTorch on a GPU, hand over an array before they have computed it. That work is the solver's."""
    if isinstance(yielded, tuple | list):
        for part in yielded:
            wait_for(part)
    elif isinstance(yielded, LowRank):
        wait_for((yielded.u, yielded.s, yielded.v))
    elif isinstance(yielded, Factored):
        wait_for(yielded.factors)
    elif hasattr(yielded, "block_until_ready"):
        yielded.block_until_ready()
    elif getattr(yielded, "is_cuda", False):
        sys.modules["torch"].cuda.synchronize(yielded.device)


def as_model(yielded: Any, start: Model, data: Observed, iteration: int) -> Model:
    """A model of the same kind as `start`. The kernels trust its shape, and would read past its arrays."""
    try:
        if isinstance(yielded, LowRank) and any(map(_is_foreign, (yielded.u, yielded.s, yielded.v))):
            yielded = yielded.u, yielded.s, yielded.v
        if isinstance(yielded, Cp) and any(map(_is_foreign, yielded.factors)):
            yielded = yielded.factors
        model = yielded if hasattr(yielded, "canonical") else moved(_of_arrays(yielded, start, data.shape), data.device)
        _check_shape(model, start)
    except SolverFault as fault:
        raise SolverFault(f"at iteration {iteration} the solver yielded {fault}") from None
    return model


def _of_arrays(yielded: Any, start: Model, shape: Shape) -> Model:
    is_factors = isinstance(yielded, tuple | list)
    arrays = list(map(_copied, yielded if is_factors else [yielded]))
    if isinstance(start, Latent | Featured):
        kind = type(start).__name__
        raise SolverFault(f"plain arrays, but this problem penalises a model's parts. Yield a {kind}, as `start` is")
    if is_factors:
        model = _of_factors(arrays, shape)
        return Full(model.dense()) if isinstance(start, Full) else model
    if arrays[0].shape != shape:
        raise SolverFault(f"an array of the shape {arrays[0].shape}, and the data's is {shape}. {WHAT_TO_YIELD}")
    return _factorised(arrays[0]) if isinstance(start, LowRank) else Full(arrays[0].astype(np.float64))


def _is_foreign(array: Any) -> bool:
    return hasattr(array, "block_until_ready") or hasattr(array, "detach")


def _copied(array: Any) -> Array:
    """As numpy's. It is a copy, since a training loop goes on to change its parameters in place."""
    if not hasattr(array, "__array__"):
        what = "None" if array is None else f"a {type(array).__name__}"
        raise SolverFault(f"{what}, which is not a model or an array. {WHAT_TO_YIELD}")
    if hasattr(array, "detach"):
        array = array.detach().cpu()
        array = array if array.element_size() > 4 else array.float()  # numpy has no bfloat16
    plain = np.asarray(array if _is_foreign(array) else on_host(array))
    if plain.dtype.kind in "cOSU":
        raise SolverFault(f"an array of {plain.dtype}. Yield real numbers")
    return plain.astype(np.float32 if plain.dtype == np.float32 else np.float64, order="C")


def _of_factors(arrays: list[Array], shape: Shape) -> LowRank | Cp:
    arrays = [array.astype(np.float64, copy=False) for array in arrays]
    weights = arrays.pop(1) if len(shape) == 2 and [array.ndim for array in arrays] == [2, 1, 2] else None
    shapes = [array.shape for array in arrays]
    rank = shapes[0][-1] if shapes and shapes[0] else 0
    if shapes != [(size, rank) for size in shape]:
        wanted = ", ".join(f"({size}, rank)" for size in shape)
        hint = ": write (left, right.T)" if shapes == [(shape[0], rank), (rank, shape[1])] else ""
        raise SolverFault(f"factors of the shapes {', '.join(map(str, shapes))}. Yield {wanted}{hint}")
    if not all(np.isfinite(array).all() for array in arrays):
        raise FloatingPointError("a factor is not finite")
    if len(shape) > 2:
        return Cp(tuple(arrays))
    return LowRank(arrays[0], np.ones(rank) if weights is None else weights, arrays[1])


def _factorised(dense: Array) -> LowRank:
    """Without the singular values that only the rounding of its entries has made."""
    if not np.isfinite(dense).all():
        raise FloatingPointError("the dense array is not finite")
    u, s, vt = np.linalg.svd(dense.astype(np.float64), full_matrices=False)
    return LowRank(u, s, vt.T).with_values(s * (s > np.finfo(dense.dtype).eps * np.linalg.norm(s)))


def _check_shape(model: Model, start: Model) -> None:
    if (shape := getattr(model, "shape", None)) != (wanted := getattr(start, "shape", shape)) and shape:
        raise SolverFault(f"a model of the shape {shape}, and the data's is {wanted}")
    if isinstance(model, Featured) and isinstance(start, Featured):
        _check_shape(model.core, start.core)
    if isinstance(model, Latent) and isinstance(start, Latent):
        for mode in model.parts.keys() & start.parts.keys():
            _check_shape(model.parts[mode], start.parts[mode])
    if isinstance(model, LowRank) and not model.u.shape[1:] == model.s.shape == model.v.shape[1:]:
        raise SolverFault(f"factors that do not fit together: {model.u.shape}, {model.s.shape}, {model.v.shape}")
