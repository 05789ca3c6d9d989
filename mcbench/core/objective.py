"""An objective of a user's own, which the harness computes in the place of the problem's."""

import inspect
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from mcbench.errors import InputError
from mcbench.registry import Options, Registry


class Objective(Options):
    """Its fields are options that a config can set."""

    name: ClassVar[str]
    # It reads `problem.lam`, so its solvers walk the config's `lambdas`.
    has_lambda: ClassVar[bool] = False

    @abstractmethod
    def value(self, problem: Any, model: Any) -> float:
        """The model is as the solver yielded it, and not in canonical form, so its factors can be penalised."""


OBJECTIVES: Registry[type[Objective]] = Registry("objective", "mcbench.core")
ObjectiveClass = TypeVar("ObjectiveClass", bound=type[Objective])


def objective(name: str) -> Callable[[ObjectiveClass], ObjectiveClass]:
    def add(cls: ObjectiveClass) -> ObjectiveClass:
        if inspect.isabstract(cls):
            raise InputError(f"{cls.__name__} needs the method: def value(self, problem, model)")
        cls.name = name
        return OBJECTIVES.register(name)(cls)

    return add
