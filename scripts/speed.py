"""Measure every speed figure for the CPU: against the peers, and at scale. It takes about 45 minutes.

All that it needs goes into .venv and .peers. R is looked for on the PATH, and else installed with micromamba, mamba or
conda. LIBMF is built from its source, with this machine's vector instructions.
"""

import os
import shutil
import subprocess
import tarfile

from bootstrap import ROOT, install, python

PEERS = ROOT / ".peers"
R_HOME, LIBMF = PEERS / "r", PEERS / "libmf.so"

install("peers")
PEERS.mkdir(exist_ok=True)
conda = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
if conda and not shutil.which("Rscript") and not R_HOME.exists():
    subprocess.check_call([conda, "create", "--yes", "--prefix", R_HOME, "--channel", "conda-forge", "r-softimpute"])
if not LIBMF.exists():
    python("-m", "pip", "download", "--quiet", "--no-deps", "--no-binary=libmf", "--dest", str(PEERS), "libmf==0.9.2")
    with tarfile.open(PEERS / "libmf-0.9.2.tar.gz") as archive:
        archive.extractall(PEERS, filter="data")
    options = "-O3 -march=native -DUSEAVX -std=c++11 -shared -fPIC -pthread -w"
    subprocess.check_call(["g++", *options.split(), *PEERS.glob("libmf-*/src_cpp/*.cpp"), "-o", LIBMF])
os.environ["PATH"] += os.pathsep + str(R_HOME / "bin")
os.environ["LIBMF_OBJ"] = str(LIBMF)
python("-m", "mcbench", "run", "speed", "speed-to-accuracy", "top-n", "--threads", "1")
python("scripts/publishing/speed_ratios.py", "results/speed", "results/speed-to-accuracy", "results/top-n")
python("scripts/benchmarks/at_scale.py")
