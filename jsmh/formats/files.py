"""The one place where files are read and written."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from jsmh.formats.decoding import decode, encode
from jsmh.formats.limits import MAX_FILE_BYTES
from jsmh.model import InputError
from jsmh.model.limits import MAX_NAME_LENGTH

FilePath: TypeAlias = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    """Return the content of a file that is within the limit on size."""
    with _reporting("read", path):
        if Path(path).is_dir():
            raise InputError("this is a folder, not a file", source=path)
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size until it is read.
            data = file.read(size or MAX_FILE_BYTES + 1) if size <= MAX_FILE_BYTES else b""
    if max(size, len(data)) > MAX_FILE_BYTES:
        cause = f"the file is above the limit of {MAX_FILE_BYTES // 10**6} MB"
        raise InputError(cause, source=path)
    return data


def read_text(path: FilePath, encoding: str | None = None) -> str:
    """Return the text of a file in any usual encoding, with "\\n" ending its lines."""
    return decode(read_bytes(path), path, encoding)


def write_bytes(path: FilePath, data: bytes) -> None:
    """Write a file whole or not at all, and make its folder."""
    with _reporting("write", path):
        target = _replaceable(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = _draft_in(target.parent)
        try:
            with draft.open("xb") as file:
                file.write(data)
                # Or a power cut could keep the new name and lose the content.
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_text(path: FilePath, text: str) -> None:
    """Write a file as UTF-8, whole or not at all, and make its folder."""
    write_bytes(path, encode(text))


def ensure_writable(path: FilePath) -> None:
    """Refuse a file that could not be written, before the work that fills it. Nothing is made."""
    with _reporting("write", path):
        # Not `tempfile`: on Windows it tries name after name in a folder that refuses them all.
        draft = _draft_in(_existing_parent(_replaceable(path)))
        draft.touch(exist_ok=False)
        draft.unlink()


def list_folder(path: FilePath) -> list[Path]:
    """Return what is directly in a folder, by name."""
    with _reporting("read", path):
        return sorted(Path(path).iterdir(), key=lambda entry: entry.name)


def name_from(path: FilePath) -> str:
    """Return a file's stem as the name of its instance, without what a name cannot hold."""
    stem = "".join(character if character.isprintable() else "_" for character in Path(path).stem)
    return stem[:MAX_NAME_LENGTH].strip() or "shop"


def bundled(name: str) -> Path:
    """Find a file or folder that ships with jsmh, by its path in the repository."""
    package = Path(__file__).parents[1]
    installed = package / "data" / name
    return installed if installed.exists() else package.parent / name


def _replaceable(path: FilePath) -> Path:
    """Return the file behind any links, if it is new or the user may overwrite it."""
    target = Path(os.path.realpath(path))
    if not (parent := _existing_parent(target)).is_dir():
        raise InputError(f"cannot write it: {parent} is not a folder", source=path)
    if target.exists():
        if not target.is_file():
            kind = "a folder" if target.is_dir() else "not an ordinary file"
            raise InputError(f"cannot write it: it is {kind}", source=path)
        # Renaming over a file would get past its being read-only.
        target.open("ab").close()
    return target


def _draft_in(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.tmp"


def _existing_parent(path: Path) -> Path:
    return next((parent for parent in path.parents if parent.exists()), path.parent)


@contextmanager
def _reporting(action: str, path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"cannot {action} it: {(error.strerror or str(error)).lower()}"
        if isinstance(error, PermissionError) and os.name == "nt":
            cause += " (is it open in another program?)"
        raise InputError(cause, source=path) from None
