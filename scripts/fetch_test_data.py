"""Download the real data that the tests read into datasets/, or into MCBENCH_DATA if that is set."""

import os
import zipfile
from pathlib import Path

from bootstrap import ROOT, install, python

FOLDERS = {
    "snap-signed": ["epinions", "slashdot", "bitcoin-alpha", "bitcoin-otc"],
    "usca312": ["usca312"],
    "ml-1m-ais": ["movielens-1m-ais"],
}

install("dev")
data = Path(os.environ.get("MCBENCH_DATA") or ROOT / "datasets").absolute()
for folder, names in FOLDERS.items():
    (data / folder).mkdir(parents=True, exist_ok=True)
    for name in names:
        python("-m", "mcbench", "fetch", name, "--data-dir", str(data / folder))
if not (data / "ml-100k").exists():
    python("-m", "mcbench", "fetch", "movielens-100k", "--data-dir", str(data))
    with zipfile.ZipFile(data / "ml-100k.zip") as archive:
        archive.extractall(data)
