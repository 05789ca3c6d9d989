"""Whether what a solver yields is a model of its problem."""

from mcbench.core.models.base import Latent, Model
from mcbench.core.models.featured import Featured
from mcbench.linalg.lowrank import LowRank


class NoModel(Exception):
    """What a solver yielded cannot be judged."""


def check_model(model: object, start: Model, iteration: int) -> None:
    """The kernels trust a model's shape, and would read past its arrays."""
    where = f"at iteration {iteration} the solver yielded"
    if not hasattr(model, "canonical"):
        raise NoModel(f"{where} {'None' if model is None else f'a {type(model).__name__}'}, which is not a model")
    if (shape := getattr(model, "shape", None)) != (wanted := getattr(start, "shape", shape)) and shape:
        raise NoModel(f"{where} a model of the shape {shape}, and the data's is {wanted}")
    if isinstance(model, Featured) and isinstance(start, Featured):
        check_model(model.core, start.core, iteration)
    if isinstance(model, Latent) and isinstance(start, Latent):
        for mode in model.parts.keys() & start.parts.keys():
            check_model(model.parts[mode], start.parts[mode], iteration)
    if isinstance(model, LowRank) and not model.u.shape[1:] == model.s.shape == model.v.shape[1:]:
        raise NoModel(f"{where} factors that do not fit together: {model.u.shape}, {model.s.shape}, {model.v.shape}")
