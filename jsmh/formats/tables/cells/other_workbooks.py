"""The cells of .xls, .xlsb and .ods workbooks, which calamine reads.

It gives values only: an error comes as a blank, and a number without the text that its format adds.
So the file itself is searched for both, and the user is told.
"""

import io
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from jsmh.formats.files import FilePath
from jsmh.formats.tables.cells.merging import merged_sheet
from jsmh.formats.tables.cells.package import Package
from jsmh.formats.tables.cells.sheet import (
    MAX_CELLS,
    MAX_ROWS,
    Cell,
    Date,
    Number,
    Row,
    Sheet,
    Unreadable,
    check_size,
    check_width,
)
from jsmh.formats.tables.cells.units import HOURS_CLOCK
from jsmh.model import InputError

_ODS_ERROR = re.compile(rb'value-type="error"')
_ODS_ADDED_TEXT = re.compile(rb'value-type="float"[^<>]{0,500}>\s*<text:p>[^<]{0,50}[A-DF-Za-z]')
# In an .xls file these are a formula's cached result, and the record of a number format.
_XLS_ERROR = re.compile(rb"\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a]\x00\x00\x00\xff\xff")
_XLS_ADDED_TEXT = re.compile(rb'\x1e\x04.\0.\0.\0\0[0#.,\\ ]{0,20}["\\] ?[A-Za-z]', re.DOTALL)


class OtherWorkbook:
    """A workbook whose sheets are read when they are asked for."""

    def __init__(self, data: bytes, path: FilePath) -> None:
        self._path = path
        with self._reporting_damage():
            unseen = _unseen(data, path)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for what in unseen:
            Sheet(path, {}).warn(f"{what}; if that is in a column that is read, save it as .xlsx")
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheet_names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def sheet(self, name: str) -> Sheet:
        """Read one sheet."""
        rows: dict[int, Row] = {}
        sheet = Sheet(self._path, rows, name)
        with self._reporting_damage():
            grid = self._book.get_sheet_by_name(name)
            check_size(grid.height, MAX_ROWS, "rows", self._path, sheet.place())
            check_size(grid.height * grid.width, MAX_CELLS, "cells", self._path, sheet.place())
            values, merged = grid.to_python(), grid.merged_cell_ranges or []
        top, left = grid.start or (0, 0)
        for line, fields in enumerate(values, top + 1):
            cells = enumerate(map(_cell, fields), left + 1)
            if row := {column: cell for column, cell in cells if cell is not None}:
                check_width(row, self._path, sheet.place())
                rows[line] = row
        return merged_sheet(sheet, (((a + 1, b + 1), (c + 1, d + 1)) for (a, b), (c, d) in merged))

    @contextmanager
    def _reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException:  # A panic in calamine's Rust is no Exception.
            cause = "the workbook is damaged or has a password; save it as a plain .xlsx"
            raise InputError(cause, source=self._path) from None


def _unseen(data: bytes, path: FilePath) -> list[str]:
    """Describe what the user sees in a workbook, and calamine does not."""
    error, added_text = _XLS_ERROR, _XLS_ADDED_TEXT
    if b"META-INF/manifest.xml" in data:
        error, added_text = _ODS_ERROR, _ODS_ADDED_TEXT
        data = Package(data, path).unpack("content.xml")
    remarks = {
        error: "a cell that holds an error such as #DIV/0! is read as a blank",
        added_text: "a number whose format adds text, as in WO-0001 or 5 min, is read without it",
    }
    return [remark for pattern, remark in remarks.items() if pattern.search(data)]


def _cell(value: float | str | date | time | timedelta) -> Cell | None:
    match value:
        case str():
            return value if value.strip() else None
        case bool():
            return "TRUE" if value else "FALSE"
        case datetime():
            moment = (value + timedelta(seconds=0.5)).replace(microsecond=0)
            return Date(moment, moment.time() != time())
        case date():
            return Date(datetime.combine(value, time()), False)
        case time():
            return _cell(datetime.combine(date.min, value) - datetime.min)
        case timedelta():
            return Number(round(value.total_seconds(), 3), HOURS_CLOCK)
    return Number(float(value)) if math.isfinite(value) else Unreadable(f"{value} is not a number")
