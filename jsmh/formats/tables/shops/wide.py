"""Routings that run across the page, rearranged to have a row for each operation.

A row may hold a column for each machine, pairs of a machine and a time, or lists of both.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import zip_longest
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
    listed,
    text_of,
)
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.shops import vocabulary as words
from jsmh.formats.tables.shops.durations import with_unit
from jsmh.formats.tables.shops.headings import Column, Table, missing_columns
from jsmh.formats.tables.shops.job_columns import filled_down, lines_by_job
from jsmh.formats.tables.shops.machine_lists import CHOICE_MARKS, split_list
from jsmh.formats.tables.shops.step_labels import are_numbered_alike, numbers_in
from jsmh.formats.tables.shops.wording import plain, split_heading, split_per

_NOTHING = re.compile(r"[-–—−_.x×/∞]+|n/?a|#n/a|nan|none|null|inf|-1(\.0)?", re.IGNORECASE)
_ZERO = re.compile(r"0+([.,]0*)?")
_NUMBERING = re.compile(r"\b(op|operation|step|stage|task|alt|option)?\.? ?\d+(st|nd|rd|th)?\b|\d+")
_STEP_HEADING = re.compile(r"(o|op|operation|step|task)\W*\d+", re.IGNORECASE)
_ARROW = re.compile(r"\s*(?:-*>|→|[-–])\s*")
_ABOVE_MACHINES = re.compile(
    r"^(machines|(processing |process |run )?times?( on)?)\b[ _]+(?=\D)|[ _]time$", re.IGNORECASE
)
_ROUTE = Column("route", "routing sequence machinesequence machineorder machineroute 工艺路线")
_NO_MACHINES = (
    words.JOB, words.SEQUENCE, words.OPERATION, words.RELEASE, words.QUANTITY, words.TOTAL,
    words.SETUP, words.DESCRIPTION, words.REMARK, words.OTHER_NUMBERS, words.INSTANCE,
)  # fmt: skip


class Entry(NamedTuple):
    """One machine for one step of the row `line`. The step is None if the row is a step itself."""

    line: int
    step: int | None
    machine: Cell | None
    time: Cell | None
    machine_at: tuple[Sheet, Address]
    time_at: tuple[Sheet, Address]


def lengthened(table: Table) -> Table | None:
    """Return a wide routing with a row for each operation, or None if it is not wide."""
    if not words.JOB.among(table.headings):
        return None
    rows = {line: row for line, row in table.rows.items() if not words.is_total_row(row)}
    table = replace(table, rows=rows)
    return _from_pairs(table) or _from_lists(table) or _from_machine_columns(table)


def long_table(table: Table, used: Iterable[int], entries: Iterable[Entry], remark: str) -> Table:
    """Put each entry in a row, beside the other columns of its own. `remark` holds the unit."""
    sheet, used = table.sheet, set(used)
    step, machine, time = (max(max(row) for row in sheet.rows.values()) + k for k in (1, 2, 3))
    rows: dict[int, Row] = {}
    origins: dict[Address, tuple[Sheet, Address]] = {}
    for line, entry in enumerate(entries, table.header + 1):
        check_size(len(rows), MAX_ROWS, "operations", sheet.source, sheet.place())
        own = {step: entry.step and str(entry.step), machine: entry.machine, time: entry.time}
        kept = {p: cell for p, cell in table.rows[entry.line].items() if p not in used}
        rows[line] = kept | {position: cell for position, cell in own.items() if cell}
        origins |= {(line, p): (sheet, (entry.line, p)) for p in table.headings.keys() - used}
        origins |= {(line, step): entry.machine_at, (line, machine): entry.machine_at}
        origins[line, time] = entry.time_at
    headings = {position: text for position, text in table.headings.items() if position not in used}
    headings |= {step: "step"} if any(step in row for row in rows.values()) else {}
    headings |= {machine: "machine", time: f"time {remark}".strip()}
    origins |= {
        (table.header, p): (sheet, (table.header, min(used))) for p in (step, machine, time)
    }
    above = {line: row for line, row in sheet.rows.items() if line < table.header}
    long = replace(sheet, rows=above | rows, merged={}, origins=origins)
    return Table(long, table.header, rows, headings=headings)


def filled(row: Row, position: int) -> Cell | None:
    """Return a cell, unless it is blank or holds a dash or the like."""
    cell = row.get(position)
    return None if _NOTHING.fullmatch(text_of(cell)) else cell


def is_amount(cell: Cell) -> bool:
    """Tell whether a cell holds a number, or is meant to."""
    return isinstance(cell, Number | Unreadable) or text_of(cell).lstrip("-.,")[:1].isdigit()


def _from_pairs(table: Table) -> Table | None:
    """Read "Machine 1, Time 1, Machine 2, Time 2": a job's route, or a step's alternatives."""
    names = {p: _NUMBERING.sub(" ", plain(text)).strip() for p, text in table.headings.items()}
    machines = [p for p, name in names.items() if name == "m" or words.MACHINE.fits(name)]
    times = [
        p for p, name in names.items() if name in ("t", "p") or words.TIME.fits(split_per(name)[0])
    ]
    if not 1 < len(machines) == len(times) or len({names[p] for p in machines}) > 1:
        return None
    # One plain pair beside numbered ones is an ordinary routing with more columns.
    if len(words.MACHINE.among(table.headings)) == 1:
        return None
    is_choice = _rows_are_steps(table) or bool(
        re.search("alt|option", plain(table.headings[machines[-1]]))
    )
    remark, units = _units({p: table.headings[p] for p in times})
    sheet = table.sheet
    entries = (
        Entry(
            line,
            None if is_choice else step,
            filled(row, machine),
            (cell := filled(row, time)) and with_unit(cell, units[time]),
            (sheet, (line, machine)),
            (sheet, (line, time)),
        )
        for line, row in table.rows.items()
        for step, (machine, time) in enumerate(zip(machines, times, strict=True), 1)
        if filled(row, machine) or not _ZERO.fullmatch(text_of(filled(row, time)) or "0")
    )
    return long_table(table, [*machines, *times], _numbered(table, entries), remark)


def _from_lists(table: Table) -> Table | None:
    """Read a row for each job, with "Saw > Mill" under one heading and "4, 6" under another."""
    routes = _ROUTE.among(table.headings) or words.MACHINE.among(table.headings)
    times = words.TIME.among({p: split_per(text)[0] for p, text in table.headings.items()})
    if not (routes and times) or _rows_are_steps(table, but=routes[0]):
        return None
    route, time, sheet = routes[0], times[0], table.sheet
    lists = {
        line: [_entries(row.get(route)), _entries(row.get(time))]
        for line, row in table.rows.items()
    }
    is_route = _ROUTE.fits(table.headings[route]) and not words.MACHINE.among(table.headings)
    if not any(
        len(machines) == len(lengths) > (1 if is_route else 2)
        for machines, lengths in lists.values()
    ):
        return None
    if not is_route:
        remark = "these machines are read as the job's steps, in this order"
        sheet.warn(f"{remark}; if they are alternatives, add a column 'step'", (min(lists), route))
    entries = (
        Entry(line, step, machine, length, (sheet, (line, route)), (sheet, (line, time)))
        for line, (machines, lengths) in lists.items()
        for step, (machine, length) in enumerate(zip_longest(machines, lengths), 1)
    )
    return long_table(table, [route, time], entries, _units({time: table.headings[time]})[0])


def _from_machine_columns(table: Table) -> Table | None:
    """Read times under the names of machines: a step's alternatives, or a job's route."""
    if len(missing_columns(table.headings, (words.MACHINE, words.TIME))) < 2:
        return None
    others = {
        p: text
        for p, text in table.headings.items()
        if not any(kind.fits(text) for kind in _NO_MACHINES)
    }
    columns = {
        position: [cell for row in table.rows.values() if (cell := filled(row, position))]
        for position in others
    }
    names = {
        position: _machine_name(others[position])
        for position, cells in columns.items()
        if 2 * sum(map(is_amount, cells)) >= len(cells)
    }
    is_alike = are_numbered_alike(names.values())
    if len(names) < 2 or any(map(_STEP_HEADING.fullmatch, names.values())):
        return None
    if not is_alike and any(
        kind.is_mentioned(name) for name in names.values() for kind in (words.TIME, words.SETUP)
    ):
        return None
    is_choice, sheet = _rows_are_steps(table), table.sheet
    if not is_choice:
        remark = f"each job is read as visiting {listed(names.values())} in this order"
        sheet.warn(f"{remark}; if they are alternatives, add a column 'step'")
    elif not is_alike and (
        full := [name for p, name in names.items() if len(columns[p]) == len(table.rows)]
    ):
        sheet.warn(f"read as machines that can run every step: {listed(full)}")
    remark, units = _units({position: others[position] for position in names})
    entries = (
        Entry(
            line,
            None if is_choice else step,
            names[p],
            cell and with_unit(cell, units[p]),
            (sheet, (table.header, p)),
            (sheet, (line, p)),
        )
        for line, cells in _machine_times(table, names).items()
        for step, (p, cell) in enumerate(cells.items(), 1)
    )
    return long_table(table, names, _numbered(table, entries), remark)


def _machine_times(
    table: Table, positions: Collection[int]
) -> dict[int, Mapping[int, Cell | None]]:
    """Return the times in each row. A 0 beside real times marks a machine that is not used."""
    rows: dict[int, Mapping[int, Cell | None]] = {}
    zeros = []
    for line, row in table.rows.items():
        cells = {p: cell for p in positions if (cell := filled(row, p))}
        real = {p: cell for p, cell in cells.items() if not _ZERO.fullmatch(text_of(cell))}
        zeros += [(line, p) for p in cells if real and p not in real]
        # A row with no time at all stays, to be reported.
        rows[line] = real or cells or {min(positions): None}
    for at in zeros[:1]:
        table.sheet.warn("a 0 is read as a machine that is not used, like a blank", at)
    return rows


def _rows_are_steps(table: Table, but: int = 0) -> bool:
    """Tell whether a job takes a row for each step, and not one row in all."""
    headings = {p: text for p, text in table.headings.items() if p != but}
    jobs = (
        table.texts(words.JOB.among(headings or table.headings)[0])
        if words.JOB.among(headings)
        else {}
    )
    return _has_steps(headings) or len({*jobs.values()}) < len(table.rows)


def _has_steps(headings: Mapping[int, str]) -> bool:
    return bool(words.SEQUENCE.among(headings) or words.OPERATION.among(headings))


def _numbered(table: Table, entries: Iterable[Entry]) -> Iterator[Entry]:
    """Keep the alternatives of a row together as one step, unless its steps have numbers."""
    columns = [*table.spare_for(words.SEQUENCE), *table.spare_for(words.OPERATION)]
    if any(all(numbers_in(text) for text in table.texts(p).values()) for p in columns):
        return iter(entries)
    jobs = filled_down(table, words.JOB.among(table.headings)[0])
    steps = {
        line: step for lines in lines_by_job(jobs).values() for step, line in enumerate(lines, 1)
    }
    return (entry._replace(step=entry.step or steps[entry.line]) for entry in entries)


def _entries(cell: Cell | None) -> list[str]:
    text = text_of(cell)
    pieces = split_list(text)
    has_arrows = pieces.mark not in CHOICE_MARKS and _ARROW.search(text)
    return _ARROW.split(text) if has_arrows else [*filter(None, pieces.entries)]


def _machine_name(heading: str) -> str:
    name = re.sub(r"\s*[(\[][^()\[\]]*[)\]]", lambda m: "" if _is_unit(m[0]) else m[0], heading)
    return _ABOVE_MACHINES.sub("", name.strip()).strip() or heading


def _is_unit(text: str) -> bool:
    return bool(unit_named(split_per(text)[0].strip()))


def _units(headings: Mapping[int, str]) -> tuple[str, dict[int, str | None]]:
    """Return what all columns of times are per, in words, and the unit of each."""
    pers = {split_per(text)[1] for text in headings.values()}
    units = {
        p: unit_named(split_heading(split_per(text)[0])[1] or "") for p, text in headings.items()
    }
    per = next(filter(None, pers), None)
    remark = f"per {per.number:.0f} {per.thing if len(pers) == 1 else 'some'}" if per else ""
    unit = next(iter(units.values())) if len({*units.values()}) == 1 else None
    return f"{remark} ({unit})" if unit else remark, units
