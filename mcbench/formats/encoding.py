"""Which encoding a text file has."""

import logging

import chardet

# Among more than these, a small file is guessed wrong.
ENCODINGS = ["ascii", "utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


def guess_encoding(sample: bytes, name: object) -> str:
    found = chardet.detect(sample, include_encodings=ENCODINGS, max_bytes=len(sample) + 1, compat_names=False)
    if found["encoding"] == "cp1252":
        advice = "If its letters look wrong, save it as UTF-8, or set a table's encoding (such as --encoding cp1251)."
        logging.getLogger("mcbench").warning("Read %s as Windows-1252. %s", name, advice)
    return (found["encoding"] or "ascii").replace("ascii", "utf-8")
