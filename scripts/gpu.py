"""On a machine with an NVIDIA GPU: run the CUDA tests on it, and then measure it.

A CuPy that this Python already has is used as it is. Whatever else is missing goes into .venv-gpu.
"""

import argparse
import os
import re
import site
import subprocess
import sys
import tomllib
from importlib.util import find_spec

from bootstrap import ROOT

HOME = ROOT / ".venv-gpu"
ON_A_DEVICE = r"mark\.cuda|\(device\b|, device\b"


def requirements(*extras: str) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [*project["dependencies"], *(each for extra in extras for each in project["optional-dependencies"][extra])]


def cuda_extra() -> str:
    """That of the newest CUDA which the driver can run."""
    try:
        version = re.findall(r"CUDA Version: (\d+)", subprocess.check_output(["nvidia-smi"], text=True))[0]
    except (OSError, subprocess.CalledProcessError, IndexError):
        sys.exit("CuPy is not installed, and nvidia-smi names no CUDA version. Is there an NVIDIA driver?")
    return "cuda13" if int(version) >= 13 else "cuda"


def environment(wheels: str | None) -> str:
    """The Python of an environment that sees this one's packages."""
    python = str(HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    run(sys.executable, "-m", "venv", "--without-pip", str(HOME))
    seen = "; ".join(f"site.addsitedir({folder!r})" for folder in [*site.getsitepackages(), site.getusersitepackages()])
    (next(HOME.rglob("site-packages")) / "outer.pth").write_text(f"import site; {seen}\n{ROOT}\n", encoding="utf-8")
    wanted = requirements("test") if find_spec("cupy") else requirements("test", cuda_extra())
    run(python, "-m", "pip", "install", "--quiet", *(["--no-index", "--find-links", wheels] if wheels else []), *wanted)
    return python


def run(*command: str) -> None:
    if status := subprocess.call(command, cwd=ROOT):
        sys.exit(status)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--wheels", type=os.path.abspath, metavar="DIR", help="install from this folder, with no network"
    )
    parser.add_argument("--download", action="store_true", help="only fill that folder, for a machine like this one")
    parser.add_argument("--share", default="1", help="scale the benchmark's generated data down, for a small card")
    arguments = parser.parse_args()
    if arguments.download:
        run(sys.executable, "-m", "pip", "download", "--dest", arguments.wheels or "wheels", *requirements("test"))
        return
    python = environment(arguments.wheels)
    # Only these are collected, since the others need packages that have nothing to do with a GPU, such as Dask.
    texts = {str(file): file.read_text(encoding="utf-8") for file in ROOT.glob("tests/*/test_*.py")}
    files = [file for file, text in texts.items() if re.search(ON_A_DEVICE, text) and "distributed" not in text]
    run(python, "-m", "pytest", "--gpu", "-m", "cuda", *files)
    run(python, "scripts/benchmarks/on_a_gpu.py", arguments.share)


if __name__ == "__main__":
    main()
