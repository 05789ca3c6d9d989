"""What a fit is told beside the entries."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

from scipy import sparse

from mcbench.errors import InputError
from mcbench.estimator.order import Order
from mcbench.linalg.arrays import Array
from mcbench.linalg.device import CPU, Device, choose_device
from mcbench.linalg.threads import available_threads, use_threads

FEWEST_ROWS, MOST_COLUMNS = 15, 128  # of a narrow table
DENSE_ENOUGH = 0.25  # the share of its cells that are known

Watch = Callable[[], object]  # called after each step of long work


@dataclass(frozen=True, eq=False)
class Facts:
    is_table: bool = False  # whether the columns are variables, each perhaps in a unit of its own
    levels: tuple[int, ...] = ()  # of the categories, which are a table's last columns
    # A matrix's (rows, features) and (columns, features).
    side_features: tuple[sparse.csr_array | None, sparse.csr_array | None] = (None, None)
    order: Order | None = None
    units: Array | None = None  # (rows,): the code of each row's unit in a table, from 0, or -1 if it is unknown
    names: tuple[str, ...] = ()  # of a table's columns, the numbers and then the categories, if they have any

    @cached_property
    def order_in_units(self) -> Order | None:
        """The order, in which each unit has series of its own."""
        if self.order is None or self.order.steps is None or self.units is None:
            return self.order
        return Order.in_time(self.order.steps, self.units, is_sure=self.order.is_sure)


class Setup(NamedTuple):
    seed: int = 0
    watch: Watch = lambda: None
    device: Device = CPU
    order: str | None = None  # what the user says of it: none, rows, picture, or a column
    for_draws: bool = False  # then only models that can draw are tried, and none leaves out a column as too weak


@contextmanager
def running(
    seed: int = 0, device: str = "cpu", threads: int | None = None, order: str | None = None
) -> Iterator[Setup]:
    """Every command and Python call does its work in here."""
    if threads is not None and (not isinstance(threads, Integral) or threads < 1):
        raise InputError(f"threads must be a whole number from 1, and is {threads!r}")
    with use_threads(threads or available_threads()):
        yield Setup(seed, device=choose_device(device), order=order)
