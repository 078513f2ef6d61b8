"""The cells of an xlsx workbook.

openpyxl offers no single reading that will do. Streaming, it hides merged cells and gives either a
formula or its value; otherwise it builds every cell of a merged range, and sets no limits.
"""

import io
import math
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TypeAlias
from xml.parsers import expat

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from jsmh.formats.files import FilePath, read_bytes
from jsmh.formats.tables.cells.number_formats import BUILT_IN, shown
from jsmh.formats.tables.cells.sheet import (
    MAX_CELLS,
    MAX_ROWS,
    Cell,
    Row,
    Sheet,
    Unreadable,
    check_size,
    check_width,
)
from jsmh.model import InputError

MAX_UNPACKED_BYTES = 150_000_000
"""Of the parts that are read: pictures and other sheets do not count."""
_MAX_PARTS = 20_000
_MAX_DEPTH = 50
_MAX_TAG_BYTES = 1_000_000
_CHUNK = 100_000
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_DAMAGE = (
    EOFError,
    LookupError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
    expat.ExpatError,
    zipfile.BadZipFile,
    zlib.error,
)
_NO_STORED_VALUE = Unreadable(
    "the formula has no stored value; open the workbook in a spreadsheet and save it again"
)

_Element: TypeAlias = tuple[str, str, dict[str, str], str]
"""The parent's tag, the tag, the attributes and the text."""


