"""Where data and its parsed copies live."""

import os
from pathlib import Path

from mcbench.datasets.base import Folders
from mcbench.errors import InputError
from mcbench.files import cache_folder


def find_folders(data_dir: Path | None, config_dir: Path) -> Folders:
    """Data is in `data_dir`, else MCBENCH_DATA, else ./datasets if it exists, else the cache."""
    cache, local = cache_folder(), Path("datasets")
    data = Path(data_dir or os.environ.get("MCBENCH_DATA") or (local if local.is_dir() else cache))
    data, cache, config_dir = (folder.expanduser().absolute() for folder in (data, cache, config_dir))
    folders = Folders(data, cache, config_dir)
    if folders.data.is_file():
        raise InputError(f"the data folder {folders.data} is a file; give the folder that holds it")
    return folders


def resolve(path: Path, folders: Folders) -> Path:
    """A path from a config, which must exist."""
    found = folders.config / path.expanduser()
    if not found.exists():
        hint = "" if path.is_absolute() else " (a relative path starts at the config's folder)"
        raise InputError(f"{found} does not exist{hint}")
    return found
