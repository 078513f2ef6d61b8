"""The cells of .xls, .xlsb and .ods workbooks, which calamine reads.

It gives values only. Formulas and number formats, other than those of dates, are out of sight.
"""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from jsmh.formats.files import FilePath
from jsmh.formats.tables.cells.merging import merged_sheet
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


class OtherWorkbook:
    """A workbook whose sheets are read when they are asked for."""

    def __init__(self, data: bytes, path: FilePath) -> None:
        self._path = path
        with self._reporting_damage():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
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
