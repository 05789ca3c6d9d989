import math
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mcbench import progress
from mcbench.linalg.device import CPU, device_named, find_gpu
from mcbench.solvers.programs.process import end_programs
from mcbench.solving import contention

settings.register_profile(
    "repeatable",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
settings.load_profile("repeatable")


def pytest_addoption(parser):
    parser.addoption("--gpu", action="store_true", help="run the tests marked cuda on a real GPU, and not the stand-in")


@pytest.fixture
def cuda(request, monkeypatch):
    """The CUDA device, here and in the processes that a test starts."""
    if not request.config.getoption("--gpu"):
        if sys.platform != "linux" or not shutil.which("g++"):
            pytest.skip("the stand-in for a GPU needs Linux and g++")
        stand_in = str(Path(__file__).with_name("stand_in"))
        monkeypatch.syspath_prepend(stand_in)
        monkeypatch.setenv("PYTHONPATH", stand_in, prepend=os.pathsep)
    find_gpu.cache_clear()
    yield device_named("cuda")
    find_gpu.cache_clear()


@pytest.fixture(params=["cpu", pytest.param("cuda", marks=pytest.mark.cuda)])
def device(request):
    return CPU if request.param == "cpu" else request.getfixturevalue("cuda")


@pytest.fixture(scope="session")
def data_dir() -> Path:
    """The folder of real data sets."""
    folder = Path(os.environ.get("MCBENCH_DATA") or "datasets").absolute()
    missing = [name for name in ("ml-100k", "snap-signed", "usca312") if not (folder / name).is_dir()]
    if missing:
        reason = f"real data is missing: set MCBENCH_DATA to a folder with {', '.join(missing)}"
        if os.environ.get("MCBENCH_REQUIRE_DATA"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(scope="session")
def needs():
    """`needs(name)` skips the test unless that program is installed. CI lets none of them skip."""

    def check(name: str, is_installed: bool | None = None) -> None:
        if not (shutil.which(name) if is_installed is None else is_installed):
            (pytest.fail if os.environ.get("MCBENCH_REQUIRE_PROGRAMS") else pytest.skip)(f"{name} is not installed")

    return check


@pytest.fixture(autouse=True)
def _no_program_outlives_its_test():
    yield
    end_programs()


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    """Set for the session, so that fixtures of any scope keep out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MCBENCH_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def _no_timed_lines(monkeypatch):
    """What a command prints must not depend on the machine's speed."""
    monkeypatch.setattr(progress, "LOG_SECONDS", math.inf)
    monkeypatch.setattr(contention, "LEAST_NANOSECONDS", math.inf)


@pytest.fixture(scope="session")
def loaded_kernels() -> None:
    """A job's process is a fork of this one, so what is loaded here need not be loaded again for each run."""
    from mcbench.solvers.base import SOLVERS
    from tests.problems import small_problem, solve

    for name in "ais-impute", "certified-als":
        solve(SOLVERS[name](), small_problem(0), gap=1e-12, max_iter=100)
