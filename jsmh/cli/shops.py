"""From the files and folders of a command line to the instances that they hold."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from jsmh.experiments.running.progress import progress_bar
from jsmh.formats import instance_files, read
from jsmh.model import InputError, Instance
from jsmh.model.limits import MAX_NAME_LENGTH

DEFAULT_FOLDER = Path("instances")

_log = logging.getLogger("jsmh")


def read_shops(paths: Sequence[Path], **reading: Any) -> tuple[dict[Path, Instance], int]:
    """Return the instances by file, and how many files in folders could not be read.

    A bad file in a folder is reported and passed over. A bad file that is named is an error.
    """
    named = {path: read(path, **reading) for path in paths if not path.is_dir()}
    files = _files(paths)
    shops = {}
    with progress_bar(len(files), "file") as progress:
        for file in files:
            try:
                shops[file] = named.get(file) or read(file, **reading)
            except InputError as error:
                _log.error(error)
            progress.update()
    return _told_apart(shops), len(files) - len(shops)


def _files(paths: Sequence[Path]) -> list[Path]:
    if not paths and not (DEFAULT_FOLDER.is_dir() and instance_files(DEFAULT_FOLDER)):
        cause = "no instances here; name a file, or write some with `jsmh generate`"
        raise InputError(cause, source=DEFAULT_FOLDER)
    files: dict[Path, Path] = {}
    for path in paths or [DEFAULT_FOLDER]:
        found = instance_files(path) if path.is_dir() else [path]
        if not found:
            raise InputError("there are no instance files in this folder", source=path)
        for file in found:
            files.setdefault(file.resolve(), file)
    return list(files.values())


def _told_apart(shops: Mapping[Path, Instance]) -> dict[Path, Instance]:
    """Results are paired by the instance's name, so namesakes go by their files."""
    uses = Counter(shop.name for shop in shops.values())
    for name in (name for name, count in uses.items() if count > 1):
        _log.warning(f"{uses[name]} instances are named {name!r}: each goes by its file's path")
    return {
        file: replace(shop, name=file.as_posix()[-MAX_NAME_LENGTH:])
        if uses[shop.name] > 1
        else shop
        for file, shop in shops.items()
    }
