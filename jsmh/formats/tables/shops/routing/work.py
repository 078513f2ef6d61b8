"""The numbers in the rows of a routing: times, setups and quantities."""

import re
from collections.abc import Mapping
from contextlib import suppress

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.notation import Notation, narrow
from jsmh.formats.tables.cells.sheet import (
    DATE_IN_PLACE,
    NOT_CALCULATED,
    Address,
    Cell,
    Date,
    Faults,
    Number,
    Unreadable,
    text_of,
    uncalculated,
)
from jsmh.formats.tables.cells.units import MINUTES_CLOCK
from jsmh.formats.tables.shops.durations import Durations, clock_seconds, with_unit
from jsmh.formats.tables.shops.headings import Table, unit_above
from jsmh.formats.tables.shops.routing.job_columns import lines_by_job
from jsmh.formats.tables.shops.routing.machine_lists import split_list
from jsmh.formats.tables.shops.routing.time_columns import unit_in, units_beside
from jsmh.formats.tables.shops.vocabulary import QUANTITY
from jsmh.model import Time

_MAX_QUANTITY = 10**12
_PIECES = re.compile(
    r"(?<=\d) ?(pcs?|pieces?|ea|units?|off|x|st|stk|stück|шт|件|个)\.?$", re.IGNORECASE
)
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
_DAYTIME = range(5 * 3600, 24 * 3600)


def read_times(
    table: Table,
    machines: Mapping[Address, list[str]],
    durations: Durations,
    faults: Faults,
    *,
    rounded: bool,
) -> dict[int, list[Time]]:
    """Return a time for each machine of each row. Its cell holds one for all, or a list."""
    counts = {line: len(names) for (line, _), names in machines.items()}
    cells = table.cells("time")
    if formula := uncalculated(table.sheet, cells):
        faults.add(table.sheet, NOT_CALCULATED, formula)
        return {}
    _doubt_times_of_day(table, cells)
    has_decimal_commas = any(
        counts.get(line) == 1 and _DECIMAL_COMMA.fullmatch(text_of(cell))
        for (line, _), cell in cells.items()
    )
    lists: dict[Address, list[Cell]] = {}
    for at, cell in cells.items():
        count, text = counts.get(at[0], 1), text_of(cell)
        lists[at] = [cell]
        if not isinstance(cell, str) or (count == 1 and "[" not in text):
            continue
        entries = split_list(text).entries
        if count == 2 and _DECIMAL_COMMA.fullmatch(text):
            if not has_decimal_commas:
                cause = f"{text!r} could be one time or two; write {text.replace(',', '.')}"
                faults.add(table.sheet, f"{cause} or {text.replace(',', '|')}", at)
        elif len(entries) == count and all(entry[:1].isdigit() for entry in entries):
            lists[at] = [*entries]
    times: dict[int, list[Time]] = {}
    for place in range(max(map(len, lists.values()), default=0)):
        column = {at: entries[place] for at, entries in lists.items() if place < len(entries)}
        for (line, _), time in read_durations(
            table, "time", durations, column, rounded=rounded
        ).items():
            times.setdefault(line, []).append(time)
    return {
        line: found * counts[line] if len(found) == 1 else found
        for line, found in times.items()
        if line in counts
    }


def read_durations(
    table: Table,
    name: str,
    durations: Durations,
    cells: Mapping[Address, Cell] | None = None,
    *,
    rounded: bool = True,
) -> dict[Address, Time]:
    """Read a column of times, in the unit of its heading, of a column of units or of the title."""
    if not (cells := table.cells(name) if cells is None else cells):
        return {}
    unit = table.units[name]
    if not unit and name != "release" and (units := units_beside(table, name)):
        cells = {at: with_unit(c, unit_in(units.get(at[0], ""))) for at, c in cells.items()}
    unit = unit or unit_above(table.sheet, table.header)
    return durations.read(table.sheet, cells, unit, _notation(table), rounded=rounded)


def read_quantities(table: Table, faults: Faults) -> dict[Address, Time]:
    """Return the numbers in the column "quantity"."""
    cells, notation = table.cells("quantity"), _notation(table)
    if formula := uncalculated(table.sheet, cells):
        faults.add(table.sheet, NOT_CALCULATED, formula)
    quantities = {}
    for at, cell in cells.items():
        try:
            quantities[at] = _quantity_in(cell, notation)
        except ValueError as error:
            faults.add(table.sheet, str(error), at)
    return quantities


def quantities_by_line(table: Table, jobs: Mapping[int, str], faults: Faults) -> dict[int, Time]:
    """Return each row's quantity. A blank has that of the row above it in its job."""
    if "quantity" not in table.columns:
        return dict.fromkeys(jobs, 1)
    column, given = table.columns["quantity"], read_quantities(table, faults)
    quantities: dict[int, Time] = {}
    for job, lines in lines_by_job(jobs).items():
        if not any(column in table.rows[line] for line in lines):
            faults.add(table.sheet, f"the quantity of {job!r} is missing", (lines[0], column))
        last = next((given[line, column] for line in lines if (line, column) in given), 1)
        for line in lines:
            quantities[line] = last = given.get((line, column), last)
    return quantities


def quantity_labels(table: Table) -> dict[int, Time]:
    """Return the quantities beside whole times, which the plan shows and nothing depends on."""
    quantities = {}
    for position in QUANTITY.among(table.spare())[:1]:
        notation = Notation(table.sheet, [position])
        for line, row in table.rows.items():
            with suppress(ValueError):
                quantities[line] = _quantity_in(row.get(position, ""), notation)
    return quantities


def _quantity_in(cell: Cell, notation: Notation) -> Time:
    """Return a number of pieces, or raise ValueError with the cause."""
    if isinstance(cell, Unreadable | Date):
        raise ValueError(cell.cause if isinstance(cell, Unreadable) else DATE_IN_PLACE)
    text = _PIECES.sub("", narrow(text_of(cell)))
    value = cell.value if isinstance(cell, Number) else notation.number(text)
    if not 0 <= value <= _MAX_QUANTITY:
        raise ValueError(f"a quantity must be from 0 to {_MAX_QUANTITY:,}, not {quote(text)}")
    return int(value) if value == int(value) else value


def _notation(table: Table) -> Notation:
    names = ("time", "release", "setup", "quantity")
    return Notation(table.sheet, (table.columns.get(name, 0) for name in names))


def _doubt_times_of_day(table: Table, cells: Mapping[Address, Cell]) -> None:
    is_daytime = (int(clock_seconds(cell) or 0) in _DAYTIME for cell in cells.values())
    if cells and table.units["time"] != MINUTES_CLOCK and all(is_daytime):
        remark = f"the times under {table.heading('time')} look like times of day"
        table.sheet.warn(f"{remark}, but are read as how long each step takes", min(cells))
