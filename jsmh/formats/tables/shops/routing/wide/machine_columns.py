"""Routings with a column of times for each machine."""

import re
from collections.abc import Collection, Mapping

from jsmh.formats.tables.cells.sheet import (
    Cell,
    listed,
    text_of,
)
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.shops import vocabulary as words
from jsmh.formats.tables.shops.durations import with_unit
from jsmh.formats.tables.shops.headings import Table, missing_columns
from jsmh.formats.tables.shops.routing.step_labels import are_numbered_alike, by_number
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
_NO_MACHINES = (
    words.JOB, words.SEQUENCE, words.OPERATION, words.RELEASE, words.QUANTITY, words.TOTAL,
    words.SETUP, words.DESCRIPTION, words.REMARK, words.OTHER_NUMBERS, words.INSTANCE,
)  # fmt: skip


def from_machine_columns(table: Table) -> Table | None:
    """Read times under the names of machines: a step's alternatives, or a job's route."""
    if not (names := _machines(table)):
        return None
    sheet, times = table.sheet, _times(table, names)
    # A column that is filled throughout may as well hold a weight or a price.
    full = [name for p, name in names.items() if all(p in row for row in times.values())]
    if is_route := not rows_are_steps(table):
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
    return long_table(table, names, numbered(table, entries), per)


def _machines(table: Table) -> dict[int, str]:
    """Return the machine of each column that holds times, if the table is of this layout."""
    if len(missing_columns(table.headings, (words.MACHINE, words.TIME))) < 2:
        return {}
    others = {
        position: _machine_name(text)
        for position, text in table.headings.items()
        if not any(kind.fits(text) for kind in _NO_MACHINES)
    }
    names = {position: name for position, name in others.items() if _holds_times(table, position)}
    if len(names) < 2 or any(map(_STEP_HEADING.fullmatch, names.values())):
        return {}
    if are_numbered_alike(names.values()):
        alike = {p: n for p, n in others.items() if are_numbered_alike([n, names[min(names)]])}
        return {position: alike[position] for position in by_number(alike)}
    kinds = words.TIME, words.SETUP
    return {} if any(k.is_mentioned(name) for name in names.values() for k in kinds) else names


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
    zeros = []
    for line, row in table.rows.items():
        cells = {p: cell for p in positions if (cell := filled(row, p))}
        real = {p: cell for p, cell in cells.items() if not is_zero(cell)}
        zeros += [(line, p) for p in cells if real and p not in real]
        # A row with no time at all stays, to be reported.
        rows[line] = real or cells or {min(positions): None}
    for at in zeros[:1]:
        table.sheet.warn("a 0 is read as a machine that is not used, like a blank", at)
    return rows


def _machine_name(heading: str) -> str:
    name = re.sub(r"\s*[(\[][^()\[\]]*[)\]]", lambda m: "" if _is_unit(m[0]) else m[0], heading)
    return _ABOVE_MACHINES.sub("", name.strip()).strip() or heading


def _is_unit(text: str) -> bool:
    return bool(unit_named(split_per(text)[0].strip()))
