"""Routings with a column of times for each machine."""

import re
from collections.abc import Collection, Mapping

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Address, Cell, listed, text_of
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.shops import vocabulary as words
from jsmh.formats.tables.shops.durations import with_unit
from jsmh.formats.tables.shops.headings import Column, Table, missing_columns
from jsmh.formats.tables.shops.routing.step_labels import are_numbered_alike, by_number
from jsmh.formats.tables.shops.routing.time_columns import means_never, plain_numbers
from jsmh.formats.tables.shops.routing.wide.entries import (
    Entry,
    filled,
    is_amount,
    is_zero,
    long_table,
    numbered,
    rows_are_steps,
    units_of,
)
from jsmh.formats.tables.shops.wording import split_per

_STEP_HEADING = re.compile(r"(o|op|operation|step|task)\W*\d+", re.IGNORECASE)
_ABOVE_MACHINES = re.compile(
    r"^(machines|(processing |process |run )?times?( on)?)\b[ _]+(?=\D)|[ _]time$", re.IGNORECASE
)
_ROUTE = Column("route", "routing sequence seq path flow reihenfolge ruta gamme 工艺路线")
_NEXT_MACHINE = re.compile(r"\s*(?:[-–=]*[>→]|[-–,;])\s*")
_MEASURE = Column("due", "deadline priority weight cost price penalty profit tardiness revenue")
_NO_MACHINES = (
    words.JOB, words.SEQUENCE, words.OPERATION, words.RELEASE, words.QUANTITY, words.TOTAL,
    words.SETUP, words.DESCRIPTION, words.REMARK, words.OTHER_NUMBERS, words.INSTANCE,
    words.SUMMARY,
)  # fmt: skip


def from_machine_columns(table: Table) -> Table | None:
    """Read times under the names of machines: a step's alternatives, or a job's route."""
    if not (names := _machines(table)):
        return None
    sheet, times = table.sheet, _times(table, names)
    # A column that is filled throughout may as well hold a weight or a price.
    full = [name for p, name in names.items() if all(p in row for row in times.values())]
    route = _route_column(table, names)
    is_route = not rows_are_steps(table, but=route or 0)
    if route := is_route and route:
        times = {line: _along_route(table, (line, route), names, times[line]) for line in times}
    elif is_route:
        if _are_sequences(times.values()):
            return None
        remark = f"each job is read as visiting {listed(names.values())} in this order"
        sheet.warn(f"{remark}; if they are alternatives, add a column 'step'")
    elif full and not are_numbered_alike(names.values()):
        sheet.warn(f"read as machines that can run every step: {listed(full)}")
    per, units = units_of({position: table.headings[position] for position in names})
    entries = []
    for line, cells in times.items():
        for step, (position, cell) in enumerate(cells.items(), 1):
            places = (sheet, (table.header, position)), (sheet, (line, position))
            time = cell and with_unit(cell, units[position])
            entries.append(Entry(line, step if is_route else None, names[position], time, *places))
    return long_table(table, [*names, route] if route else names, numbered(table, entries), per)


def _machines(table: Table) -> dict[int, str]:
    """Return the machine of each column that holds times, if the table is of this layout."""
    if len(missing_columns(table.headings, (words.MACHINE, words.TIME))) < 2:
        return {}
    others = {
        position: _machine_name(text)
        for position, text in table.headings.items()
        if not (any(kind.fits(text) for kind in _NO_MACHINES) or _MEASURE.is_mentioned(text))
    }
    names = {position: name for position, name in others.items() if _holds_times(table, position)}
    if len(names) < 2 or any(map(_STEP_HEADING.fullmatch, names.values())):
        return {}
    if are_numbered_alike(names.values()):
        alike = {p: n for p, n in others.items() if are_numbered_alike([n, names[min(names)]])}
        return {position: alike[position] for position in by_number(alike)}
    kinds = words.TIME, words.SETUP, words.SEQUENCE, words.ORDER
    return {} if any(k.is_mentioned(name) for name in names.values() for k in kinds) else names


