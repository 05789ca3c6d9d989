"""CUDA source, compiled by g++ and run on the CPU."""

import ctypes
import hashlib
import os
import re
import subprocess
import tempfile
from functools import cache
from pathlib import Path

_HEADER = Path(__file__).with_name("threads.h")


def _parameters(source):
    found = re.findall(r'extern "C" __global__ void (?:__launch_bounds__\(\d+\) )?(\w+)\(([^)]*)\)', source)
    return {name: [each.strip().rpartition(" ")[0] for each in listed.split(",")] for name, listed in found}


@cache
def _library(source, options):
    text = _HEADER.read_text() + source
    for name, kinds in _parameters(source).items():
        arguments = ", ".join(f"({kind})given[{at}]" for at, kind in enumerate(kinds))
        text += f'extern "C" void run_{name}(int blocks, int threads, long long* given) {{\n'
        text += f"  run(blocks, threads, [=] {{ {name}({arguments}); }});\n}}\n"
    digest = hashlib.sha256(repr((text, options)).encode()).hexdigest()[:16]
    path = Path(tempfile.gettempdir(), f"mcbench-stand-in-{os.getuid()}", f"{digest}.so")
    if not path.exists():
        path.parent.mkdir(mode=0o700, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}")
        command = ["g++", "-O2", "-shared", "-fPIC", "-U_FORTIFY_SOURCE", *options, "-x", "c++", "-", "-o", partial]
        subprocess.run(command, input=text, text=True, check=True)
        partial.replace(path)
    return ctypes.CDLL(str(path))


class RawKernel:
    def __init__(self, source, name, options):
        self._source, self._name, self._options = source, name, options

    def compile(self):
        self._run = getattr(_library(self._source, self._options), f"run_{self._name}")
        self._kinds = _parameters(self._source)[self._name]
        real = "float32" if "-DREAL=float" in self._options else "float64"
        self._dtypes = {"REAL": real, "Pack": real, "Chunk": "int32", "int": "int32", "long": "int64", "bool": "bool"}

    def __call__(self, grid, block, arguments):
        given = [self._word(kind, each) for kind, each in zip(self._kinds, arguments, strict=True)]
        self._run(*grid, *block, (ctypes.c_longlong * len(given))(*given))

    def _word(self, kind, argument):
        """CuPy checks none of this, and a GPU would read rubbish."""
        if "*" not in kind:
            assert kind == "long long" and type(argument) is int
            return argument
        if argument is None:
            return 0
        array, element = argument._held, re.search(r"(\w+)\*", kind)[1]
        assert array.flags.c_contiguous and array.dtype == self._dtypes[element], (kind, array.dtype)
        assert element not in ("Pack", "Chunk") or not array.size or array.ctypes.data % 16 == 0
        return array.ctypes.data
