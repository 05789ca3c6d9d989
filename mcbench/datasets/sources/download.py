"""Finding a public data set on disk, and downloading it when it is not there."""

import logging
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import pooch

from mcbench.datasets.base import Folders, Source
from mcbench.datasets.sources.folders import resolve
from mcbench.datasets.sources.provenance import standing
from mcbench.datasets.sources.releases import RELEASES, Release
from mcbench.errors import InputError, suggest
from mcbench.formats.streams import File, find, is_zip

FETCHABLE = tuple(RELEASES)
TIMEOUT_SECONDS = 20


def fetch(name: str, folders: Folders) -> Path:
    """The file that holds a public data set, downloaded unless it is at hand."""
    if name not in RELEASES:
        raise InputError(f"'{name}' cannot be fetched. {suggest(name, FETCHABLE)}")
    release = RELEASES[name]
    files = obtain(release, [release.member], folders)
    path = files[release.member].path
    if standing(release, files).is_stand_in:
        raise InputError(f"{path} is not the published {release.title}; move it away and fetch again")
    return path


def obtain(release: Release, names: Sequence[str], folders: Folders, path: Path | None = None) -> dict[str, File]:
    """The release's files of these names: at `path`, else in the data folder or cache, else downloaded."""
    if path is None:
        places = [place for root in (folders.data, folders.cache) for place in _places(release, root)]
        return _first_with(release, names, places) or _within(release, names, _download(release, folders))
    return _within(release, names, resolve(path, folders))


def obtain_entries(release: Release, folders: Folders, path: Path | None) -> File:
    return obtain(release, [release.member], folders, path)[release.member]


def describe(release: Release, folders: Folders, path: Path | None) -> Source:
    """The source of a release whose entries are in one file."""
    file = obtain_entries(release, folders, path)
    return Source(standing(release, {release.member: file}).title(release.title), (file.path,))


def _places(release: Release, root: Path) -> Iterator[Path]:
    yield from (root / release.folder, root / Path(release.download).stem, root / release.download)
    yield root / release.folder / release.download
    # Several MovieLens releases share a file name, so a loose file would not say which it is.
    if release.download.startswith(release.member):
        yield root


def _first_with(release: Release, names: Sequence[str], places: Sequence[Path]) -> dict[str, File] | None:
    for place in places:
        if place.is_file():
            return _within(release, names, place)
        files = {name: file for name in names if (file := find(place, name))}
        if len(files) == len(names):
            return files
    return None


def _within(release: Release, names: Sequence[str], place: Path) -> dict[str, File]:
    """The files in a folder or zip, or the one file itself."""
    if place.is_dir():
        found = _first_with(release, names, [place, *_places(release, place)])
    elif is_zip(place):
        found = {name: file for name in names if (file := find(place, name))}
    elif place.suffix.lower() == ".zip":
        raise InputError(f"{place} is not a zip archive; delete it and download it again")
    else:
        found = {names[0]: File(place)}
    if not found or len(found) < len(names):
        raise InputError(f"{place} does not hold {' and '.join(names)} of {release.title}")
    return found


def _download(release: Release, folders: Folders) -> Path:
    if not release.sites:
        raise InputError(f"{release.title} cannot be downloaded: put {release.download} in {folders.data}")
    if not folders.downloads:
        name = next(name for name in RELEASES if RELEASES[name] == release)
        raise InputError(f"{release.title} is not in {folders.data}; `mcbench fetch {name}` downloads it")
    folder = _writable(folders)
    failures = []
    for site in release.sites:
        url = site + release.download
        print(f"Downloading {url}", file=sys.stderr)
        try:
            return _retrieve(release, url, folder)
        except (ValueError, InputError):
            failures.append(f"  {url}: what came is not the published file")
        except OSError as error:
            failures.append(f"  {url}: {_cause(error)}")
    advice = f"Get {release.download} from one of these addresses and put it at {folder / release.download}"
    raise InputError(
        "\n".join([f"{release.title} is not in {folders.data} and was not downloaded:", *failures, advice])
    )


def _retrieve(release: Release, url: str, folder: Path) -> Path:
    def download_and_check(url: str, target: str, _pooch: object) -> None:
        pooch.HTTPDownloader(progressbar=sys.stderr.isatty(), timeout=TIMEOUT_SECONDS)(url, target, None)
        partial = Path(target)
        file = find(partial, release.member) if release.download.endswith(".zip") else File(partial)
        if file is None or standing(release, {release.member: file}).is_stand_in:
            raise ValueError(url)

    pooch.get_logger().setLevel(logging.WARNING)
    known_hash = release.md5 and f"md5:{release.md5}"
    return Path(pooch.retrieve(url, known_hash, release.download, folder, downloader=download_and_check))


def _cause(error: BaseException) -> str:
    """The innermost error, without the layers that the HTTP libraries wrap it in."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return str(error)


def _writable(folders: Folders) -> Path:
    for folder in (folders.data, folders.cache):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    raise InputError(f"cannot download into {folders.data} or {folders.cache}; set MCBENCH_CACHE to a writable folder")
