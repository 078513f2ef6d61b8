"""Merged cells, which hold their value in their first cell only."""

from collections.abc import Iterable
from dataclasses import replace

from jsmh.formats.tables.cells.sheet import MAX_CELLS, Address, Sheet, check_size

_WIDEST_HEADING = 50


def merged_sheet(sheet: Sheet, ranges: Iterable[tuple[Address, Address]]) -> Sheet:
    """Fill each row that a cell is merged down into, and note which cells are covered."""
    merged: dict[Address, Address] = {}
    count = 0
    for (top, left), (bottom, right) in ranges:
        if left not in sheet.rows.get(top, ()):
            continue
        beside = range(left + 1, min(right, left + _WIDEST_HEADING) + 1)
        count += max(bottom - top, 0) + len(beside)
        check_size(count, MAX_CELLS, "merged cells", sheet.source, sheet.place())
        merged.update({(top, column): (top, left) for column in beside})
        for line in range(top + 1, bottom + 1):
            if line in sheet.rows:
                sheet.rows[line][left] = sheet.rows[top][left]
                merged[line, left] = top, left
    return replace(sheet, merged=merged)
