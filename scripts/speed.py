"""Install the peers, run the config `speed` and print its ratios. Arguments go to `mcbench run`.

R is looked for on the PATH, and else installed into .peers with micromamba, mamba or conda.
"""

import os
import shutil
import subprocess
import sys

from bootstrap import ROOT, install, python

R_HOME = ROOT / ".peers"

install("peers")
conda = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
if conda and not shutil.which("Rscript") and not R_HOME.exists():
    subprocess.check_call([conda, "create", "--yes", "--prefix", R_HOME, "--channel", "conda-forge", "r-softimpute"])
os.environ["PATH"] += os.pathsep + str(R_HOME / "bin")
python("-m", "mcbench", "run", "speed", "--threads", "1", *sys.argv[1:])
python("scripts/benchmarks/speed_ratios.py", "results/speed")
