"""Saying what was left aside, since it may be a setup time, a quantity or a due date."""

from collections.abc import Collection
from pathlib import Path

from jsmh.formats.files import FilePath
from jsmh.formats.tables.cells.sheet import Sheet, listed
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.vocabulary import DESCRIPTION, REMARK
from jsmh.model.errors import some_of


def leave_unread_columns(table: Table) -> None:
    """Note the columns that were not taken, other than remarks and descriptions."""
    headings = [
        text for text in table.spare().values() if not (REMARK.fits(text) or DESCRIPTION.fits(text))
    ]
    if headings:
        where = f" in sheet {table.sheet.name!r}" if table.sheet.name else ""
        table.sheet.leave_unread(f"columns that are not read{where}: {listed(headings)}")


def _doubt_rows_set_aside(sheet: Sheet) -> None:
    """Say that hidden and struck rows count, since that is how finished work is often marked."""
    for mark in dict.fromkeys(sheet.set_aside.values()):
        lines = [str(line) for line, found in sheet.set_aside.items() if found == mark]
        remark = f"rows that are {mark} are read like any other (row {some_of(lines, 1)})"
        sheet.warn(f"{remark}; delete those that should not count")


def report_unread(path: FilePath, sheets: Collection[Sheet]) -> list[str]:
    """Give one warning of all that was left unread, and return it as sentences."""
    for sheet in sheets:
        _doubt_rows_set_aside(sheet)
    sentences = [
        sentence if sheet.source == path else f"{sentence} ({Path(sheet.source).name})"
        for sheet in sheets
        for sentence in sheet.unread
    ]
    if sentences := list(dict.fromkeys(sentences)):
        Sheet(path, {}).warn("\n  ".join(sentences))
    return [f"{sentence[0].upper()}{sentence[1:].rstrip('.')}." for sentence in sentences]
