"""Opening a workbook of any kind, which is told by its content."""

from pathlib import Path
from typing import Protocol

from jsmh.formats.decoding import WORKBOOK_MARKS
from jsmh.formats.files import FilePath, read_bytes
from jsmh.formats.tables.cells.sheet import Sheet

_ZIP, _XLS = WORKBOOK_MARKS
# An archive holds the names of its parts as plain bytes.
_PARTS_OF_OTHERS = (b"META-INF/manifest.xml", b"xl/workbook.bin")


class Workbook(Protocol):
    """The sheets of a workbook, and which of them the user cannot see."""

    sheet_names: list[str]
    hidden: set[str]

    def sheet(self, name: str) -> Sheet:
        """Read one sheet. A cell merged downwards fills each of its rows."""


def open_workbook(path: FilePath) -> Workbook | None:
    """Return the workbook in a file, or None if the file is text."""
    data = read_bytes(path)
    # Each reader is imported when it is needed, since CSV files need neither.
    if data.startswith(_XLS) or (data.startswith(_ZIP) and _is_other_archive(data)):
        from jsmh.formats.tables.cells.other_workbooks import OtherWorkbook

        return OtherWorkbook(data, path)
    if data.startswith(_ZIP) or Path(path).suffix.lower() == ".xlsx":
        from jsmh.formats.tables.cells.xlsx import XlsxWorkbook

        return XlsxWorkbook(data, path)
    return None


def _is_other_archive(data: bytes) -> bool:
    return b"xl/workbook.xml" not in data and any(part in data for part in _PARTS_OF_OTHERS)