def _route_column(table: Table, names: Mapping[int, str]) -> int | None:
    """Return the column that lists each job's machines in order, as in "M2-M1"."""
    for position, heading in table.headings.items():
        texts = table.texts(position).values()
        if _ROUTE.is_mentioned(heading) and any(_lists_machines(text, names) for text in texts):
            return position
    return None


def _lists_machines(text: str, names: Mapping[int, str]) -> bool:
    """Tell "M2-M1" and "2-1" from the name of a route, such as "R-12"."""
    stops = _stops(text, names)
    known = {name.casefold() for name in names.values()}
    return len(stops) > 1 and (all(map(str.isdigit, stops)) or not known.isdisjoint(stops))


def _stops(route: str, names: Mapping[int, str]) -> list[str]:
    """Split a route at its marks, or at its spaces if it has no marks and is no one machine."""
    stops = _NEXT_MACHINE.split(route.casefold().strip("[]()"))
    is_whole = len(stops) > 1 or stops[0] in map(str.casefold, names.values())
    return stops if is_whole else stops[0].split()


def _along_route(
    table: Table, at: Address, names: Mapping[int, str], times: Mapping[int, Cell | None]
) -> dict[int, Cell | None]:
    """Return a job's times in the order of its route, which must name just their machines."""
    route = table.texts(at[1]).get(at[0], "")
    positions = {names[position].casefold(): position for position in times}
    stops = _stops(route, names)
    if sorted(stops) != sorted(positions):
        cause = f"the route {quote(route)} must name each of {listed(names[p] for p in times)} once"
        raise table.sheet.error(f"{cause}; or else give each operation a row", at)
    return {positions[stop]: times[positions[stop]] for stop in stops}


def _holds_times(table: Table, position: int) -> bool:
    cells = [cell for row in table.rows.values() if (cell := filled(row, position))]
    return 2 * sum(map(is_amount, cells)) >= len(cells)


def _are_sequences(rows: Collection[Mapping[int, Cell | None]]) -> bool:
    """Tell whether each row has the numbers 1, 2, 3 in some order, as a matrix of machines has."""
    return len(rows) > 1 and all(
        len(row) > 2 and {*map(text_of, row.values())} == {str(k + 1) for k in range(len(row))}
        for row in rows
    )


def _times(table: Table, positions: Collection[int]) -> dict[int, Mapping[int, Cell | None]]:
    """Return the times in each row. A 0 beside real times marks a machine that is not used."""
    rows: dict[int, Mapping[int, Cell | None]] = {}
    zeros, never = [], _cells_for_never(table, positions)
    for line, row in table.rows.items():
        cells = {p: cell for p in positions if (cell := filled(row, p)) and (line, p) not in never}
        real = {p: cell for p, cell in cells.items() if not is_zero(cell)}
        zeros += [(line, p) for p in cells if real and p not in real]
        # A row with no time at all stays, to be reported.
        rows[line] = real or cells or {min(positions): None}
    for at in zeros[:1]:
        table.sheet.warn("a 0 is read as a machine that is not used, like a blank", at)
    return rows


def _cells_for_never(table: Table, positions: Collection[int]) -> set[Address]:
    """Return the cells with a number such as 9999 that is far above all the real times."""
    times = {(line, p): time for p in positions for line, time in plain_numbers(table, p).items()}
    greatest = max(times.values(), default=0)
    real = max((time for time in times.values() if time < greatest), default=0)
    never = {at for at, time in times.items() if time > real and means_never(time, real)}
    for at in sorted(never)[:1]:
        remark = f"{times[at]:.15g} is read as a machine that is not used, like a blank"
        table.sheet.warn(f"{remark}; if it is a real time, give each operation a row", at)
    return never


def _machine_name(heading: str) -> str:
    name = re.sub(r"\s*[(\[][^()\[\]]*[)\]]", lambda m: "" if _is_unit(m[0]) else m[0], heading)
    return _ABOVE_MACHINES.sub("", name.strip()).strip() or heading


def _is_unit(text: str) -> bool:
    return bool(unit_named(split_per(text)[0].strip()))
