"""A matrix of changeovers, rearranged to have a row for each of them."""

from dataclasses import replace
from itertools import islice

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import (
    MAX_ROWS,
    MAX_TITLE_ROWS,
    Row,
    Sheet,
    check_size,
    text_of,
)
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.orders.vocabulary import RESOURCE, SETUPS
from jsmh.formats.tables.shops.headings import find_header
from jsmh.formats.tables.shops.routing.wide.entries import filled, is_zero
from jsmh.formats.tables.shops.wording import split_heading


def as_list(sheet: Sheet) -> Sheet:
    """Return a matrix as rows of from, to, time and machine, and any other sheet as it is."""
    if find_header(sheet, SETUPS)[1] or not (corner := _corner(sheet)):
        return sheet
    top, side = corner
    header = sheet.rows[top]
    label = text_of(header.get(side))
    name, unit = split_heading(label)
    if name in ("to", "tofrom"):
        raise sheet.error(f"{quote(label)} leaves the direction open; rows must be 'from'", corner)
    machines = RESOURCE.among({p: text_of(cell) for p, cell in header.items() if p < side})
    scope = "" if machines else ", on every machine; to name one, put a column 'machine' first"
    sheet.warn(f"setups are read from the row's product to the column's{scope}", corner)

    unit = unit_named(unit or "")
    rows: dict[int, Row] = {line: row for line, row in sheet.rows.items() if line < top}
    rows[top] = {1: "from", 2: "to", 3: f"time ({unit})" if unit else "time", 4: "machine"}
    cells = _changeovers(sheet, top, side)
    check_size(len(cells), MAX_ROWS, "setups", sheet.source, sheet.place())
    origins = {(top, position): (sheet, corner) for position in rows[top]}
    for new, (line, column) in enumerate(cells, top + 1):
        places = [(line, side), (top, column), (line, column), *((line, p) for p in machines[:1])]
        if machines and machines[0] not in sheet.rows[line]:
            raise sheet.error("the machine is missing; name it, or 'all', in each row", places[-1])
        rows[new] = {k: sheet.rows[n][p] for k, (n, p) in enumerate(places, 1)}
        origins |= {(new, k): (sheet, at) for k, at in enumerate(places, 1)}
    return replace(sheet, rows=rows, merged={}, comma_widths={}, origins=origins)


def _corner(sheet: Sheet) -> tuple[int, int] | None:
    """Return the cell with the same products to its right and below it."""
    for top, header in islice(sheet.rows.items(), MAX_TITLE_ROWS):
        for side in (1, 2, 3):
            beside = {text_of(cell) for position, cell in header.items() if position > side}
            below = {text_of(row.get(side)) for line, row in sheet.rows.items() if line > top}
            if len(beside & below - {""}) > 1:
                return top, side
    return None


def _changeovers(sheet: Sheet, top: int, side: int) -> list[tuple[int, int]]:
    """Return the cells that give a time. A 0 on the diagonal only fills the square."""
    header, cells = sheet.rows[top], []
    for line, row in sheet.rows.items():
        if line <= top:
            continue
        if side not in row or max(row) <= side:
            cause = "this row is no part of the matrix; for several machines, give one matrix"
            raise sheet.error(f"{cause} with a column 'machine' first", (line, min(row)))
        for column in (p for p in row if p > side and filled(row, p)):
            if column not in header:
                raise sheet.error("this time has no product above it", (line, column))
            if not (is_zero(row[column]) and text_of(row[side]) == text_of(header[column])):
                cells.append((line, column))
    return cells
