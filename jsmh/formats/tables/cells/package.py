"""The archive of XML parts that an xlsx or ods workbook is, read within limits."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import TypeAlias
from urllib.parse import unquote
from xml.parsers import expat

from jsmh.formats.files import FilePath
from jsmh.formats.tables.cells.sheet import check_size
from jsmh.model import InputError

MAX_UNPACKED_BYTES = 150_000_000
"""Of the parts that are read: pictures and other sheets do not count."""
_MAX_PARTS = 20_000
_MAX_DEPTH = 50
_MAX_TAG_BYTES = 1_000_000
_CHUNK = 100_000

Element: TypeAlias = tuple[str, str, dict[str, str], str]
"""The parent's tag, the tag, the attributes and the text."""


class Package:
    """The parts of a workbook, and the links between them."""

    def __init__(self, data: bytes, path: FilePath) -> None:
        check_size(data.count(b"PK\x01\x02"), _MAX_PARTS, "parts", path)
        self._path = path
        self._unpacked = 0
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._entries = {_plain(entry.filename): entry for entry in self._archive.infolist()}

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the part of each relationship that a part has, by its id."""
        folder, name = posixpath.split(part)
        xml = self.unpack(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(
                    posixpath.join(folder, link["Target"].replace("\\", "/"))
                ).lstrip("/"),
            )
            for _, tag, link, _ in elements(xml)
            if tag == "Relationship"
        }

    def unpack(self, part: str) -> bytes:
        """Return the content of a part."""
        entry = self._entries[_plain(part)]
        self._unpacked += entry.file_size
        if self._unpacked > MAX_UNPACKED_BYTES:
            cause = f"unpacked, the workbook is above the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
            raise InputError(cause, source=self._path)
        # Only these two stop at the size asked for, should the archive understate it.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("unknown compression")
        with self._archive.open(entry) as file:
            return file.read(entry.file_size)


def elements(xml: bytes) -> Iterator[Element]:
    """Yield each element as it ends. No tree is built, so memory stays small."""
    stack: list[tuple[str, dict[str, str]]] = [("", {})]
    ended: list[Element] = []
    text: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(stack) > _MAX_DEPTH:
            raise ValueError("nested too deeply")
        stack.append((name.rpartition(":")[2], attributes))
        text.clear()

    def end(_: str) -> None:
        tag, attributes = stack.pop()
        ended.append((stack[-1][0], tag, attributes, "".join(text)))
        text.clear()

    def refuse_entities(*_: object) -> None:
        raise ValueError("a workbook declares no entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text.append, refuse_entities
    quiet = 0
    for offset in range(0, len(xml) + 1, _CHUNK):
        parser.Parse(xml[offset : offset + _CHUNK], offset + _CHUNK > len(xml))
        quiet = 0 if ended else quiet + _CHUNK
        if quiet > _MAX_TAG_BYTES:
            raise ValueError("an element is too long")
        yield from ended
        ended.clear()


def _plain(part: str) -> str:
    """Excel finds a part whatever the case of its name, and whichever way its slashes lean."""
    return unquote(part).replace("\\", "/").lstrip("/").lower()
