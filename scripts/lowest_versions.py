"""Run tests on the lowest versions that pyproject.toml allows. The arguments go to pytest. It needs the extra `dev`."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXTRAS = ["images", "sklearn", "test"]
FOR_TESTS = ["polars>=1.20", "pytest-xdist>=3.6"]

with tempfile.TemporaryDirectory() as folder:
    python, uv = str(Path(folder, "bin/python")), [sys.executable, "-m", "uv", "--quiet"]
    subprocess.run([*uv, "venv", folder, "--python", sys.executable], check=True)
    install = [*uv, "pip", "install", "--python", python, "--resolution", "lowest-direct", "--only-binary", ":all:"]
    wanted = ["-r", "pyproject.toml", *(f"--extra={extra}" for extra in EXTRAS), *FOR_TESTS]
    subprocess.run([*install, *wanted], check=True, cwd=ROOT)
    # Another numba would replace the kernels that the checkout has cached.
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}
    sys.exit(subprocess.call([python, "-m", "pytest", *sys.argv[1:]], cwd=ROOT, env=environment))
