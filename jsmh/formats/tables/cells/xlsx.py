"""The cells of an xlsx workbook.

openpyxl offers no single reading that will do. Streaming, it hides merged cells and gives either a
formula or its value; otherwise it builds every cell of a merged range, and sets no limits.
"""

import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from xml.parsers import expat

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from jsmh.formats.files import FilePath
from jsmh.formats.tables.cells.merging import merged_sheet
from jsmh.formats.tables.cells.number_formats import BUILT_IN, from_iso, shown
from jsmh.formats.tables.cells.package import Package, elements
from jsmh.formats.tables.cells.sheet import (
    MAX_CELLS,
    MAX_ROWS,
    RECALCULATE,
    Cell,
    Row,
    Sheet,
    Unreadable,
    check_size,
    check_width,
)
from jsmh.model import InputError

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
    f"the formula has no stored value, as formulas were not calculated; {RECALCULATE}"
)
_DAYS_FROM_1900_TO_1904 = 1462
_TRUE = ("1", "true")


class XlsxWorkbook:
    """A workbook whose sheets are read when they are asked for."""

    def __init__(self, data: bytes, path: FilePath) -> None:
        self._path = path
        self._sheet_parts: dict[str, str] = {}
        self._never_calculated = False
        self._first_day = 0
        self.hidden: set[str] = set()
        with self._reporting_damage():
            self._package = Package(data, path)
            main = dict(self._package.links("").values())["officeDocument"]
            links = self._package.links(main)
            self._shared_parts = dict(links.values())
            for _, tag, attributes, _ in elements(self._package.unpack(main)):
                if tag == "sheet":
                    self._add_sheet(attributes, links)
                elif tag == "calcPr":
                    self._never_calculated = attributes.get("fullCalcOnLoad") in _TRUE
                elif tag == "workbookPr" and attributes.get("date1904") in _TRUE:
                    self._first_day = _DAYS_FROM_1900_TO_1904
        self.sheet_names = list(self._sheet_parts)

    def sheet(self, name: str) -> Sheet:
        """Read one sheet."""
        blank = Sheet(self._path, {}, name)
        with self._reporting_damage():
            xml = self._package.unpack(self._sheet_parts[name])
            _check_extent(xml, blank)
            rows, merged, set_aside = self._read_cells(xml, blank.place())
            ranges = (
                ((top, left), (bottom, right))
                for left, top, right, bottom in map(range_boundaries, merged)
                if left and top and right and bottom
            )
            return merged_sheet(Sheet(self._path, rows, name, set_aside=set_aside), ranges)

    def _add_sheet(self, attributes: dict[str, str], links: dict[str, tuple[str, str]]) -> None:
        (link,) = (value for key, value in attributes.items() if key.endswith(":id"))
        # A module of old macros is listed as a sheet with no link.
        if link and links[link][0] == "worksheet":
            self._sheet_parts[attributes["name"]] = links[link][1]
            if attributes.get("state", "visible") != "visible":
                self.hidden.add(attributes["name"])

    def _read_cells(
        self, xml: bytes, place: str
    ) -> tuple[dict[int, Row], list[str], dict[int, str]]:
        """Return the rows, the merged ranges, and the rows that are hidden or struck through."""
        rows: dict[int, Row] = {}
        row: Row = {}
        line = column = 0
        value: str | None = None
        runs: list[str] = []
        is_formula, merged = False, []
        set_aside, is_struck = {}, False
        for parent, tag, attributes, text in elements(xml):
            if tag == "c":
                letters = attributes.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                # Some programs store the text of a cell twice: inline, and as its value.
                cell = self._cell(attributes, "".join(runs) if runs else value, is_formula)
                if cell is not None:
                    row[column] = cell
                    is_struck = is_struck or attributes.get("s") in self._struck_styles
                    check_width(row, self._path, place)
                value, runs, is_formula = None, [], False
            elif tag == "v":
                value = value or text
            elif tag == "t" and parent != "rPh":
                runs.append(text)
            elif tag == "f":
                is_formula = True
            elif tag == "row" and parent == "sheetData":
                line = int(attributes.get("r") or line + 1)
                if row:
                    rows[line] = row
                    if is_struck or attributes.get("hidden") in _TRUE:
                        set_aside[line] = "struck through" if is_struck else "hidden"
                row, column, is_struck = {}, 0, False
            elif tag == "mergeCell":
                merged.append(attributes["ref"])
        return rows, merged, set_aside

    def _cell(self, attributes: dict[str, str], value: str | None, is_formula: bool) -> Cell | None:
        kind = attributes.get("t") or "n"
        if is_formula and self._is_placeholder(value, kind):
            return _NO_STORED_VALUE
        if not value:
            return None
        if kind in ("n", "d"):
            style = int(attributes.get("s") or 0)
            code = self._formats[style] if 0 <= style < len(self._formats) else "General"
            if kind == "d":
                return from_iso(value, code)
            if not math.isfinite(number := float(value)):
                return Unreadable(f"{value[:20]} is not a number")
            return shown(number, code, computed=is_formula, first_day=self._first_day)
        if kind == "e":
            return Unreadable(f"the cell holds the error {value[:20]}")
        if kind == "b":
            return "TRUE" if value in _TRUE else "FALSE"
        text = self._strings[int(value)] if kind == "s" else _unescaped(value)
        return text if text.strip() else None

    def _is_placeholder(self, value: str | None, kind: str) -> bool:
        """Programs that write formulas without working them out store nothing, or a 0."""
        if kind == "str":
            return value is None
        return not value or (value == "0" and self._never_calculated)

    @cached_property
    def _strings(self) -> list[str]:
        strings, runs = [], []
        xml = self._package.unpack(self._shared_parts["sharedStrings"])
        for parent, tag, _, text in elements(xml):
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
            for parent, tag, attributes, _ in elements(self._package.unpack(part)):
                if (parent, tag) == ("numFmts", "numFmt"):
                    codes[int(attributes["numFmtId"])] = attributes["formatCode"]
                elif (parent, tag) == ("cellXfs", "xf"):
                    used.append(int(attributes.get("numFmtId", 0)))
        return [codes.get(number, "General") for number in used]

    @cached_property
    def _struck_styles(self) -> set[str]:
        """The numbers of the cell styles whose font is struck through."""
        fonts: dict[str, bool] = {}
        used, is_struck = [], False
        if part := self._shared_parts.get("styles"):
            for parent, tag, attributes, _ in elements(self._package.unpack(part)):
                if tag == "strike":
                    is_struck = attributes.get("val", "1") in _TRUE
                elif (parent, tag) == ("fonts", "font"):
                    fonts[str(len(fonts))], is_struck = is_struck, False
                elif (parent, tag) == ("cellXfs", "xf"):
                    used.append(attributes.get("fontId", "0"))
        return {str(style) for style, font in enumerate(used) if fonts.get(font)}

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except _DAMAGE:
            cause = "this is not an xlsx workbook, or it is damaged; save it again as .xlsx"
            raise InputError(cause, source=self._path) from None


def _unescaped(text: str) -> str:
    """Decode what stands for a character that XML cannot hold, such as _x000D_."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)


def _check_extent(xml: bytes, sheet: Sheet) -> None:
    """Count closing tags, which refuses an oversized sheet long before parsing it would."""
    root = re.search(rb"<(\w{1,20}:)?worksheet", xml[:100_000])
    prefix = (root and root[1]) or b""
    for tag, limit, what in ((b"row", MAX_ROWS, "rows"), (b"c", MAX_CELLS, "cells")):
        check_size(xml.count(b"</%b%b>" % (prefix, tag)), limit, what, sheet.source, sheet.place())
