"""A strict stand-in for CuPy, for machines with no GPU. numpy does the arithmetic, and g++ runs the kernels.

It refuses what CuPy refuses and numpy forgives: turning a device array into a host one unasked, mixing the two, and
functions or arguments that CuPy lacks. Fresh memory is filled with rubbish.
"""

import operator
import os
from types import SimpleNamespace

import numpy as np

from cupy._kernels import RawKernel as RawKernel

# Each is in CuPy with numpy's signature, as far as mcbench uses it.
FUNCTIONS = """argsort array_equal bincount broadcast_to concatenate count_nonzero cumsum diff dot eigh eigvalsh einsum
empty_like full_like hstack irfft moveaxis norm ones_like pad qr rfft searchsorted split stack svd take tensordot
vdot vstack where zeros_like""".split()  # noqa: SIM905
METHODS = "all any astype clip copy max mean min ravel reshape sum".split()  # noqa: SIM905
TAKE_HOST_INDICES = ("take", "split", "pad")


class OutOfMemoryError(MemoryError):
    pass


def _wrapped(value):
    if isinstance(value, np.ndarray | np.generic):
        if value.nbytes > int(os.environ.get("STAND_IN_BYTES", 2**40)):
            raise OutOfMemoryError(f"Out of memory allocating {value.nbytes:,} bytes (allocated so far: 0 bytes).")
        return ndarray(np.asarray(value))
    return [_wrapped(each) for each in value] if isinstance(value, tuple | list) else value


def _bare(value, host_is_fine=False):
    if isinstance(value, ndarray):
        return value._held
    if isinstance(value, np.ndarray) and not host_is_fine:
        raise TypeError("Unsupported type <class 'numpy.ndarray'>")
    return type(value)(_bare(each, host_is_fine) for each in value) if type(value) in (tuple, list) else value


def _call(function, arguments, options, host_is_fine=False):
    if lacking := options.keys() & {"where", "initial"}:
        raise TypeError(f"CuPy has no argument {lacking}")
    result = function(*_bare(arguments, host_is_fine), **{key: _bare(value) for key, value in options.items()})
    return options["out"][0] if options.get("out") else _wrapped(result)


class ndarray(np.lib.mixins.NDArrayOperatorsMixin):
    __cuda_array_interface__ = None

    def __init__(self, held):
        self._held = held

    def __array__(self, *_, **__):
        raise TypeError("Implicit conversion to a NumPy array is not allowed. Please use `.get()`")

    def __array_ufunc__(self, ufunc, method, *arguments, **options):
        if method != "__call__" or getattr(np, ufunc.__name__, None) is not ufunc:
            return NotImplemented
        with np.errstate(all="ignore"):
            return _call(ufunc, arguments, options)

    def __array_function__(self, function, _, arguments, options):
        if (name := function.__name__) not in FUNCTIONS:
            return NotImplemented
        result = _call(function, arguments, options, name in TAKE_HOST_INDICES)
        return _wrapped(np.asarray(result)) if isinstance(result, int) else _rubbish(result, name == "empty_like")

    def __getattr__(self, name):
        if name in ("shape", "dtype", "size", "ndim", "itemsize", "flags", "nbytes"):
            return getattr(self._held, name)
        if name in METHODS:
            return lambda *arguments, **options: _call(getattr(self._held, name), arguments, options)
        raise AttributeError(name)

    @property
    def T(self):
        return ndarray(self._held.T)

    def get(self):
        return self._held.copy()

    def __getitem__(self, key):
        return _wrapped(self._held[_bare(key, True)])

    def __setitem__(self, key, value):
        self._held[_bare(key, True)] = _bare(value)

    def __len__(self):
        return len(self._held)

    def __bool__(self):
        return bool(self._held)

    def __float__(self):
        return float(self._held)

    def __int__(self):
        return operator.index(self._held)


def _rubbish(array, is_fresh=True):
    if is_fresh:
        array._held[...] = np.nan if array.dtype.kind == "f" else -(2**30)
    return array


def asarray(array, dtype=None):
    return (
        array.astype(dtype or array.dtype, copy=False)
        if isinstance(array, ndarray)
        else _wrapped(np.array(array, dtype))
    )


def asnumpy(array):
    return array.get()


def empty(shape, dtype):
    return _rubbish(zeros(shape, dtype))


def __getattr__(name):
    if name not in (*FUNCTIONS, "arange", "ascontiguousarray", "maximum", "minimum", "zeros"):
        raise AttributeError(name)
    return lambda *arguments, **options: _call(getattr(np, name), arguments, options)


zeros = __getattr__("zeros")
cuda = SimpleNamespace(
    get_current_stream=lambda: SimpleNamespace(synchronize=lambda: None),
    runtime=SimpleNamespace(getDeviceProperties=lambda _: {"name": b"stand-in"}),
)


def get_default_memory_pool():
    return SimpleNamespace(free_all_blocks=lambda: None, total_bytes=lambda: 0)
