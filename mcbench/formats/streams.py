"""A file's bytes or text, however it is packed and encoded."""

import codecs
import gzip
import io
import tarfile
import zipfile
import zlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, cast

from mcbench.errors import InputError
from mcbench.formats.limits import check_unpacked
from mcbench.formats.sheets import is_parquet, is_workbook, parquet_blocks, workbook_text

BLOCK = 1 << 23
LONGEST_LINE = 1 << 20
GZIP_MAGIC = b"\x1f\x8b"
ZIP_MAGIC = b"PK\x03\x04"
BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@contextmanager
def reading(name: object) -> Iterator[None]:
    """Report a file that is damaged or out of reach as bad input."""
    try:
        yield
    except (
        EOFError,
        UnicodeError,
        zlib.error,
        gzip.BadGzipFile,
        zipfile.BadZipFile,
        tarfile.TarError,
    ) as error:
        raise InputError(f"{name} is damaged or cut short: {error}") from error
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from error


@dataclass(frozen=True)
class File:
    """A file on disk, a member of a zip archive, or a sheet of a workbook. An only one needs no `member`."""

    path: Path
    member: str | None = None

    def __str__(self) -> str:
        return str(self.path) if self.member is None else f"{self.path}/{self.member}"

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The unpacked bytes. Packing is told from the content, since names lie."""
        with reading(self), ExitStack() as stack:
            stream: IO[bytes] = stack.enter_context(self.path.open("rb"))
            if peek(stream, 4) == ZIP_MAGIC:
                archive = stack.enter_context(zipfile.ZipFile(stream))
                try:
                    stream = stack.enter_context(archive.open(self.member or _only_member(self.path)))
                except RuntimeError as error:  # a password, or a rare compression method
                    raise InputError(f"cannot unpack {self}; unpack it first") from error
            if peek(stream, 2) == GZIP_MAGIC:
                stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
            yield stream

    def beside(self, name: str) -> "File | None":
        """The file of that name in the same folder, inside an archive or out."""
        if self.member is None:
            return find(self.path.parent, name)
        member = str(PurePosixPath(self.member).with_name(name))
        return File(self.path, member) if member in members(self.path) else None


def peek(stream: IO[bytes], count: int) -> bytes:
    start = stream.read(count)
    stream.seek(0)
    return start


def is_zip(path: Path) -> bool:
    with reading(path), path.open("rb") as stream:
        return stream.read(4) == ZIP_MAGIC


def members(path: Path) -> list[str]:
    """The files in a zip archive, without the hidden ones that macOS adds."""
    with reading(path), zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    return [name for name in names if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")]


def find(place: Path, name: str) -> File | None:
    """The file `name`, gzipped or not, in a folder or anywhere in a zip archive."""
    names = (name, f"{name}.gz")
    if place.is_dir():
        return next((File(place / each) for each in names if (place / each).is_file()), None)
    if place.is_file() and is_zip(place):
        return next((File(place, each) for each in members(place) if PurePosixPath(each).name in names), None)
    return None


def _only_member(path: Path) -> str:
    names = members(path)
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise InputError(f"{path} is a spreadsheet or document; save it as CSV or xlsx")
    if len(names) != 1:
        raise InputError(f"{path} holds {len(names)} files; unpack it and give the one to read")
    return names[0]


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


codecs.register_error("mcbench-windows-1252", _as_windows_1252)


def _encoding(start: bytes) -> str:
    for bom, encoding in BOMS.items():
        if start.startswith(bom):
            return encoding
    # Without a BOM, UTF-16 shows as a zero in every other byte.
    for encoding, high, low in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if 2 * high.count(0) > len(high) and 0 not in low:
            return encoding
    return "utf-8-sig"


def decode(stream: IO[bytes], name: object) -> Iterator[str]:
    """Blocks of whole lines, each ending in a plain newline. What is not UTF-8 is read as Windows-1252."""
    encoding = _encoding(peek(stream, 64))
    errors = "mcbench-windows-1252" if encoding == "utf-8-sig" else "strict"
    with reading(name), io.TextIOWrapper(stream, encoding, errors) as text:
        while block := text.read(BLOCK):
            rest = text.readline(LONGEST_LINE)
            if "\0" in block:
                raise InputError(f"{name} is not a text file; save it as CSV")
            if len(rest) == LONGEST_LINE:
                raise InputError(f"{name} has a line of more than {LONGEST_LINE:,} characters")
            block += rest
            yield block if block.endswith("\n") else block + "\n"


def is_sheet(file: File) -> bool:
    """Whether it is a workbook or Parquet, whose cells `text_blocks` divides by the unit separator."""
    with reading(file):
        return is_workbook(file.path) or is_parquet(file.path)


def is_matlab(path: Path) -> bool:
    with reading(path), path.open("rb") as stream:
        start = stream.read(128)
    return start.startswith(b"MATLAB") and start[126:] in (b"IM", b"MI")


def in_sheet(path: Path, sheet: str | None) -> File:
    with reading(path):
        if sheet is not None and not is_workbook(path) and not is_matlab(path):
            raise InputError(f"`sheet` is for workbooks and .mat files, and {path} is neither")
    return File(path, sheet)


def text_blocks(file: File) -> Generator[str, None, None]:
    with ExitStack() as stack:
        blocks: Iterable[str]
        if not is_sheet(file):
            blocks = decode(stack.enter_context(file.open()), file)
        elif is_parquet(file.path):
            blocks = parquet_blocks(file.path)
        else:
            blocks = filter(None, [workbook_text(file.path, file.member)])
        size = 0
        for block in blocks:
            check_unpacked(file.path, size := size + len(block))
            yield block