class Workbook:
    """A workbook whose sheets are read when they are asked for."""

    def __init__(self, path: FilePath) -> None:
        self._path = path
        self._unpacked = 0
        data = read_bytes(path)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            cause = "this is an old .xls workbook or has a password; save it as a plain .xlsx"
            raise InputError(cause, source=path)
        check_size(data.count(b"PK\x01\x02"), _MAX_PARTS, "parts", path)
        with self._reporting_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            main = dict(self._links("").values())["officeDocument"]
            links = self._links(main)
            self._shared_parts = dict(links.values())
            self._sheet_parts: dict[str, str] = {}
            self._never_calculated = False
            for _, tag, attributes, _ in _elements(self._unpack(main)):
                if tag == "sheet":
                    (link,) = (value for key, value in attributes.items() if key.endswith(":id"))
                    if links[link][0] == "worksheet":
                        self._sheet_parts[attributes["name"]] = links[link][1]
                elif tag == "calcPr":
                    self._never_calculated = attributes.get("fullCalcOnLoad") in ("1", "true")
        self.sheet_names = list(self._sheet_parts)

    def sheet(self, name: str) -> Sheet:
        """Read one sheet. A cell merged downwards fills each of its rows."""
        rows: dict[int, Row] = {}
        sheet = Sheet(self._path, rows, name)
        with self._reporting_damage():
            xml = self._unpack(self._sheet_parts[name])
            _check_extent(xml, sheet)
            merged = self._read_cells(xml, rows, sheet.place())
            _fill_merged(rows, merged, sheet)
        return sheet

    def _read_cells(self, xml: bytes, rows: dict[int, Row], place: str) -> list[str]:
        """Fill `rows`, and return the merged ranges."""
        row: Row = {}
        line = column = 0
        runs: list[str] = []
        is_formula, merged = False, []
        for parent, tag, attributes, text in _elements(xml):
            if tag == "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if (cell := self._cell(attributes, "".join(runs), is_formula)) is not None:
                    row[column] = cell
                    check_width(row, self._path, place)
                runs, is_formula = [], False
            elif tag == "v" or (tag == "t" and parent != "rPh"):
                runs.append(text)
            elif tag == "f":
                is_formula = True
            elif tag == "row" and parent == "sheetData":
                line = int(attributes.get("r", line + 1))
                if row:
                    rows[line] = row
                row, column = {}, 0
            elif tag == "mergeCell":
                merged.append(attributes["ref"])
        return merged

    def _cell(self, attributes: dict[str, str], value: str, is_formula: bool) -> Cell | None:
        kind = attributes.get("t", "n")
        # Programs that write formulas without working them out store nothing, or a 0.
        if (
            is_formula
            and kind != "str"
            and (not value or (value == "0" and self._never_calculated))
        ):
            return _NO_STORED_VALUE
        if not value:
            return None
        if kind == "n":
            if not math.isfinite(number := float(value)):
                return Unreadable(f"{value[:20]} is not a number")
            style = int(attributes.get("s", 0))
            code = self._formats[style] if 0 <= style < len(self._formats) else "General"
            return shown(number, code, computed=is_formula)
        if kind == "e":
            return Unreadable(f"the cell holds the error {value[:20]}")
        if kind == "b":
            return "TRUE" if value == "1" else "FALSE"
        text = self._strings[int(value)] if kind == "s" else _unescaped(value)
        return text if text.strip() else None

    @cached_property
    def _strings(self) -> list[str]:
        strings, runs = [], []
        xml = self._unpack(self._shared_parts["sharedStrings"])
        for parent, tag, _, text in _elements(xml):
            # rPh holds the pronunciation of Japanese text.
            if tag == "t" and parent != "rPh":
                runs.append(text)
            elif tag == "si":
                strings.append(_unescaped("".join(runs)))
                runs.clear()
        return strings

    @cached_property
    def _formats(self) -> list[str]:
        """The number format of each cell style."""
        codes, used = dict(BUILT_IN), []
        if part := self._shared_parts.get("styles"):
            for parent, tag, attributes, _ in _elements(self._unpack(part)):
                if (parent, tag) == ("numFmts", "numFmt"):
                    codes[int(attributes["numFmtId"])] = attributes["formatCode"]
                elif (parent, tag) == ("cellXfs", "xf"):
                    used.append(int(attributes.get("numFmtId", 0)))
        return [codes.get(number, "General") for number in used]

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the part of each relationship that a part has, by its id."""
        folder, name = posixpath.split(part)
        xml = self._unpack(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, tag, link, _ in _elements(xml)
            if tag == "Relationship"
        }

    def _unpack(self, part: str) -> bytes:
        entry = self._archive.getinfo(part)
        self._unpacked += entry.file_size
        if self._unpacked > MAX_UNPACKED_BYTES:
            cause = f"unpacked, the workbook is above the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
            raise InputError(cause, source=self._path)
        # Only these two stop at the size asked for, should the archive understate it.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("unknown compression")
        with self._archive.open(entry) as file:
            return file.read(entry.file_size)

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except _DAMAGE:
            cause = "this is not an xlsx workbook, or it is damaged; save it again as .xlsx"
            raise InputError(cause, source=self._path) from None


def _elements(xml: bytes) -> Iterator[_Element]:
    """Yield each element as it ends. No tree is built, so memory stays small."""
    stack: list[tuple[str, dict[str, str]]] = [("", {})]
    ended: list[_Element] = []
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


def _unescaped(text: str) -> str:
    """Decode what stands for a character that XML cannot hold, such as _x000D_."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)


def _check_extent(xml: bytes, sheet: Sheet) -> None:
    """Count closing tags, which refuses an oversized sheet long before parsing it would."""
    root = re.search(rb"<(\w{1,20}:)?worksheet", xml[:_CHUNK])
    prefix = (root and root[1]) or b""
    for tag, limit, what in ((b"row", MAX_ROWS, "rows"), (b"c", MAX_CELLS, "cells")):
        check_size(xml.count(b"</%b%b>" % (prefix, tag)), limit, what, sheet.source, sheet.place())


def _fill_merged(rows: dict[int, Row], ranges: list[str], sheet: Sheet) -> None:
    covered = 0
    for merged in ranges:
        column, top, _, bottom = range_boundaries(merged)
        if column and top and bottom and column in rows.get(top, ()):
            covered += max(bottom - top, 0)
            check_size(covered, MAX_CELLS, "merged cells", sheet.source, sheet.place())
            for line in range(top + 1, bottom + 1):
                if line in rows:
                    rows[line][column] = rows[top][column]
