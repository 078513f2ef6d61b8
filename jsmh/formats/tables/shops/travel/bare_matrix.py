"""A square of travel times with no names, as the literature prints them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile

from jsmh.formats.literature.listing import STATION
from jsmh.formats.tables.cells.sheet import Address, Cell, Row, Sheet, listed, text_of

_TIME = re.compile(r"[\d.,]+|[-–]")


def with_places(
    sheet: Sheet, machines: Sequence[str], station: str | None
) -> tuple[Sheet, str | None]:
    """Name the rows and columns of a bare matrix after the machines, and return its station.

    With a row more than there are machines, the first is the station. Other tables are left alone.
    """
    if not (rows := _bare_rows(sheet)) or {*machines} <= {
        *map(text_of, next(iter(rows.values()))[1:])
    }:
        return sheet, station
    if len(rows) == len(machines) + 1 and station not in machines:
        station = station or STATION
        places = [station, *machines]
    elif len(rows) == len(machines):
        places = [*machines]
    else:
        raise sheet.error(
            f"the matrix has no names and {len(rows)} rows, but the shop has {len(machines)} "
            "machines; give a row for each, after one for any station, or name the places"
        )
    sheet.warn(f"the matrix has no names, and is read as being for {listed(places)} in this order")
    header = min(rows)
    named: dict[int, Row] = {line: row for line, row in sheet.rows.items() if line < header}
    named[header] = dict(enumerate(places, 2))
    origins: dict[Address, tuple[Sheet, Address]] = {}
    for place, (line, cells) in zip(places, rows.items(), strict=True):
        named[line + 1] = dict(enumerate([place, *cells], 1))
        origins |= {(line + 1, k + 1): (sheet, (line, k)) for k in range(1, len(cells) + 1)}
    # Without commas between the numbers, a point in them is still a decimal point.
    return replace(sheet, rows=named, origins=origins, comma_widths={0: 0}), station


def is_bare(sheet: Sheet) -> bool:
    """Tell whether a sheet is a square of numbers, under any title."""
    return bool(_bare_rows(sheet))


def _bare_rows(sheet: Sheet) -> dict[int, list[Cell]]:
    def is_title(item: tuple[int, Row]) -> bool:
        return len(item[1]) == 1 and not text_of(*item[1].values())[:1].isdigit()

    rows: dict[int, list[Cell]] = {}
    for line, row in dropwhile(is_title, sheet.rows.items()):
        rows[line] = [*row.values()] if len(row) > 1 else [*text_of(*row.values()).split()]
        if not all(_TIME.fullmatch(text_of(cell)) for cell in rows[line]):
            return {}
    return rows if all(len(cells) == len(rows) > 1 for cells in rows.values()) else {}
