"""How far the anchors' scale can be trusted: run every solver in another setting, and scale its times as `rank` would.

Each setting reruns the first repeat of the generated problems of two tracks, which takes about a minute.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from mcbench.report.results.experiment import ORACLE, load
from mcbench.report.suite.scaling import paired_times, scale_between
from mcbench.report.suite.tracks import CONVEX, STORED, TENSORS, Track, outcomes

CASES = {CONVEX: "[square, ill-conditioned]", TENSORS: "[Tucker, CP]"}
# Each setting's threads and environment. The last makes numba, OpenBLAS and numpy keep to SSE4, in the place of AVX.
SETTINGS = {
    "same": (1, {}),
    "two-threads": (2, {"OPENBLAS_NUM_THREADS": "2"}),
    "sse4": (
        1,
        {
            "NUMBA_CPU_NAME": "nehalem",
            "NUMBA_CPU_FEATURES": "",
            "OPENBLAS_CORETYPE": "Nehalem",
            "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
        },
    ),
}


def misses(track: Track, own: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """For each solver but the anchors: its time over its stored one, before and after scaling."""
    scale = scale_between(track, own, stored)
    assert scale, "no anchor finished"
    pairs = paired_times(own, stored)
    pairs = pairs[~pairs["solver"].isin([*track.anchors, ORACLE])]
    raw = np.exp(np.log(pairs["seconds"] / pairs["seconds_stored"]).groupby(pairs["solver"]).mean())
    print(f"  {track.name}: {scale}")
    return pd.DataFrame({"unscaled": raw, "scaled": raw / scale.factor})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("settings", nargs="*", default=list(SETTINGS), help=f"of {', '.join(SETTINGS)}")
    parser.add_argument("--stored", type=Path, default=STORED, help="the folder of the runs to compare with")
    arguments = parser.parse_args()
    for setting in arguments.settings:
        print(setting)
        (threads, variables), found = SETTINGS[setting], []
        for track, cases in CASES.items():
            with TemporaryDirectory() as out:
                options = ["--set", "repeats=1", "--set", f"case={cases}", "--threads", str(threads), "--out", out]
                command = [sys.executable, "-m", "mcbench", "run", track.name, *options]
                subprocess.run(command, env=os.environ | variables, check=True, capture_output=True)
                own, stored = (outcomes(track, load(Path(folder, track.name))) for folder in (out, arguments.stored))
            found.append(misses(track, own, stored))
        for kind, ratios in pd.concat(found).items():
            off = np.maximum(ratios, 1 / ratios)
            print(
                f"  {kind}: {len(off)} solvers are off by a factor of {off.median():.2f} in the median, "
                f"{off.quantile(0.9):.2f} for nine in ten, and {off.max():.2f} at worst ({off.idxmax()})",
                flush=True,
            )


if __name__ == "__main__":
    main()
