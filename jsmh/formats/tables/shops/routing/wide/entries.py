"""What the wide layouts share: their cells become entries, and those the rows of a table."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from jsmh.formats.tables.cells.sheet import (
    MAX_ROWS,
    Address,
    Cell,
    Number,
    Row,
    Sheet,
    Unreadable,
    check_size,
    text_of,
)
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.shops import vocabulary as words
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.routing.job_columns import filled_down, lines_by_job
from jsmh.formats.tables.shops.routing.step_labels import numbers_in
from jsmh.formats.tables.shops.wording import split_heading, split_per

_NOTHING = re.compile(r"[-–—−_.x×/∞]+|n/?a|#n/a|nan|no|none|null|inf|-1(\.0)?", re.IGNORECASE)
_ZERO = re.compile(r"0+([.,]0*)?")


class Entry(NamedTuple):
    """One machine for one step of the row `line`. The step is None if the row is a step itself."""

    line: int
    step: int | None
    machine: Cell | None
    time: Cell | None
    machine_at: tuple[Sheet, Address]
    time_at: tuple[Sheet, Address]


def long_table(table: Table, used: Iterable[int], entries: Iterable[Entry], per: str) -> Table:
    """Put each entry in a row, beside the columns not `used`. `per` ends the time's heading."""
    sheet, used, job = table.sheet, set(used), words.JOB.among(table.headings)[0]
    step, machine, time = (max(map(max, sheet.rows.values())) + k for k in (1, 2, 3))
    names_once = any(job not in row for row in table.rows.values())
    rows: dict[int, Row] = {}
    origins: dict[Address, tuple[Sheet, Address]] = {}
    above = 0
    for line, entry in enumerate(entries, table.header + 1):
        check_size(len(rows), MAX_ROWS, "operations", sheet.source, sheet.place())
        kept = {p: cell for p, cell in table.rows[entry.line].items() if p not in used}
        if names_once and entry.line == above:
            kept.pop(job, None)
        own = {step: entry.step and str(entry.step), machine: entry.machine, time: entry.time}
        rows[line], above = kept | {p: cell for p, cell in own.items() if cell}, entry.line
        origins |= {(line, p): (sheet, (entry.line, p)) for p in table.headings.keys() - used}
        origins |= {(line, step): entry.machine_at, (line, machine): entry.machine_at}
        origins[line, time] = entry.time_at
    headings = {position: text for position, text in table.headings.items() if position not in used}
    headings |= {step: "step"} if any(step in row for row in rows.values()) else {}
    headings |= {machine: "machine", time: f"time {per}".strip()}
    origins[table.header, time] = sheet, (table.header, max(used))
    titles = {line: row for line, row in sheet.rows.items() if line < table.header}
    long = replace(sheet, rows=titles | rows, merged={}, origins=origins)
    return Table(long, table.header, rows, headings=headings)


def filled(row: Row, position: int) -> Cell | None:
    """Return a cell, unless it is blank or holds a dash or the like."""
    cell = row.get(position)
    return None if _NOTHING.fullmatch(text_of(cell)) else cell


def is_amount(cell: Cell) -> bool:
    """Tell whether a cell holds a number, or is meant to."""
    return isinstance(cell, Number | Unreadable) or text_of(cell).lstrip("-.,")[:1].isdigit()


def is_zero(cell: Cell | None) -> bool:
    """Tell whether a cell holds 0, which many tables put for nothing."""
    return bool(_ZERO.fullmatch(text_of(cell)))


def rows_are_steps(table: Table, but: int = 0) -> bool:
    """Tell whether a job takes a row for each step, and not one row in all."""
    headings = {position: text for position, text in table.headings.items() if position != but}
    if words.SEQUENCE.among(headings) or words.OPERATION.among(headings):
        return True
    jobs = {*table.texts(next(iter(words.JOB.among(headings)), 0)).values()}
    return len(jobs) < len(table.rows)


def numbered(table: Table, entries: Iterable[Entry]) -> Iterator[Entry]:
    """Keep the alternatives of a row together as one step, unless its steps have numbers."""
    columns = [*table.spare_for(words.SEQUENCE), *table.spare_for(words.OPERATION)]
    if any(all(numbers_in(text) for text in table.texts(p).values()) for p in columns):
        return iter(entries)
    jobs = filled_down(table, words.JOB.among(table.headings)[0])
    steps = {
        line: step for lines in lines_by_job(jobs).values() for step, line in enumerate(lines, 1)
    }
    return (entry._replace(step=entry.step or steps[entry.line]) for entry in entries)


def units_of(headings: Mapping[int, str]) -> tuple[str, dict[int, str | None]]:
    """Return what some columns of times have in common, in a heading's words, and their units."""
    parts = {position: split_per(text) for position, text in headings.items()}
    units = {p: unit_named(split_heading(name)[1] or "") for p, (name, _) in parts.items()}
    pers = {per for _, per in parts.values()}
    shared = ""
    if per := next(filter(None, pers), None):
        shared = f"per {per.number:.0f} {per.thing}" if len(pers) == 1 else "per unlike amounts"
    unit = next(iter(units.values())) if len({*units.values()}) == 1 else None
    return f"{shared} ({unit})" if unit else shared, units
