"""The two shapes of a travel table: square, or a row for each pair of places."""

import re
from collections.abc import Mapping
from functools import cache
from itertools import islice
from typing import NamedTuple, TypeAlias

from jsmh.formats.tables.cells.delimited import find_shifted_rows
from jsmh.formats.tables.cells.sheet import (
    MAX_TITLE_ROWS,
    Address,
    Cell,
    Faults,
    Number,
    Sheet,
    cell_name,
    check_size,
    text_of,
)
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.shops.headings import (
    Column,
    find_header,
    read_table,
    titles,
    unit_above,
)
from jsmh.formats.tables.shops.names import Spelling, first_cells
from jsmh.formats.tables.shops.unread import leave_unread_columns
from jsmh.formats.tables.shops.wording import split_heading
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_PLACES

Pair: TypeAlias = tuple[str, str]

_COLUMNS = (
    Column("from", "origin source fromplace fromlocation frommachine von 起点 从"),
    Column("to", "destination target toplace tolocation tomachine nach 终点 到"),
    Column(
        "time",
        "duration travel traveltime transporttime drivetime zeit dauer 时间 运输时间",
        vague="minutes mins min hours hrs seconds loaded loadedtime empty emptytime",
    ),
)
_DISTANCE = Column("distance", "distances entfernung entfernungen distancia distanza 距离")
_DASH = re.compile(r"\s*([-–—−]+|[xX/])\s*")


class Layout(NamedTuple):
    """Where each place is first named, and the cell of each pair, whether or not that is filled."""

    places: dict[str, Address]
    cells: dict[Pair, Address]
    unit: str | None


class _Label(NamedTuple):
    name: str
    at: Address


def find_layout(sheet: Sheet, spelling: Spelling, faults: Faults) -> Layout | None:
    """Return the layout of a table of either shape, or note why it has none."""
    is_list = find_header(sheet, _COLUMNS)[1]
    return (_list_layout if is_list else _square_layout)(sheet, spelling, faults)


def filled(sheet: Sheet, at: Address) -> Cell | None:
    """Return a cell, unless it is blank or holds a dash."""
    cell = sheet.rows[at[0]].get(at[1])
    return None if isinstance(cell, str) and _DASH.fullmatch(cell) else cell


def _list_layout(sheet: Sheet, spelling: Spelling, faults: Faults) -> Layout | None:
    if not (table := read_table(sheet, _COLUMNS, faults)):
        return None
    leave_unread_columns(table)
    typed = dict(sorted((table.cells("from") | table.cells("to")).items()))
    names = spelling.read(sheet, typed, faults)
    check_size(len(set(names.values())), MAX_PLACES, "places", sheet.source, sheet.place())
    spelling.check_distinct(sheet, first_cells(names), faults)
    spelt: dict[str, str] = {}
    names = {at: spelt.setdefault(spelling.key(name), name) for at, name in names.items()}
    layout = Layout({}, {}, table.units["time"] or unit_above(sheet, table.header))
    for line, row in table.rows.items():
        origin, destination, time = ((line, table.columns[name]) for name in ("from", "to", "time"))
        if origin in names and destination in names:
            a, b = names[origin], names[destination]
            layout.places.setdefault(a, origin)
            layout.places.setdefault(b, destination)
            first = layout.cells.setdefault((a, b), time) if a != b else time
            if filled(sheet, first) != filled(sheet, time):
                faults.add(sheet, f"{cell_name(first)} has another time from {a!r} to {b!r}", time)
        elif not row.keys().isdisjoint(table.columns.values()):
            for at in {origin, destination} - typed.keys():
                faults.add(sheet, "the place is missing", at)
    if not layout.places:
        faults.add(sheet, f"there are no travel times under the headings in row {table.header}")
    return layout if layout.places else None


