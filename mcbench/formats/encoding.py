"""Which encoding a text file has."""

import math
import sys
from codecs import BOM_UTF16_BE, BOM_UTF16_LE

from charset_normalizer import from_bytes

# Among more than these, a small file is guessed wrong.
ENCODINGS = ["utf_8", "cp1252", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]


def guess_encoding(sample: bytes, name: object) -> str:
    """The library ranks encodings by likeness to prose, which a table is not. So UTF-8 wins wherever it fits."""
    # A table in UTF-16 is full of NUL bytes. A stray one is damage, which that reading would hide in nonsense.
    is_narrow = 10 * sample.count(0) < len(sample) and not sample.startswith((BOM_UTF16_LE, BOM_UTF16_BE))
    matches = from_bytes(
        sample, cp_isolation=ENCODINGS[: 2 if is_narrow else None], threshold=math.inf, preemptive_behaviour=False
    )
    best = min(matches, key=lambda m: ("\0" in str(m), m.encoding != "utf_8", m.encoding != "cp1252"), default=None)
    if best is not None and best.encoding == "cp1252":
        advice = "If its letters look wrong, save it as UTF-8, or set a table's encoding"
        print(f"Read {name} as Windows-1252. {advice} (such as --encoding cp1251).", file=sys.stderr)
    return "utf-8-sig" if best is None or (best.bom and best.encoding == "utf_8") else best.encoding
