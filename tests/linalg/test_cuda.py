"""The CUDA device against the CPU's. The tests that take the fixture `device` cover it too."""

import ctypes
import importlib.util
import pickle
import subprocess
import sys
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from mcbench import testing
from mcbench.core.postprocess.base import POSTPROCESSES
from mcbench.linalg.device import CPU, on_host
from mcbench.linalg.operators import Dense
from mcbench.linalg.svd import top_svd
from mcbench.solvers.base import SOLVERS
from tests.problems import LOSS_NAMES, small_problem, solve

pytestmark = pytest.mark.cuda

CASES = [
    (name, structure, loss)
    for name, kind in SOLVERS.entries.items()
    if "cuda" in kind.devices
    for structure in kind.solves.structures
    for loss in LOSS_NAMES
    if not kind.solves.refusal(structure, loss, "nuclear")
]


@pytest.mark.parametrize(("name", "structure", "loss"), CASES)
def test_the_contract_holds_and_the_path_is_the_cpus(cuda, name, structure, loss):
    solver = SOLVERS[name]()
    problem, _ = testing.example(solver, structure, loss=loss)
    there = problem.to(cuda)
    assert there.lambda_max == pytest.approx(problem.lambda_max, rel=1e-5)

    def iterates():
        models = list(islice(solver.iterate(there, there.zero(), np.random.default_rng(0)), 3))
        return [on_host(model.predict(problem.data.indices)) for model in models]

    np.testing.assert_array_equal(iterates(), iterates())
    np.testing.assert_array_equal(on_host(there.data.values), problem.data.values)
    starts = [problem.zero(), there.zero()]
    for share in 1.5, 1:
        ends = [
            solve(solver, each.at(share * problem.lam), start, gap=1e-6, max_iter=25)
            for each, start in zip((problem, there), starts, strict=True)
        ]
        assert ends[1].status in ("converged", "max_iter"), ends[1].message
        assert ends[1].trace[-1]["objective"] == pytest.approx(ends[0].trace[-1]["objective"], rel=1e-5)
        assert ends[1].lower_bound <= ends[0].trace[-1]["objective"] * (1 + 1e-12)
        starts = [ends[0].model, pickle.loads(pickle.dumps(ends[1].model))]  # as a checkpoint does


@pytest.mark.parametrize("name", ["unshrink", "unshrink-means", "refit-core", "clip"])
def test_a_postprocess_gives_the_cpus_model(cuda, name):
    problem = small_problem(0)
    model = solve(SOLVERS["certified-als"](), problem).model
    here, there = (POSTPROCESSES[name](problem.to(device), model.to(device)) for device in (CPU, cuda))
    np.testing.assert_allclose(
        on_host(there.predict(problem.data.indices)), here.predict(problem.data.indices), atol=1e-5
    )


@pytest.mark.parametrize("values", [np.geomspace(1, 0.01, 70), np.ones(70), [3, 2, 1]], ids=["falling", "equal", "few"])
@pytest.mark.parametrize("is_wide", [False, True])
def test_the_top_triplets_are_lapacks(cuda, values, is_wide):
    u, v = (np.linalg.qr(np.random.default_rng(side).standard_normal((side, len(values))))[0] for side in (90, 70))
    matrix = (u * values @ v.T).T if is_wide else u * values @ v.T
    found = top_svd(Dense(cuda.put(matrix)), 6, np.random.default_rng(0)).to(CPU)
    np.testing.assert_allclose(np.pad(found.s, (0, 6 - found.rank)), np.linalg.svd(matrix)[1][:6], atol=1e-9)
    np.testing.assert_allclose(matrix.T @ found.u * found.s, found.v * found.s**2, atol=1e-8)


def test_the_stand_in_refuses_the_hosts_arrays(cuda, pytestconfig):
    if pytestconfig.getoption("--gpu"):
        pytest.skip("the stand-in is stricter than CuPy")
    there = cuda.put(np.ones(3))
    for mixing in np.asarray, lambda x: x + np.ones(3), lambda x: np.ones(3) @ x, lambda x: np.hstack([x, np.ones(3)]):
        with pytest.raises((TypeError, ValueError)):
            mixing(there)


@pytest.mark.parametrize(
    ("dtype", "packs", "sums", "squares"),
    [
        ("f4", 1, True, False),
        ("f4", 40, True, True),
        ("f4", 135, True, True),
        ("f8", 60, False, False),
        ("f8", 250, True, False),
    ],
)
def test_nvrtc_compiles_every_kernel(cuda, dtype, packs, sums, squares, pytestconfig):
    if pytestconfig.getoption("--gpu"):
        pytest.skip("on a real GPU, CuPy's own NVRTC compiles them for the other tests")
    from mcbench.linalg.cuda.launch import Variant, source

    folders = importlib.util.find_spec("nvidia").submodule_search_locations
    library = next(path for folder in folders for path in Path(folder).rglob("libnvrtc.so.*"))
    builtins = ctypes.CDLL(str(next(library.parent.glob("libnvrtc-builtins.so.*"))))  # noqa: F841  (NVRTC needs it loaded)
    nvrtc, program, size = ctypes.CDLL(str(library)), ctypes.c_void_p(), ctypes.c_size_t()
    assert not nvrtc.nvrtcCreateProgram(ctypes.byref(program), source().encode(), b"kernels.cu", 0, None, None)
    options = [
        option.encode() for option in (*Variant.of(np.dtype(dtype), packs, sums, squares).options, "-arch=sm_90")
    ]
    failure = nvrtc.nvrtcCompileProgram(program, len(options), (ctypes.c_char_p * len(options))(*options))
    nvrtc.nvrtcGetProgramLog(program, log := ctypes.create_string_buffer(1 << 20))
    assert not failure, log.value.decode()
    nvrtc.nvrtcGetCUBINSize(program, ctypes.byref(size))
    nvrtc.nvrtcGetCUBIN(program, binary := ctypes.create_string_buffer(size.value))
    assert all(f".text.{name}\0".encode() in binary.raw for name in ("pull", "pull_vector", "add_spill", "entries"))


def test_a_run_on_the_cpu_imports_no_cupy(cuda):
    script = (
        "import sys, mcbench.runner.run, mcbench.solvers.base as b; b.SOLVERS.entries; assert 'cupy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