def _square_layout(sheet: Sheet, spelling: Spelling, faults: Faults) -> Layout | None:
    if not (corner := _find_corner(sheet, spelling)):
        square = "the same place names along its first row and column"
        faults.add(sheet, f"a travel table needs {square}, or the columns from, to, time")
        return None
    top = corner[0]
    find_shifted_rows(sheet, top, faults)
    rows, columns = (_side(sheet, cells, spelling, faults) for cells in _sides(sheet, corner))
    places = _match_sides(sheet, rows, columns, faults)
    check_size(len(places), MAX_PLACES, "places", sheet.source, sheet.place())
    cells = {
        (places[a].name, places[b].name): (row.at[0], column.at[1])
        for a, row in rows.items()
        for b, column in columns.items()
        if a != b and a in places and b in places
    }
    label = text_of(sheet.rows[top].get(corner[1]))
    name, unit = split_heading(label)
    if name == "tofrom":
        faults.add(sheet, f"{label!r} leaves the direction open; rows must be 'from'", corner)
    unit = unit_named(unit or "") or unit_above(sheet, top)
    if not unit and any(map(_DISTANCE.is_mentioned, (label, *titles(sheet, top)))):
        sheet.warn("these distances are read as travel times; convert them if they are not", corner)
    return Layout(dict(places.values()), cells, unit)


def _sides(
    sheet: Sheet, corner: Address, limit: int | None = None
) -> tuple[dict[Address, Cell], dict[Address, Cell]]:
    """Return the cells below a corner and those beside it: to its right, or else to its left."""
    top, edge = corner
    rows, header = islice(sheet.rows.items(), limit), sheet.rows[top]
    down = {(line, edge): row[edge] for line, row in rows if line > top and edge in row}
    beside = [column for column in header if column > edge] or [c for c in header if c < edge]
    return down, {(top, column): header[column] for column in beside[:limit]}


def _find_corner(sheet: Sheet, spelling: Spelling) -> Address | None:
    """Return the cell with the most names in common between its row and its column."""
    key = cache(lambda cell: spelling.key(spelling.name(cell)))

    def shared_names(corner: Address) -> int:
        sides = _sides(sheet, corner, limit=2 * MAX_TITLE_ROWS)
        down, across = ({key(cell) for cell in side.values()} for side in sides)
        shared = down & across - {""}
        # Two times may be equal by chance, so numbers count as names only if most of them agree.
        are_few = 4 * len(shared) < 3 * (min(len(sheet.rows[corner[0]]), MAX_TITLE_ROWS) - 1)
        by_chance = are_few and all(name[0].isdigit() for name in shared)
        return 0 if by_chance else len(shared)

    top = dict(islice(sheet.rows.items(), MAX_TITLE_ROWS))
    columns = sorted({column for row in top.values() for column in row})
    corners = [(line, column) for line in top for column in (*columns[:4], columns[-1])]
    best = max(corners, key=shared_names, default=None)
    return best if best and shared_names(best) else None


def _side(
    sheet: Sheet, cells: Mapping[Address, Cell], spelling: Spelling, faults: Faults
) -> dict[str, _Label]:
    """Return the names along one side of a square table, by their keys."""
    check_size(len(cells), MAX_PLACES + MAX_TITLE_ROWS, "places", sheet.source, sheet.place())
    labels: dict[str, _Label] = {}
    for at, name in spelling.read(sheet, cells, faults).items():
        first = labels.setdefault(spelling.key(name), _Label(name, at))
        if first.at != at:
            faults.add(sheet, f"{name!r} repeats {first.name!r} in {cell_name(first.at)}", at)
    return labels


def _match_sides(
    sheet: Sheet, rows: Mapping[str, _Label], columns: Mapping[str, _Label], faults: Faults
) -> dict[str, _Label]:
    """Return the places by their keys. A name on one side only is a fault, if it has times."""

    def has_time(row: str, column: str) -> bool:
        cell = sheet.rows[rows[row].at[0]].get(columns[column].at[1])
        return isinstance(cell, Number) or text_of(cell)[:1].isdigit()

    only_rows = [a for a in rows if a not in columns and any(has_time(a, b) for b in columns)]
    only_columns = [b for b in columns if b not in rows and any(has_time(a, b) for a in rows)]
    places = {key: label for key, label in rows.items() if key in columns}
    # A triangle may leave out its empty row and column, as mileage charts do.
    if len(only_rows) == len(only_columns) == 1:
        (a,), (b,), down, across = only_rows, only_columns, list(rows), list(columns)
        if has_time(a, b) and (a, b) in ((down[0], across[-1]), (down[-1], across[0])):
            return {a: rows[a], **places, b: columns[b]}
    for keys, side, other, kind in (
        (only_rows, rows, columns, "column"),
        (only_columns, columns, rows, "row"),
    ):
        unmatched = [label.name for key, label in other.items() if key not in side]
        for name, at in (side[key] for key in keys):
            faults.add(sheet, f"{name!r} has no {kind}{hint(name, unmatched)}", at)
    return places
