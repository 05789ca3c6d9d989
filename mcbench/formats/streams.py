"""A file's bytes or text, however it is packed and encoded."""

import gzip
import io
import tarfile
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath
from typing import IO, cast

from mcbench.errors import InputError
from mcbench.formats.encoding import guess_encoding
from mcbench.formats.limits import check_unpacked

BLOCK = 1 << 23
LONGEST_LINE = 1 << 20
GZIP_MAGIC = b"\x1f\x8b"
ZIP_MAGIC = b"PK\x03\x04"


@contextmanager
def reading(name: object) -> Iterator[None]:
    """Report a file that is damaged or out of reach as bad input."""
    try:
        yield
    except UnicodeError as error:
        advice = "save it as CSV in UTF-8, or set `encoding`"
        raise InputError(f"{name} is not a text file, or is in another encoding; {advice}") from error
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, tarfile.TarError) as error:
        raise InputError(f"{name} is damaged or cut short: {error}") from error
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from error


@contextmanager
def parsing(name: object, kind: str) -> Iterator[None]:
    """Each library has errors of its own for a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{name} is damaged, or is not {kind}: {error}") from error


@dataclass(frozen=True)
class File:
    """A file on disk, a member of a zip archive, or a sheet of a workbook. An only one needs no `member`."""

    path: Path
    member: str | None = None
    encoding: str | None = None  # told from the content, unless given

    def __str__(self) -> str:
        return str(self.path) if self.member is None else f"{self.path}/{self.member}"

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The unpacked bytes. Packing is told from the content, since names lie."""
        with reading(self), ExitStack() as stack:
            stream: IO[bytes] = stack.enter_context(self.path.open("rb"))
            if is_zip(self.path):
                archive = stack.enter_context(zipfile.ZipFile(stream))
                try:
                    stream = stack.enter_context(archive.open(self.member or _only_member(self.path)))
                except RuntimeError as error:  # a password, or a rare compression method
                    raise InputError(f"cannot unpack {self}; unpack it first") from error
            if cast(io.BufferedReader, stream).peek(2).startswith(GZIP_MAGIC):
                stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
            yield stream

    def beside(self, name: str) -> "File | None":
        """The file of that name in the same folder, inside an archive or out."""
        if self.member is None:
            return find(self.path.parent, name)
        member = str(PurePosixPath(self.member).with_name(name))
        return File(self.path, member) if member in members(self.path) else None


def head(path: Path, count: int) -> bytes:
    with reading(path), path.open("rb") as stream:
        return stream.read(count)


def stamp(path: Path) -> tuple[int, ...]:
    """What changes when the file does."""
    with reading(path):
        status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def is_zip(path: Path) -> bool:
    return head(path, 4) == ZIP_MAGIC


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


def encoding_of(file: File) -> str:
    return file.encoding or _encoding(file, stamp(file.path))


@cache
def _encoding(file: File, _stamp: tuple[int, ...]) -> str:
    """From the first block that is not ASCII, which may come late in a table of numbers."""
    with file.open() as stream:
        sample = block = stream.read(LONGEST_LINE)
        while block and block.isascii():
            check_unpacked(file.path, stream.tell())
            block = stream.read(LONGEST_LINE)
        sample = block or sample
        while sample[-1:] >= b"\x80" and len(sample) < 2 * LONGEST_LINE and (more := stream.read(4096)):
            sample += more  # so as not to end inside a character
    return guess_encoding(sample, file)


def decode(stream: IO[bytes], name: object, encoding: str) -> Iterator[str]:
    """Blocks of whole lines, each ending in a plain newline."""
    with reading(name), io.TextIOWrapper(stream, encoding) as text:
        while block := text.read(BLOCK):
            rest = text.readline(LONGEST_LINE)
            if "\0" in block:
                raise InputError(f"{name} has a NUL byte, so it is damaged or is not a text file; save it as CSV")
            if len(rest) == LONGEST_LINE:
                raise InputError(f"{name} has a line of more than {LONGEST_LINE:,} characters")
            block = (block + rest).removeprefix("\ufeff")
            yield block if block.endswith("\n") else block + "\n"


def text_blocks(file: File) -> Generator[str, None, None]:
    with file.open() as stream:
        for block in decode(stream, file, encoding_of(file)):
            check_unpacked(file.path, stream.tell())
            yield block
